import { type Piece, type ShapeNode, ShapeParser } from "./shape-parser";

// After `=`, nothing can be mistaken for a declaration.
const expressions = new ShapeParser("int x = (", ");", (node) => node);

export function parseExpression(pieces: Piece[]): ShapeNode | null {
  return expressions.parse(pieces);
}
