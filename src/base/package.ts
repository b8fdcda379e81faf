/** Where this package's own files are. */
import fs from "node:fs";
import path from "node:path";

/** This code lies two folders down, as a source, as compiled, and in a bundle. */
export const PACKAGE_ROOT = path.join(__dirname, "../..");

/** A file that the build has made. */
export function builtFile(name: string): string {
  return path.join(PACKAGE_ROOT, "dist", name);
}

export function packageVersion(): string {
  return JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8")).version;
}

/** What mends a broken installation, even with `ignore-scripts`. bin/launch.js says the same. */
export function installAdvice(): string {
  return PACKAGE_ROOT.split(path.sep).includes("node_modules")
    ? "Install the package again, with npm's flag --ignore-scripts=false."
    : `Run "npm run setup" in ${PACKAGE_ROOT}.`;
}
