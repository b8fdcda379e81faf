// What both programs do before they can count on the build.
"use strict";
/* eslint-disable @typescript-eslint/no-require-imports -- this file is run as it is, unbuilt */
const fs = require("node:fs");
const path = require("node:path");

const CHECKOUT = path.dirname(__dirname);
const OLDEST_NODE = 20;

/**
 * Runs the `main` of a module in dist/.
 * @param {string} entry The module's path in dist/.
 * @param {number} failureStatus The exit status if it cannot start.
 */
module.exports = async function launch(entry, failureStatus) {
  const fail = (message) => {
    process.stderr.write(`calltree: ${message}\n`);
    process.exitCode = failureStatus;
  };
  const file = path.join(CHECKOUT, "dist", entry);
  if (parseInt(process.versions.node, 10) < OLDEST_NODE) {
    return fail(`Node ${OLDEST_NODE} or later is needed, and this is ${process.version}.`);
  }
  if (!fs.existsSync(file)) {
    return fail(`The program is not built. Run "npm install" in ${CHECKOUT}.`);
  }
  try {
    await require(file).main(process.argv.slice(2));
  } catch (error) {
    if (error.code !== "MODULE_NOT_FOUND") return fail(`Internal error: ${error.stack}`);
    fail(`${error.message.split("\n")[0]}. Run "npm install" in ${CHECKOUT}.`);
  }
};
