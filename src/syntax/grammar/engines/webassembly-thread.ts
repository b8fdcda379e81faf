/** The other end of webassembly.ts. */
import fs from "node:fs";
import path from "node:path";
import { workerData } from "node:worker_threads";
import { brotliDecompressSync } from "node:zlib";
import type { Parser } from "web-tree-sitter";
import { PACKAGE_ROOT } from "../../../base/package";
import { copyExcerpt, type Excerpt, type SyntaxNode } from "./engine";
import type { Line, Reply } from "./webassembly";

const GRAMMAR = path.join(PACKAGE_ROOT, "vendor/tree-sitter-cpp.wasm.br");

const { port, bell } = workerData as Line;

async function loadParser(): Promise<Parser> {
  const { Language, Parser } = await import("web-tree-sitter");
  // A failure is thrown as well as printed, and the user is to get one line.
  await Parser.init({ printErr: () => {} });
  const language = await Language.load(brotliDecompressSync(fs.readFileSync(GRAMMAR)));
  return new Parser().setLanguage(language);
}

function parse(parser: Parser, excerpt: Excerpt): SyntaxNode | null {
  const tree = parser.parse(excerpt.text)!;
  const node = copyExcerpt(tree.rootNode, excerpt);
  tree.delete();
  return node;
}

function send(reply: Reply): void {
  port.postMessage(reply);
  Atomics.store(bell, 0, 1);
  Atomics.notify(bell, 0);
}

function sendFault(error: unknown): void {
  send({ fault: error instanceof Error ? error.message : String(error) });
}

loadParser().then((parser) => {
  port.on("message", (excerpt: Excerpt) => {
    try {
      send({ node: parse(parser, excerpt) });
    } catch (error) {
      sendFault(error);
    }
  });
  send({ node: null });
}, sendFault);
