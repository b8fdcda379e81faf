/** What the native tree-sitter and the one in WebAssembly have in common. */

/** The part of `text` from `start` to `end`. The rest is there to make it a whole source. */
export interface Excerpt {
  text: string;
  start: number;
  end: number;
}

/** Plain data, which can pass between threads. */
export interface SyntaxNode {
  type: string;
  start: number;
  end: number;
  /** The named children. */
  children: SyntaxNode[];
}

/** Gives the smallest named node that covers the excerpt, or null if the text has an error. */
export type Engine = (excerpt: Excerpt) => SyntaxNode | null;

/** Spelled out here, because the native package and its types may not be installed. */
export interface TreeSitterNode {
  type: string;
  startIndex: number;
  endIndex: number;
  hasError: boolean;
  namedChildren: TreeSitterNode[];
  namedDescendantForIndex(start: number, end: number): TreeSitterNode | null;
}

export function copyExcerpt(root: TreeSitterNode, { start, end }: Excerpt): SyntaxNode | null {
  const node = root.hasError ? null : root.namedDescendantForIndex(start, end);
  return node && copy(node);
}

function copy({ type, startIndex, endIndex, namedChildren }: TreeSitterNode): SyntaxNode {
  return { type, start: startIndex, end: endIndex, children: namedChildren.map(copy) };
}
