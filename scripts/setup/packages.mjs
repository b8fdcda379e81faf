import { attempt, run } from "./run.mjs";

// On Windows npm is a batch file.
const shell = process.platform === "win32";

/** Installs the locked npm packages, unless what package.json asks for is there already. */
export function installPackages() {
  if (attempt("npm", ["ls", "--include=dev"], { shell, stdio: "ignore" })) return;
  installPackagesAnew();
}

export function installPackagesAnew() {
  // Native packages ship their binaries, and the parser has a fallback, so no script is needed.
  run("npm", ["ci", "--include=dev", "--ignore-scripts"], { shell });
}
