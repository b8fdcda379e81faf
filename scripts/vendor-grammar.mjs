/** Run it after a change of tree-sitter-cpp's version: see vendor/README.md. */
import fs from "node:fs";
import path from "node:path";
import { brotliCompressSync } from "node:zlib";
import { CHECKOUT } from "./setup/run.mjs";

const read = (name) => fs.readFileSync(path.join(CHECKOUT, "node_modules/tree-sitter-cpp", name));
const write = (name, bytes) => fs.writeFileSync(path.join(CHECKOUT, "vendor", name), bytes);

write("tree-sitter-cpp.wasm.br", brotliCompressSync(read("tree-sitter-cpp.wasm")));
write("tree-sitter-cpp.LICENSE", read("LICENSE"));
