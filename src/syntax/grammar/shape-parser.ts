/**
 * tree-sitter is given *shapes*: a declarator or an expression with every name replaced by `a`,
 * and with macros, comments and the insides of brackets gone. Such text parses without errors, and
 * a project has so few different shapes that nearly every parse is answered from a cache.
 */
import { parseExcerpt } from "./engines/choose";
import type { SyntaxNode } from "./engines/engine";

/** One or more tokens, and the text that stands for them in a shape. */
export interface Piece {
  text: string;
  from: number;
  to: number;
}

export interface ShapeNode {
  type: string;
  /** The first and last piece that it covers. */
  first: number;
  last: number;
  /** The named children. */
  children: ShapeNode[];
}

const MAX_PIECES = 200;
const MAX_CACHED_SHAPES = 20_000;

/** Parses shapes that stand between the same two texts, and keeps what `read` makes of each. */
export class ShapeParser<Reading> {
  private readonly readings = new Map<string, Reading | null>();

  constructor(
    private readonly before: string,
    private readonly after: string,
    private readonly read: (node: ShapeNode, pieces: Piece[]) => Reading | null,
  ) {}

  /** Null if the pieces are not well formed. */
  parse(pieces: Piece[]): Reading | null {
    if (pieces.length === 0 || pieces.length > MAX_PIECES) return null;
    let shape = pieces[0].text;
    for (let index = 1; index < pieces.length; index++) shape += " " + pieces[index].text;
    let reading = this.readings.get(shape);
    if (reading === undefined) {
      if (this.readings.size >= MAX_CACHED_SHAPES) this.readings.clear();
      const node = this.parseAnew(shape, pieces);
      reading = node && this.read(node, pieces);
      this.readings.set(shape, reading);
    }
    return reading;
  }

  private parseAnew(shape: string, pieces: Piece[]): ShapeNode | null {
    const start = this.before.length;
    const text = this.before + shape + this.after;
    const root = parseExcerpt({ text, start, end: start + shape.length });
    if (root?.start !== start) return null;
    const pieceAt = pieces.flatMap(({ text }, index) => Array<number>(text.length + 1).fill(index));
    const inPieces = (node: SyntaxNode): ShapeNode => ({
      type: node.type,
      first: pieceAt[node.start - start],
      last: pieceAt[node.end - 1 - start],
      children: node.children.map(inPieces),
    });
    return inPieces(root);
  }
}
