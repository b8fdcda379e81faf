import { copyExcerpt, type Engine, type TreeSitterNode } from "./engine";

type NativeParser = new () => {
  setLanguage(language: unknown): void;
  parse(text: string): { rootNode: TreeSitterNode };
};

/** Throws where the packages have no binary that this system can load. */
export function loadNativeEngine(): Engine {
  /* eslint-disable @typescript-eslint/no-require-imports -- a parse is synchronous */
  const parser = new (require("tree-sitter") as NativeParser)();
  parser.setLanguage(require("tree-sitter-cpp"));
  /* eslint-enable @typescript-eslint/no-require-imports */
  return (excerpt) => copyExcerpt(parser.parse(excerpt.text).rootNode, excerpt);
}
