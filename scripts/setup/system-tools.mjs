import fs from "node:fs";
import path from "node:path";
import { attempt, fail } from "./run.mjs";

/** The first program of this name on the PATH. */
export function findProgram(name) {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((folder) => path.resolve(folder, file))
    .find((candidate) => fs.existsSync(candidate));
}

/**
 * Gets the missing programs with apt where that needs no password. Elsewhere it names them and
 * fails. `packages` gives each program's Debian package, or a list of them.
 * A library is named by its absolute path.
 */
export function requirePrograms(packages) {
  const findMissing = () => Object.keys(packages).filter((program) => !findProgram(program));
  const packagesOf = (programs) => [...new Set(programs.flatMap((program) => packages[program]))];

  if (findMissing().length > 0) installWithApt(packagesOf(findMissing()));
  const missing = findMissing();
  if (missing.length === 0) return;
  fail(
    `These must be installed: ${missing.join(", ")}.\n` +
      `On Debian: sudo apt-get install ${packagesOf(missing).join(" ")}`,
  );
}

function installWithApt(packages) {
  if (!findProgram("apt-get")) return;
  const asRoot = process.getuid() === 0 ? [] : ["sudo", "--non-interactive"];
  const [program, ...apt] = [
    ...asRoot,
    ...["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=120"],
  ];
  if (!attempt(program, [...apt, "--version"], { stdio: "ignore" })) return;

  console.log(`Installing with apt: ${packages.join(" ")}`);
  // One unreachable source fails the update, while the others may well have what we need.
  attempt(program, [...apt, "update"]);
  attempt(program, [...apt, "install", "--yes", "--no-install-recommends", ...packages]);
}
