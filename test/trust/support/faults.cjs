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
