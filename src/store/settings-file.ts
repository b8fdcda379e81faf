/**
 * `settings.json`: what the user chose. It lies beside the database, so that it outlasts damage to
 * the facts and any change of their format.
 */
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/user-error";
import type { SourceSettings } from "../sources/model";
import { FORMAT } from "./snapshot";

export interface StoredSettings {
  format: number;
  /** Relative to the index's folder. */
  root: string;
  sources: SourceSettings;
}

const NAME = "settings.json";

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
    fs.writeFileSync(path.join(index, ".gitignore"), "*\n");
    fs.writeFileSync(`${file}.new`, text, { flush: true });
    fs.renameSync(`${file}.new`, file);
  } catch (error) {
    throw new UserError(
      `cannot write ${file}: ${(error as Error).message}; make room there, or choose another place with --index`,
    );
  }
}
