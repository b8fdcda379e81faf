import fs from "node:fs";
import path from "node:path";
import { attempt, CACHE, fail } from "./run.mjs";
import { findProgram, requirePrograms } from "./system-tools.mjs";

/** The Debian suite that has Neovim 0.12. */
const SUITE = "forky";

/** The Neovims to test with: the system's, and on Debian a new one that is unpacked beside it. */
export function provideNeovims() {
  const installed = findProgram("nvim");
  if (!isDebian()) {
    console.log(`Testing with ${installed} alone. List more Neovims in CALLTREE_TEST_NVIMS.`);
    return [installed];
  }
  return [installed, unpackNewNeovim()];
}

function isDebian() {
  const release = "/etc/os-release";
  return fs.existsSync(release) && /^ID=debian$/m.test(fs.readFileSync(release, "utf8"));
}

function unpackNewNeovim() {
  const folder = path.join(CACHE, `nvim-${SUITE}`);
  const launcher = path.join(folder, "bin", "nvim");
  if (fs.existsSync(launcher)) return launcher;

  requirePrograms({ patchelf: "patchelf" });
  console.log(`Unpacking the Neovim of Debian ${SUITE} into ${folder}`);
  if (!attempt("bash", ["scripts/setup/unpack-neovim.sh", folder, SUITE])) {
    fail(`Could not unpack it. To test with other Neovims, list them in CALLTREE_TEST_NVIMS.`);
  }
  return launcher;
}
