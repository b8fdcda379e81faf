// Loaded before the program, in every thread, to bring about the fault that TEST_FAULT describes.
/* eslint-disable @typescript-eslint/no-require-imports -- `node --require` takes only CommonJS */
const fs = require("node:fs");
const { isMainThread } = require("node:worker_threads");
const fault = JSON.parse(process.env.TEST_FAULT);

/** Runs `act` when a worker thread is about to read a file of this name. */
function whenWorkerReads(name, act) {
  if (!name || isMainThread) return;
  for (const method of ["openSync", "readFileSync"]) {
    const original = fs[method];
    fs[method] = (file, ...rest) => {
      if (String(file).endsWith(name)) act();
      return original(file, ...rest);
    };
  }
}

whenWorkerReads(fault.exitOn, () => process.exit(1));

// The file is read only once `fault.until` exists, so a test can act in the middle of a build.
whenWorkerReads(fault.stallOn, () => {
  const never = new Int32Array(new SharedArrayBuffer(4));
  while (!fs.existsSync(fault.until)) Atomics.wait(never, 0, 0, 20);
});

// As on arm64, whose binary in tree-sitter-cpp is for another processor.
if (fault.noNativeParser) {
  const { dlopen } = process;
  process.dlopen = (module, file, ...rest) => {
    if (!/tree-sitter[^/]*\.node$/.test(file)) return dlopen(module, file, ...rest);
    throw new Error(`${file}: wrong machine`);
  };
}

if (fault.noWebAssembly) delete globalThis.WebAssembly;

// What LevelDB's binding says on systems and file systems that a test cannot set up.
if (fault.levelFails && isMainThread) {
  const { method, code, message } = fault.levelFails;
  require("level").Level.prototype[method] = async () => {
    throw Object.assign(new Error(message), { code });
  };
}

if (fault.freeBytes !== undefined) fs.statfsSync = () => ({ bavail: fault.freeBytes, bsize: 1 });

// As with FAT or WSL's drives on Linux: any case opens a file, and `realpath` keeps the one asked for.
if (fault.foldCaseUnder) {
  const { readdirSync, realpathSync } = fs;
  const top = fault.foldCaseUnder;
  const step = (folder, name) => {
    try {
      const same = readdirSync(folder).find((other) => other.toLowerCase() === name.toLowerCase());
      return `${folder}/${same ?? name}`;
    } catch {
      return `${folder}/${name}`;
    }
  };
  const isUnder = (file) => typeof file === "string" && file.startsWith(`${top}/`);
  const onDisk = (file) =>
    isUnder(file)
      ? file
          .slice(top.length + 1)
          .split("/")
          .reduce(step, top)
      : file;
  for (const method of [
    "statSync",
    "lstatSync",
    "existsSync",
    "readdirSync",
    "openSync",
    "readFileSync",
  ]) {
    const original = fs[method];
    fs[method] = (file, ...rest) => original(onDisk(file), ...rest);
  }
  const { native } = realpathSync;
  realpathSync.native = (file) => (isUnder(file) ? native(onDisk(file)) && file : native(file));
}

if (fault.dieAfterCommits !== undefined && isMainThread) {
  const { Level } = require("level");
  const { batch } = Level.prototype;
  let commits = 0;
  const dieIfDue = () => commits === fault.dieAfterCommits && process.kill(process.pid, "SIGKILL");
  Level.prototype.batch = async function (...args) {
    dieIfDue();
    await batch.apply(this, args);
    commits++;
    dieIfDue();
  };
}

// A limit on file sizes cannot be lifted from outside a process on every system, so for a disk that
// fills and is cleared again, LevelDB's binding fails as it then would.
if (fault.diskFullWhile && isMainThread) {
  const { Level } = require("level");
  for (const method of ["_open", "_batch"]) {
    const original = Level.prototype[method];
    Level.prototype[method] = async function (...args) {
      if (!fs.existsSync(fault.diskFullWhile)) return original.apply(this, args);
      const message = `IO error: ${this.location}/000003.log: No space left on device`;
      throw Object.assign(new Error(message), { code: "LEVEL_IO_ERROR" });
    };
  }
}
