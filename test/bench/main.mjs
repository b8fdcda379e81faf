/** `npm run bench`: see doc/performance.md and doc/accuracy.md. */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { Command, Option } from "commander";
import { provideNeovims } from "../../scripts/setup/neovims.mjs";
import { fail } from "../../scripts/setup/run.mjs";
import { requirePrograms } from "../../scripts/setup/system-tools.mjs";
import { EMITTED, scoreEmitted, scoreTraced, TRACED } from "./accuracy/graphs.mjs";
import { PROJECTS, scoreProjects } from "./accuracy/projects.mjs";
import { sweep } from "./accuracy/sweep.mjs";
import { provideKernel, provideProject } from "./debian.mjs";
import { measureBuild } from "./speed/builds.mjs";
import { measureBesideClangd } from "./speed/clangd.mjs";
import * as parts from "./speed/parts.mjs";
import { measureScale } from "./speed/scale.mjs";
import { listSources, makeWorkload, sampleNames } from "./speed/workload.mjs";
import { printTable } from "./table.mjs";

const KERNEL_NAMES = {
  file: "fs/read_write.c",
  header: "include/linux/module.h",
  symbol: "vfs_read",
  busy: "kmalloc",
  commands: [
    "callers kfree --depth 1",
    "callers mutex_lock --depth 1",
    "callees vfs_read --depth 1",
    "callees process_one_work --depth 1",
    "callees file_operations::read --depth 1",
    "users jiffies --depth 1",
    "users task_struct::pid --depth 1",
    "users sk_buff::len --depth 1",
    "users list_head::next --depth 1",
    "users u32 --depth 1",
    "callers memcpy --depth 1",
    "find definition xfs_.*alloc.*",
    "path vfs_read submit_bio",
    "path e1000_probe ext4_fill_super",
  ],
};
const LARGE_CPP_PROJECT = [
  "rocksdb",
  ["-DWITH_GFLAGS=OFF", "-DWITH_TESTS=OFF", "-DROCKSDB_BUILD_SHARED=OFF"],
];

/** npm runs scripts in the package's folder, and says where the user was. */
const fromUser = (folder) => path.resolve(process.env.INIT_CWD ?? ".", folder);
const print = ([header, ...rows]) => printTable(header, rows);

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "calltree-bench-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
process.on("SIGINT", () => process.exit(130));

function announce(subject) {
  const machine = `${os.availableParallelism()} cores of ${os.cpus()[0].model}`;
  console.log(`${subject}. ${machine}, Node ${process.version}.`);
}

/** With no folder, the kernel or a part of it. */
function prepare(folder, kernelPart = "") {
  const original = folder ? fromUser(folder) : provideKernel();
  if (!fs.statSync(original, { throwIfNoEntry: false })?.isDirectory()) {
    fail(`${original} is not a folder.`);
  }
  const files = listSources(original, folder ? "" : kernelPart);
  if (files.length === 0) fail(`${original} has no C or C++ files.`);
  const workload = makeWorkload(original, files, scratch);
  announce(`${files.length} files, ${parts.megabytes(workload.bytes)}`);
  return workload;
}

async function speed(folder, { only, ...chosenNames }) {
  requirePrograms({ cscope: "cscope", gtags: "global", nvim: "neovim", time: "time" });
  const workload = prepare(folder);
  const { functions, mostUsed } = sampleNames(workload);
  if (functions.length === 0) fail("Found no function to ask about.");
  const { file, name } = functions[functions.length >> 1];
  const defaults = folder ? { file, symbol: name, busy: mostUsed[0] ?? name } : KERNEL_NAMES;
  const names = { functions, mostUsed, ...defaults, ...chosenNames };

  const ourBuild = measureBuild(workload, "indexed");
  print(parts.build(workload, ourBuild));
  if (only.includes("unresolved")) print(await parts.unresolved(workload, names));
  if (only.includes("queries")) print(await parts.queries(workload, names));
  if (only.includes("shell")) print(parts.shell(workload, names));
  if (only.includes("sample")) print(parts.sample(workload, names));
  if (only.includes("lsp")) print(await parts.server(workload, names, provideNeovims().at(-1)));
  // Last, as it leaves the index with a header to catch up on.
  if (only.includes("editor")) print(await parts.editor(workload, names));
  if (only.includes("growth")) print(parts.growth(workload, ourBuild));
}

function html(folder) {
  requirePrograms({ htags: "global", time: "time" });
  print(parts.html(prepare(folder, "fs")));
}

async function clangd(folder) {
  requirePrograms({ "clangd-19": "clangd-19" });
  const root = folder ? fromUser(folder) : provideProject(...LARGE_CPP_PROJECT);
  const database = ["compile_commands.json", "build/compile_commands.json"]
    .map((name) => path.join(root, name))
    .find((file) => fs.existsSync(file));
  if (!database) fail(`${root} has no compile_commands.json, nor has its build/.`);
  announce(
    `${path.basename(root)}, ${JSON.parse(fs.readFileSync(database, "utf8")).length} commands`,
  );
  const times = await measureBesideClangd(root, database, scratch);
  print([
    ["", "calltree", "clangd", "Ratio"],
    [
      "`index --resolve`, and clangd's background index",
      ...[times.calltree, times.clangd].map(parts.duration),
      parts.ratio(times.calltree, times.clangd),
    ],
    [
      `Then the callers of \`${times.slowest.name}\`, the slowest constructor`,
      parts.duration(times.slowest.time),
      "",
      "",
    ],
  ]);
}

const OPTIONAL_PARTS = ["unresolved", "queries", "shell", "sample", "editor", "lsp", "growth"];
const program = new Command("npm run bench --");
program
  .command("speed [folder]", { isDefault: true })
  .description("builds and queries beside cscope and gtags; with no folder, on Linux 6.1")
  .addOption(
    new Option("--only <parts...>", "after the builds")
      .choices(OPTIONAL_PARTS)
      .default(OPTIONAL_PARTS),
  )
  .option("--symbol <name>", "an ordinary function")
  .option("--busy <name>", "a function with very many callers")
  .action(speed);
program
  .command("html [folder]")
  .description("the code browser beside gtags and htags; with no folder, on the kernel's fs/")
  .action(html);
program
  .command("clangd [folder]")
  .description("a first build beside clangd's background index; with no folder, on RocksDB")
  .action(clangd);
program
  .command("accuracy [projects...]")
  .description(
    `callers scored against clang; folders, or some of: ${[...PROJECTS.keys()].join(" ")}`,
  )
  .option("--misses <count>", "list this many of each project's faults", "0")
  .action((projects, { misses }) => print(scoreProjects(projects, fromUser, misses)));
program
  .command("emitted [projects...]")
  .description(`the graph scored against the calls that clang emits; some of: ${EMITTED.join(" ")}`)
  .option("--misses <count>", "list this many of each project's faults", "0")
  .action((projects, { misses }) => print(scoreEmitted(projects, misses)));
program
  .command("ran [projects...]")
  .description(`the graph scored against the calls that a run made; some of: ${TRACED.join(" ")}`)
  .option("--misses <count>", "list this many of each project's faults", "0")
  .action((projects, { misses }) => print(scoreTraced(projects, misses)));
program
  .command("sweep [folders...]")
  .description("the edges of every function; with no folder, of the accuracy projects and Linux")
  .action(async (folders) => {
    const known = () => [...[...PROJECTS].map((each) => provideProject(...each)), provideKernel()];
    print(await sweep(folders.length > 0 ? folders.map(fromUser) : known(), scratch));
  });
program
  .command("scale")
  .description("generated code of extreme shapes, each at two sizes")
  .action(() => print(measureScale(scratch)));
await program.parseAsync();
