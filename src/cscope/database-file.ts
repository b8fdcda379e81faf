/**
 * The file that `-f` names. Vim and other clients insist on a regular file, so it is a small one
 * that leads to the index and records what cscope keeps in the head of its own database.
 */
import fs from "node:fs";
import path from "node:path";
import { isLink, strayLink } from "../base/links";
import { UserError } from "../base/user-error";
import { OwnFolder } from "../base/writing";
import type { ProjectLocation } from "../project/api";
import { isIndexOf } from "../sources/index-link";
import { realPath, relativeIfInside, statIfAny } from "../sources/paths";
import { describeFailure } from "../sources/text/failure";
import { plainFolderFor } from "./plain-folder";

const FIRST_LINE = "calltree-cscope 1\n";
const REAL_CSCOPE = /^cscope \d+ /;
const MAX_BYTES = 16 * 1024;
/** In an index, it names the one folder elsewhere whose database file may lead to that index. */
const PLACE_NAME = "cscope.place";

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
  if (typeof found !== "string" && fs.existsSync(found.index)) return checkIndex(file, found);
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
  refuseBorrowed(file);
  return typeof found === "string" ? undefined : found;
}

/**
 * Whether a link, which may have come with the project, leads to something that is not this
 * folder's database. That may be read, and never written.
 */
export function isBorrowed(file: string): boolean {
  const link = strayLink(file, path.dirname(file)) ?? strayLink(file, process.cwd());
  if (!link) return false;
  const found = inspect(file);
  // A link to nothing is replaced, not followed.
  if (found === "missing" && !strayLink(path.dirname(file), process.cwd())) return false;
  return typeof found === "string" || !isRootedHere(file, found);
}

export function refuseBorrowed(file: string): void {
  if (!isBorrowed(file)) return;
  throw new UserError(
    `A link leads from ${file} to ${realPath(path.resolve(file))}, which is not this folder's database. ` +
      "Remove the link, or name that file with -f.",
  );
}

/** Refuses a link in the index's place, unless it leads to this folder's own index. */
export function checkIndex(file: string, database: Database): Database {
  const { root, index, sources } = database;
  // `inspect` has seen that the file lies where only an editor's backend puts one.
  if (!isLink(index) || (sources === "project" && isOfIndex(realFolderOf(file), index))) {
    return database;
  }
  if (isRootedHere(file, database) && isIndexOf(index, root)) return database;
  throw new UserError(
    `${index} is a link to ${fs.readlinkSync(index)}, which is not known as this folder's index. ` +
      "Remove the link, or keep the database elsewhere with -f.",
  );
}

/** Removes the file, and the index if that lies beside it. Of a link, only the link goes. */
export function removeDatabase(file: string, { index }: Database): void {
  if (strayLink(path.dirname(file), process.cwd())) refuseBorrowed(file);
  const doomed = isBeside(realFolderOf(file), index) ? [file, index] : [file];
  for (const each of doomed) new OwnFolder(path.dirname(each)).remove(path.basename(each));
}

/** The dot keeps the folder out of file name completion. */
export function indexBeside(file: string): string {
  const real = realPath(path.resolve(file));
  return path.join(path.dirname(real), `.${path.basename(real)}.calltree`);
}

/** Paths are relative where they can be, so that the project may be moved. */
export function writeDatabase(file: string, database: Database): void {
  writeAt(realPath(path.resolve(file)), database, file);
}

function writeAt(real: string, database: Database, file = real): void {
  const folder = path.dirname(real);
  const movable = !path.isAbsolute(relativeIfInside(database.root, folder));
  const root = movable ? path.relative(folder, database.root) || "." : database.root;
  const stored = { ...database, root, index: relativeIfInside(folder, database.index) };
  try {
    // A client may be reading it at this moment.
    new OwnFolder(folder).replace(path.basename(real), `${FIRST_LINE}${JSON.stringify(stored)}\n`);
  } catch (error) {
    throw new UserError(`Cannot write the database ${file}: ${describeFailure(error)}.`);
  }
}

/**
 * A file for Vim's `:cscope add` that leads to a project's own index. Its results are absolute
 * paths, so they open from any folder. It lies in the index folder unless that path has a space or
 * a shell's special character: Vim splits the path at spaces, and gives it to `sh` unquoted.
 */
export function ensureCscopeFile({ root, index }: ProjectLocation): string {
  const own = new OwnFolder(index).make();
  const isPlain = /^[\p{L}\p{N}_./:+@,=-]+$/u.test(realPath(index).replaceAll(path.sep, "/"));
  const folder = realPath(isPlain ? index : plainFolderFor(index).path);
  if (!isPlain) own.replace(PLACE_NAME, folder);
  const file = path.join(folder, "cscope.out");
  writeAt(file, { root, index, spelling: "absolute", sources: "project" });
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
    const folder = realFolderOf(file);
    const found = {
      root: path.resolve(folder, root),
      index: path.resolve(folder, index),
      spelling,
      sources,
    };
    // The file may be a stranger's, and its index will be written to, or deleted.
    const isInPlace =
      isBeside(folder, found.index) || (sources === "project" && isOfIndex(folder, found.index));
    return isInPlace ? found : "damaged";
  } catch {
    return "damaged";
  }
}

function realFolderOf(file: string): string {
  return path.dirname(realPath(path.resolve(file)));
}

/** As `indexBeside` names it, though the file may have been renamed since. */
function isBeside(folder: string, index: string): boolean {
  return path.dirname(index) === folder && /^\..+\.calltree$/s.test(path.basename(index));
}

/** Whether `ensureCscopeFile` uses this folder for this index. */
function isOfIndex(folder: string, index: string): boolean {
  const place = path.join(index, PLACE_NAME);
  return realPath(index) === folder || (!!statIfAny(place)?.isFile() && readHead(place) === folder);
}

function isRootedHere(file: string, { root }: Database): boolean {
  return [path.dirname(file), "."].some((here) => realPath(path.resolve(here)) === realPath(root));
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
