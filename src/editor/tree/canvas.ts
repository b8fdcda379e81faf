import type { Options } from "../options";
import type { Arrangement, Context, Draw, Position, Reveal } from "../protocol";
import { BINDINGS, helpLines } from "./keys";
import { ASCII, UNICODE } from "./label";
import { chooseLayout, type Layout, layOut } from "./layout";
import { splicesBetween } from "./splices";
import type { Tree } from "./tree";

/** From this width on, a tree fits beside 80 columns of code. */
const WIDE_SCREEN = 130;
/** The columns that code needs, with its line numbers, and the most that a tree does. */
const CODE_WIDTH = 86;
const MAX_WIDTH = 90;
/** A longer tree keeps its layout as it grows, or one new row could have the editor redo all. */
const MAX_ROWS_TO_REALIGN = 1200;

/** How a window is to open, and how its rows look. Plain data. */
export interface Appearance {
  position: Position;
  size: number;
  /** The columns for text. */
  width: number;
  ascii: boolean;
}

export function appearanceFor({ screen }: Context, options: Options): Appearance {
  const fitting = screen.columns >= WIDE_SCREEN ? "right" : "bottom";
  const position = options.position === "auto" ? fitting : options.position;
  const isBeside = position === "left" || position === "right";
  const beside = Math.min(Math.max(screen.columns * 0.42, screen.columns - CODE_WIDTH), MAX_WIDTH);
  const share = isBeside ? beside : screen.lines * 0.4;
  const size = options.size || Math.round(share);
  const ascii = options.ascii || !screen.unicode;
  return { position, size, width: isBeside ? size : screen.columns, ascii };
}

export type Change = Arrangement & { reveal?: Pick<Reveal, "from"> };

/** Knows the rows that the editor has, and works out the splices that bring it up to date. */
export class Canvas {
  private shown: string[] = [];
  private layout?: Layout;

  constructor(public appearance: Appearance) {}

  paint(tree: Tree, change: Change): Omit<Draw, "tree" | "title" | "kept" | "seed"> {
    const { position, size, width, ascii } = this.appearance;
    // A new window may be on a new buffer.
    if (change.reveal) this.shown = [];
    const isSettled = this.shown.length > MAX_ROWS_TO_REALIGN && !change.reset;
    if (!isSettled || this.layout?.width !== width) {
      this.layout = chooseLayout(tree, width, ascii ? ASCII : UNICODE);
    }
    const reveal = change.reveal && {
      ...change.reveal,
      ...{ position, size, bindings: BINDINGS, help: helpLines() },
    };
    const rows = layOut(tree, this.layout);
    const texts = rows.map((row) => JSON.stringify(row));
    const splices = splicesBetween(this.shown, texts).map((splice) => {
      return { ...splice, rows: rows.slice(splice.at, splice.at + splice.rows.length) };
    });
    const whole = this.shown.length === 0;
    this.shown = texts;
    return { type: "draw", ...change, splices, whole, width, reveal };
  }
}
