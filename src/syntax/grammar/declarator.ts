import { type Piece, type ShapeNode, ShapeParser } from "./shape-parser";

/** What a declarator such as `*(*name[4])(int)` says. */
export interface Declarator {
  /** The index of the piece that is the name. */
  name: number;
  /** The index of the piece with the parameters, if it declares a function; else -1. */
  parameters: number;
  /** What is made of the base type, as in `Detail`. For a function, to give what it returns. */
  suffix: string;
}

const SUFFIXES = new Map([
  ["pointer_declarator", "*"],
  ["reference_declarator", "&"],
  ["array_declarator", "[]"],
  ["function_declarator", "()"],
  ["parenthesized_declarator", ""],
]);

function readDeclarator(root: ShapeNode): Declarator | null {
  const layers: ShapeNode[] = [];
  let node = root;
  for (; SUFFIXES.has(node.type); node = node.children[0]) {
    if (node.type !== "parenthesized_declarator") layers.push(node);
  }
  if (node.children.length > 0) return null;
  const isFunction = layers.at(-1)?.type === "function_declarator";
  const parameters = isFunction ? layers.pop()!.last : -1;
  const suffix = layers.map((layer) => SUFFIXES.get(layer.type)).join("");
  return { name: node.first, parameters, suffix };
}

// Among members, a declaration cannot be mistaken for an expression.
const declarators = new ShapeParser("struct s { int ", "; };", readDeclarator);

export function parseDeclarator(pieces: Piece[]): Declarator | null {
  return declarators.parse(pieces);
}
