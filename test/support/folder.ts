import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

export const CHECKOUT = path.resolve(__dirname, "../..");

/** Real C++ that is on every developer's disk. */
export const LEVELDB_SOURCES = path.join(
  CHECKOUT,
  "node_modules/classic-level/deps/leveldb/leveldb-1.20",
);

export type Files = Record<string, string | Uint8Array>;

export function writeFiles(root: string, files: Files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
}

/** A new folder with these files, removed when the test ends. */
export function makeFolder(files: Files = {}) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "calltree-test-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 }));
  writeFiles(root, files);
  return root;
}
