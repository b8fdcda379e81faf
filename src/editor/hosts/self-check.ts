/** Run by `:checkhealth`. Fails with one line if a package that the backend needs does not load. */

const PACKAGES = ["neovim", "level", "msgpackr", "tree-sitter", "tree-sitter-cpp"];

async function check(): Promise<void> {
  for (const name of PACKAGES) {
    try {
      await import(name);
    } catch (error) {
      process.stdout.write(`${name} does not load: ${(error as Error).message.split("\n")[0]}\n`);
      process.exit(1);
    }
  }
}

void check();
