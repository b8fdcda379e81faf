/** Scores our callers and cscope's against clang's, on projects from Debian 12. */
import { spawnSync } from "node:child_process";
import path from "node:path";
import { CHECKOUT, fail } from "../../../scripts/setup/run.mjs";
import { requirePrograms } from "../../../scripts/setup/system-tools.mjs";
import { provideProject } from "../debian.mjs";
import { CALLTREE } from "../speed/measure.mjs";

const SCORER = path.join(CHECKOUT, "test/bench/accuracy/score-callers.py");
const MESSAGE_SCORER = path.join(CHECKOUT, "test/bench/accuracy/score-messages.py");
/** In Objective-C, which cscope does not read. Its messages are what is scored. */
const GNUSTEP = "gnustep-base";
const SCORE = /recall (\S+) precision (\S+) (?:sure (\S+) )?\(\d+ functions, (\d+) call sites\)\n$/;

/** Source packages, each with its arguments for CMake. */
export const PROJECTS = new Map([
  ["libuv1", ["-DBUILD_TESTING=OFF"]],
  ["libssh2", ["-DBUILD_TESTING=OFF", "-DBUILD_EXAMPLES=OFF"]],
  [
    "libevent",
    ["-DEVENT__DISABLE_OPENSSL=ON", "-DEVENT__DISABLE_MBEDTLS=ON", "-DEVENT__DISABLE_TESTS=ON"],
  ],
  ["c-ares", []],
  ["libarchive", ["-DENABLE_TEST=OFF"]],
  ["mbedtls", ["-DENABLE_TESTING=OFF", "-DENABLE_PROGRAMS=OFF"]],
  ["libwebp", []],
  ["leveldb", ["-DLEVELDB_BUILD_TESTS=OFF", "-DLEVELDB_BUILD_BENCHMARKS=OFF"]],
  ["libjsoncpp", ["-DJSONCPP_WITH_TESTS=OFF"]],
  ["googletest", []],
  ["yaml-cpp", ["-DYAML_CPP_BUILD_TESTS=OFF"]],
  ["fmtlib", ["-DFMT_TEST=OFF", "-DFMT_DOC=OFF"]],
  ["ninja-build", ["-DBUILD_TESTING=OFF"]],
  ["pugixml", []],
  ["taglib", ["-DBUILD_TESTING=OFF"]],
  ["flatbuffers", ["-DFLATBUFFERS_BUILD_TESTS=OFF"]],
  ["zeromq3", ["-DBUILD_TESTS=OFF", "-DBUILD_STATIC=OFF", "-DWITH_PERF_TOOL=OFF"]],
  ["exiv2", ["-DEXIV2_ENABLE_XMP=OFF", "-DEXIV2_BUILD_SAMPLES=OFF"]],
  ["capnproto", ["-DBUILD_TESTING=OFF"]],
]);

/** `chosen` are packages of the list, or folders with a `build/compile_commands.json`. */
export function scoreProjects(chosen, resolveFolder, misses) {
  requirePrograms({
    cscope: "cscope",
    "/usr/lib/python3/dist-packages/clang/cindex.py": [
      "clang-19",
      "libclang-19-dev",
      "python3-clang-19",
    ],
  });
  const rows = (chosen.length > 0 ? chosen : [...PROJECTS.keys(), GNUSTEP]).map((name) => {
    if (name === GNUSTEP) return scoreMessages(misses);
    const root = PROJECTS.has(name)
      ? provideProject(name, PROJECTS.get(name))
      : resolveFolder(name);
    const ours = score(root, CALLTREE, misses);
    console.error(`${name}: ${ours.figures}`);
    return [name, ours.sites, ours.figures, ours.sure, score(root, "cscope", "0").figures];
  });
  return [["Recall / precision, %", "Calls", "calltree", "Sure", "cscope"], ...rows];
}

function scoreMessages(misses) {
  requirePrograms({ "gnustep-config": ["gnustep-make", "libgnustep-base-dev", "libobjc-12-dev"] });
  const { sites, figures, sure } = score(provideProject(GNUSTEP), CALLTREE, misses, MESSAGE_SCORER);
  return [GNUSTEP, sites, figures, sure, ""];
}

function score(root, tool, misses, scorer = SCORER) {
  // Debian's own Python is the one that has clang's module.
  const { status, stdout, stderr } = spawnSync(
    "/usr/bin/python3",
    [scorer, root, tool, "--misses", misses],
    { encoding: "utf8" },
  );
  const match = status === 0 && SCORE.exec(stdout);
  if (!match) {
    fail(
      `${stderr}Could not score ${root}. It needs a build/compile_commands.json, and Debian's python3-clang-19 and libclang-19-dev.`,
    );
  }
  process.stderr.write(stdout.slice(0, stdout.lastIndexOf("\n", match.index) + 1));
  return { figures: `${match[1]} / ${match[2]}`, sure: match[3] ?? "", sites: match[4] };
}
