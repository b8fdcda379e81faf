/** `npm run bench`: sets up a fresh clone and builds it. The benchmarks are in test/bench/. */
import { installPackages } from "./setup/packages.mjs";
import { run } from "./setup/run.mjs";

installPackages();
run("npm", ["run", "--silent", "build"]);
await import("../test/bench/main.mjs");
