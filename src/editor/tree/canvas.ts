import type { Options } from "../options";
import type { Arrangement, Context, Draw, Placement, Reveal } from "../protocol";
import { bindingsWith, helpLines, type KeyChanges } from "./keys";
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
/** What the option `size` must leave to the code. */
const LEAST_FOR_CODE = { columns: 30, lines: 8 };

/** How a window is to open, and how its rows look. Plain data. */
export interface Appearance {
  place: Placement;
  /** The columns or lines of the screen that the place was chosen for. */
  extent: number;
  /** The columns for text. */
  width: number;
  ascii: boolean;
  keys: KeyChanges;
}

export function appearanceFor({ screen, tab }: Context, options: Options): Appearance {
  const fitting = screen.columns >= WIDE_SCREEN ? "right" : "bottom";
  const position = options.position === "auto" ? fitting : options.position;
  const isBeside = position === "left" || position === "right";
  const beside = Math.min(Math.max(screen.columns * 0.42, screen.columns - CODE_WIDTH), MAX_WIDTH);
  const share = Math.round(isBeside ? beside : screen.lines * 0.4);
  const axis = isBeside ? "columns" : "lines";
  const extent = screen[axis];
  const size = Math.min(options.size || share, Math.max(share, extent - LEAST_FOR_CODE[axis]));
  return {
    place: { tab, position, size },
    extent,
    width: isBeside ? size : screen.columns,
    ascii: options.ascii || !screen.unicode,
    keys: options.keys,
  };
}

export type Change = Arrangement & { reveal?: Pick<Reveal, "from"> };

/** Knows the rows that the editor has, and works out the splices that bring it up to date. */
export class Canvas {
  private shown: string[] = [];
  private layout?: Layout;

  constructor(public appearance: Appearance) {}

  paint(tree: Tree, change: Change): Omit<Draw, "tree" | "title" | "kept" | "seed"> {
    const { place, keys, width, ascii } = this.appearance;
    // A new window may be on a new buffer.
    if (change.reveal) this.shown = [];
    const isSettled = this.shown.length > MAX_ROWS_TO_REALIGN && !change.reset;
    if (!isSettled || this.layout?.width !== width) {
      this.layout = chooseLayout(tree, width, ascii ? ASCII : UNICODE);
    }
    const bindings = bindingsWith(keys);
    const reveal = change.reveal && {
      ...change.reveal,
      place,
      bindings,
      help: helpLines(bindings),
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
