/** Run by `:checkhealth`. Fails with one line if Node is too old or a package does not load. */
import { nodeFault } from "../../base/node-version";
import { installAdvice } from "../../base/package";
import { loadEngine } from "../../syntax/grammar/engines/choose";

const PACKAGES = ["neovim", "level", "msgpackr"];

async function check(): Promise<void> {
  const fault = nodeFault();
  if (fault) fail(fault);
  for (const name of PACKAGES) {
    try {
      await import(name);
    } catch (error) {
      fail(`${name} does not load: ${(error as Error).message.split("\n")[0]}. ${installAdvice()}`);
    }
  }
  try {
    loadEngine();
  } catch (error) {
    fail((error as Error).message);
  }
}

function fail(line: string): never {
  process.stdout.write(`${line}\n`);
  process.exit(1);
}

void check();
