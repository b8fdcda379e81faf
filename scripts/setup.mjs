/** `npm run setup`: installs and builds a clone, and needs no install script to be allowed. */
import { installPackagesAnew } from "./setup/packages.mjs";
import { run } from "./setup/run.mjs";

installPackagesAnew();
// On Windows npm is a batch file.
run("npm", ["run", "build"], { shell: process.platform === "win32" });
