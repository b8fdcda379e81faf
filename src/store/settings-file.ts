/**
 * `settings.json`: what the user chose. It lies beside the database, so that it outlasts damage to
 * the facts and any change of their format.
 */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import type { SourceSettings } from "../sources/model";
import { statIfAny } from "../sources/paths";
import { cannotWrite, reasonIn } from "./errors";
import { FORMAT } from "./snapshot";

export interface StoredSettings {
  format: number;
  /** Relative to the index's folder. */
  root: string;
  sources: SourceSettings;
}

const NAME = "settings.json";
const OWN_NAMES = [NAME, ".gitignore", "db"];

export function readSettings(index: string): StoredSettings | undefined {
  const file = path.join(index, NAME);
  if (!fs.existsSync(file)) return undefined;
  let stored: StoredSettings;
  try {
    stored = JSON.parse(fs.readFileSync(file, "utf8")) as StoredSettings;
    if (typeof stored.format !== "number") throw new Error("it names no format");
  } catch (error) {
    throw new UserError(
      `cannot read ${file}: ${(error as Error).message}; mend it, or delete it and index again`,
    );
  }
  if (stored.format > FORMAT) {
    throw new UserError(
      `the index in ${index} is from a newer calltree; upgrade, or keep another with --index`,
    );
  }
  return { ...stored, sources: stored.sources ?? {} };
}

export function writeSettings(index: string, root: string, sources: SourceSettings): void {
  const file = path.join(index, NAME);
  const stored: StoredSettings = {
    format: FORMAT,
    root: path.relative(index, root) || ".",
    sources,
  };
  const text = `${JSON.stringify(stored, null, 2)}\n`;
  try {
    if (fs.existsSync(file) && fs.readFileSync(file, "utf8") === text) return;
    fs.writeFileSync(`${file}.new`, text, { flush: true });
    fs.renameSync(`${file}.new`, file);
  } catch (error) {
    throw cannotWrite(index, reasonIn((error as Error).message));
  }
}

/** Makes the index's folder and hides it from git, unless `--index` named one with other files. */
export function prepareFolder(index: string): void {
  const ignore = path.join(index, ".gitignore");
  if (statIfAny(ignore)?.size) return;
  try {
    fs.mkdirSync(index, { recursive: true });
    const isOurs =
      path.basename(index).startsWith(".") ||
      fs.readdirSync(index).every((name) => OWN_NAMES.includes(name));
    if (isOurs) fs.writeFileSync(ignore, "*\n");
  } catch (error) {
    throw cannotWrite(index, reasonIn((error as Error).message));
  }
}
