/**
 * The file that `-f` names. Vim and other clients insist on a regular file, so it is a small one
 * that leads to the index and records what cscope keeps in the head of its own database.
 */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import type { ProjectLocation } from "../project/api";
import { realPath, relativeIfInside, statIfAny } from "../sources/paths";
import { describeFailure } from "../sources/text/failure";
import { plainFolderFor } from "./plain-folder";

const FIRST_LINE = "calltree-cscope 1\n";
const REAL_CSCOPE = /^cscope \d+ /;
const MAX_BYTES = 16 * 1024;

/** `project`: relative inside the root, absolute outside it. */
export type Spelling = "project" | "relative" | "absolute";

export interface Database extends ProjectLocation {
  /** cscope prints paths as they were listed. */
  spelling: Spelling;
  /**
   * How the last build chose its files: from the user's `list`, from the `folder` or, with `-R`,
   * from the whole `tree`. `project` is a project's own index, whose choice is not ours to change.
   */
  sources: "list" | "folder" | "tree" | "project";
}

type Unusable = "missing" | "cscope" | "damaged" | "foreign";

/** The database that a query may use. */
export function readDatabase(file: string): Database {
  const found = inspect(file);
  if (typeof found !== "string" && fs.existsSync(found.index)) return found;
  if (found === "foreign") throw foreignFile(file);
  const cause = {
    missing: `There is no database ${file}. Build it`,
    cscope: `${file} was built by the original cscope, in another format. Rebuild it`,
    damaged: `The database ${file} is damaged or has lost its index folder. Rebuild it`,
  }[typeof found === "string" ? found : "damaged"];
  const option = path.basename(file) === "cscope.out" ? "" : ` -f ${file}`;
  throw new UserError(`${cause} with "calltree-cscope -Rb${option}" in the sources' folder.`);
}

/** The database that a build will replace. Refuses a file that is none, such as a source file. */
export function readEarlierDatabase(file: string): Database | undefined {
  const found = inspect(file);
  if (found === "foreign") throw foreignFile(file);
  return typeof found === "string" ? undefined : found;
}

/** The dot keeps the folder out of file name completion. */
export function indexBeside(file: string): string {
  const real = realPath(path.resolve(file));
  return path.join(path.dirname(real), `.${path.basename(real)}.calltree`);
}

/** Paths are relative where they can be, so that the project may be moved. */
export function writeDatabase(file: string, database: Database): void {
  const real = realPath(path.resolve(file));
  const folder = path.dirname(real);
  const movable = !path.isAbsolute(relativeIfInside(database.root, folder));
  const root = movable ? path.relative(folder, database.root) || "." : database.root;
  const stored = { ...database, root, index: relativeIfInside(folder, database.index) };
  // A client may be reading it at this moment.
  const draft = path.join(folder, `.${path.basename(real)}.${process.pid}`);
  try {
    fs.writeFileSync(draft, `${FIRST_LINE}${JSON.stringify(stored)}\n`);
    fs.renameSync(draft, real);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw new UserError(`Cannot write the database ${file}: ${describeFailure(error)}.`);
  }
}

/**
 * A file for Vim's `:cscope add` that leads to a project's own index. Its results are absolute
 * paths, so they open from any folder. It lies in the index folder unless that path has a space or
 * a shell's special character: Vim splits the path at spaces, and gives it to `sh` unquoted.
 */
export function ensureCscopeFile({ root, index }: ProjectLocation): string {
  fs.mkdirSync(index, { recursive: true });
  const isPlain = /^[\p{L}\p{N}_./:+@,=-]+$/u.test(realPath(index).replaceAll(path.sep, "/"));
  const file = path.join(isPlain ? realPath(index) : plainFolderFor(index), "cscope.out");
  writeDatabase(file, { root, index, spelling: "absolute", sources: "project" });
  return file;
}

function inspect(file: string): Database | Unusable {
  const stats = statIfAny(file);
  if (!stats) return "missing";
  if (!stats.isFile()) return "foreign";
  const head = readHead(file);
  if (REAL_CSCOPE.test(head)) return "cscope";
  if (!FIRST_LINE.startsWith(head.slice(0, FIRST_LINE.length))) return "foreign";
  try {
    const { root, index, spelling, sources } = JSON.parse(head.slice(FIRST_LINE.length));
    const folder = path.dirname(realPath(path.resolve(file)));
    return {
      root: path.resolve(folder, root),
      index: path.resolve(folder, index),
      spelling,
      sources,
    };
  } catch {
    return "damaged";
  }
}

/** A real cscope database may be gigabytes long. */
function readHead(file: string): string {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(file, "r");
    const bytes = Buffer.allocUnsafe(MAX_BYTES);
    return bytes.toString("utf8", 0, fs.readSync(descriptor, bytes));
  } catch (error) {
    throw new UserError(`Cannot read the database ${file}: ${describeFailure(error)}.`);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

function foreignFile(file: string): UserError {
  return new UserError(`${file} is not a database of this program. Name another file with -f.`);
}
