/**
 * `settings.json`: what the user chose. It lies beside the database, so that it outlasts damage to
 * the facts and any change of their format.
 */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import { OwnFolder } from "../base/writing";
import { SETTINGS_NAME } from "../sources/index-link";
import type { SourceSettings } from "../sources/model";
import { realPath, statIfAny } from "../sources/paths";
import { cannotWrite, reasonIn } from "./errors";
import { FORMAT } from "./snapshot";

export interface StoredSettings {
  format: number;
  /** Relative to the index's folder, or absolute if a link lies between the two. */
  root: string;
  sources: SourceSettings;
}

const OWN_NAMES = [SETTINGS_NAME, ".gitignore", "db"];

const isString = (value: unknown): boolean => typeof value === "string";
const TYPES = {
  "a string": isString,
  "true or false": (value: unknown) => typeof value === "boolean",
  "a list of strings": (value: unknown) => Array.isArray(value) && value.every(isString),
  "an object": (value: unknown) => typeof value === "object" && !Array.isArray(value),
};
type Shape<T> = Record<keyof T, keyof typeof TYPES>;

const SOURCES_SHAPE: Shape<SourceSettings> = {
  database: "a string",
  buildLog: "a string",
  nameFile: "a string",
  paths: "a list of strings",
  system: "true or false",
  all: "true or false",
  exclude: "a list of strings",
  extraArguments: "a list of strings",
  architectures: "a list of strings",
  encoding: "a string",
  opened: "a list of strings",
};

export function readSettings(index: string): StoredSettings | undefined {
  const file = path.join(index, SETTINGS_NAME);
  if (!fs.existsSync(file)) return undefined;
  let stored: StoredSettings;
  try {
    if (!statIfAny(file)?.isFile()) throw new Error("it is not a regular file");
    stored = JSON.parse(fs.readFileSync(file, "utf8")) as StoredSettings;
    if (typeof stored?.format !== "number") throw new Error("it names no format");
    if (stored.format <= FORMAT) {
      checkTypes(stored, { root: "a string", sources: "an object" });
      checkTypes(stored.sources ?? {}, SOURCES_SHAPE);
    }
  } catch (error) {
    // A syntax error quotes the text, with its line ends.
    const reason = (error as Error).message.replace(/\s+/g, " ");
    throw new UserError(`cannot read ${file}: ${reason}; mend it, or delete it and index again`);
  }
  if (stored.format > FORMAT) {
    throw new UserError(
      `the index in ${index} is from a newer calltree; upgrade, or keep another with --index`,
    );
  }
  return { ...stored, sources: stored.sources ?? {} };
}

/** A value may be missing, or null. */
function checkTypes(values: object, shape: Record<string, keyof typeof TYPES>): void {
  for (const [key, type] of Object.entries(shape)) {
    const value: unknown = Reflect.get(values, key) ?? undefined;
    if (value !== undefined && !TYPES[type](value)) throw new Error(`"${key}" must be ${type}`);
  }
}

export function writeSettings(index: string, root: string, sources: SourceSettings): void {
  const file = path.join(index, SETTINGS_NAME);
  const relative = path.relative(index, root) || ".";
  const leadsBack = realPath(path.resolve(realPath(index), relative)) === realPath(root);
  const stored: StoredSettings = {
    format: FORMAT,
    root: leadsBack ? relative : realPath(root),
    sources,
  };
  const text = `${JSON.stringify(stored, null, 2)}\n`;
  try {
    if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === text) return;
    new OwnFolder(index).replace(SETTINGS_NAME, text, { flush: true });
  } catch (error) {
    throw cannotWrite(index, reasonIn((error as Error).message));
  }
}

/** Makes the index's folder and hides it from git, unless `--index` named one with other files. */
export function prepareFolder(index: string): void {
  const ignore = path.join(index, ".gitignore");
  if (statIfAny(ignore)?.size) return;
  try {
    const folder = new OwnFolder(index).make();
    const isOurs =
      path.basename(index).startsWith(".") ||
      fs.readdirSync(index).every((name) => OWN_NAMES.includes(name));
    if (isOurs) folder.replace(".gitignore", "*\n");
  } catch (error) {
    throw cannotWrite(index, reasonIn((error as Error).message));
  }
}
