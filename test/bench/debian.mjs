/** Real projects to measure on, from Debian's archive. They are kept in the user's cache folder. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { CHECKOUT, run } from "../../scripts/setup/run.mjs";
import { requirePrograms } from "../../scripts/setup/system-tools.mjs";

const KERNEL = "linux-source-6.1";
export const CACHE = path.join(
  process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"),
  "calltree-bench",
);

/** The root of Linux 6.1. */
export function provideKernel() {
  const root = path.join(CACHE, KERNEL);
  if (fs.existsSync(root)) return root;
  requirePrograms({ xz: "xz-utils" });
  fs.mkdirSync(CACHE, { recursive: true });
  const draft = fs.mkdtempSync(path.join(CACHE, "draft-"));
  console.error(`Unpacking ${KERNEL} into ${CACHE}`);
  const unpack = `apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$1" && dpkg-deb -x ./*.deb . && tar xf "usr/src/$1.tar.xz"`;
  run("sh", ["-c", unpack, "sh", KERNEL], { cwd: draft });
  fs.renameSync(path.join(draft, KERNEL), root);
  fs.rmSync(draft, { recursive: true });
  return root;
}

/** The root of a source package, with a compilation database in `build/`. */
export function provideProject(name, cmakeArguments = []) {
  requirePrograms({ cmake: "cmake", "dpkg-source": "dpkg-dev", "g++": "g++", make: "make" });
  const script = path.join(CHECKOUT, "test/bench/debian-project.sh");
  run("bash", [script, CACHE, name, ...cmakeArguments], { stdio: ["ignore", "ignore", "inherit"] });
  return path.join(CACHE, name);
}
