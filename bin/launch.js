// What all programs do before they can count on the build.
"use strict";
/* eslint-disable @typescript-eslint/no-require-imports -- this file is run as it is, unbuilt */
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");
const v8 = require("node:v8");
const vm = require("node:vm");

const CHECKOUT = path.dirname(__dirname);
const OLDEST_NODE = 20;

/**
 * Runs the `main` of a program.
 * @param {string} program The name of its bundle: see scripts/bundle.mjs.
 * @param {number} failureStatus The exit status if it cannot start.
 */
module.exports = async function launch(program, failureStatus) {
  const fail = (message) => {
    process.stderr.write(`calltree: ${message}\n`);
    process.exitCode = failureStatus;
  };
  const file = path.join(CHECKOUT, "dist", "bundles", `${program}.js`);
  if (parseInt(process.versions.node, 10) < OLDEST_NODE) {
    return fail(`Node ${OLDEST_NODE} or later is needed, and this is ${process.version}.`);
  }
  if (!fs.existsSync(file)) {
    return fail(`The program is not built. ${installAdvice()}`);
  }
  try {
    await loadBundle(file).main(process.argv.slice(2));
  } catch (error) {
    if (error.code !== "MODULE_NOT_FOUND") return fail(`Internal error: ${error.stack}`);
    fail(`${error.message.split("\n")[0]}. ${installAdvice()}`);
  }
};

/** As in src/base/package.ts. An installed package has no sources to build from. */
function installAdvice() {
  return CHECKOUT.split(path.sep).includes("node_modules")
    ? "Install the package again, with npm's flag --ignore-scripts=false."
    : `Run "npm run setup" in ${CHECKOUT}.`;
}

/**
 * Where a bundle's bytecode lies, for this very build of Node. V8 would take that of a near version
 * or another processor too, and crash on it.
 * @param {string} file
 */
function cacheOf(file) {
  const { version, platform, arch, execPath } = process;
  const size = fs.statSync(execPath, { throwIfNoEntry: false })?.size;
  return `${file}.${version}-${platform}-${arch}-${size}.cache`;
}
module.exports.cacheOf = cacheOf;

/** @param {string} file */
function loadBundle(file) {
  const cache = cacheOf(file);
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
  const script = new vm.Script(fs.readFileSync(file, "utf8"), { filename: file, cachedData });
  // Most runs end while V8 is still optimising, on cores that are all in use. With less inlining
  // that takes half the time, and the code is no slower. Any earlier, it would void the cache.
  v8.setFlagsFromString("--max-inlined-bytecode-size-cumulative=150");
  const bundle = { exports: {} };
  script.runInThisContext()(bundle, bundle.exports, createRequire(file), path.dirname(file));
  return bundle.exports;
}
