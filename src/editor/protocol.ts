/**
 * What passes between an editor and its backend. The editor sends requests and never waits for
 * them; the backend answers with effects. Only a question blocks the editor, and not for long.
 *
 * Paths are absolute. Lines and columns count from 1, columns in bytes.
 */
import type { Place, UnsavedText } from "../project/api";

/** Where the user stands. */
export interface Cursor {
  /** Empty in a buffer that shows no file. */
  file: string;
  /** The editor takes the file for C or C++. */
  isSource: boolean;
  line: number;
  column: number;
  /** The text of the cursor's line. */
  text: string;
}

export interface Context {
  editor: "neovim" | "vim";
  cursor: Cursor;
  cwd: string;
  /** The text of a visual selection. */
  selection?: string;
  /** Set in a tree's window. */
  row?: RowAddress;
  /** The id of the window. A late answer takes the focus only if the user is still there. */
  window: number;
  /** Stays the same when tab pages move. */
  tab: number;
  /** `messageRoom`: a message of more columns makes the user press Enter. */
  screen: { columns: number; lines: number; messageRoom: number; unicode: boolean };
  /** `g:calltree`, unchecked. */
  options: unknown;
}

export interface RowAddress {
  tree: number;
  /** The row under the cursor. */
  key: string;
  /** The rows that are seen as closed folds. */
  closed: string[];
}

export type CommandName = "CallTree" | "Cscope" | "Cstag";

export type Request =
  | { type: "command"; name: CommandName; args: string; bang: boolean; context: Context }
  | { type: "action"; action: string; row: RowAddress; site?: number }
  /** A tree's window has this many columns for text; 0 if it has no window. */
  | { type: "resized"; tree: number; width: number }
  /** The screen may have another size than the trees of this tab page were placed for. */
  | { type: "screen"; context: Context }
  | { type: "dropped"; tree: number }
  /** Hands a new backend a tree that an earlier one drew. */
  | { type: "restore"; seed: string }
  /** A script's query. `args` are those of `:CallTree`. */
  | { type: "query"; id: number; args: string; context: Context }
  | { type: "unasked"; id: number }
  | { type: "moved"; context: Context }
  /** `files` are all the modified source buffers, and `texts` those that the backend lacks. */
  | { type: "edited"; edit: number; files: string[]; texts: UnsavedText[] }
  | { type: "opened"; file: string }
  | { type: "saved"; edit: number; file: string; isSource: boolean }
  /** The user is back from somewhere that may have changed files. */
  | { type: "returned" }
  /** The editor has taken in a batch of a list. */
  | { type: "listed"; list: number };

export type Question =
  /** `line` is the command's arguments up to the cursor. Answered with whole words. */
  | { type: "complete"; name: CommandName; line: string; context: Context }
  | TagQuestion
  /** Answered with the file for Vim's `:cscope add`, or with nothing. */
  | { type: "cscope"; context: Context };

/** What 'tagfunc' is asked. With no tags for an answer, the editor reads its tags files. */
export interface TagQuestion {
  type: "tags";
  pattern: string;
  /** The pattern was picked up, and not typed. */
  isAtCursor: boolean;
  /** For `:tnext` and the like: where the pattern was picked up. */
  earlier?: Place;
  context: Context;
}

/** In the shape that 'tagfunc' returns. `:tselect` shows any further field. */
export interface TagEntry {
  name: string;
  filename: string;
  cmd: string;
  /** `line:column` of where the pattern was picked up. */
  user_data?: string;
  text: string;
}

/** The highlight groups, without their prefix `CallTree`. */
export type Highlight =
  | "Guide"
  | "Marker"
  | "Root"
  | "Name"
  | "Scope"
  | "Edge"
  | "Guess"
  | "Count"
  | "Note"
  | "Folder"
  | "Place";

/** Byte offsets from 0; the end is excluded. */
export type Span = [start: number, end: number, highlight: Highlight];

export interface ShownRow {
  /** Stays the same for the same path from the root, whatever is loaded or refreshed. */
  key: string;
  text: string;
  spans: Span[];
  depth: number;
  /** The row's value of 'foldexpr'. */
  fold: string;
  /** For a row that starts a fold: its text while that is closed. The same spans fit. */
  folded?: string;
  /** Opening it needs the backend. */
  unloaded?: true;
  /** Set on the row of a symbol, as are the fields below. */
  name?: string;
  /** The bytes that light up when the row is on the cursor's path. */
  label?: [start: number, end: number];
  definition?: Place;
  sites?: Place[];
  /** The index in `sites` of the one that is shown. */
  site?: number;
}

export interface KeyBinding {
  keys: string[];
  action: string;
  help: string;
}

export type Position = "left" | "right" | "top" | "bottom";

export interface Placement {
  tab: number;
  position: Position;
  /** The window's columns or lines. */
  size: number;
}

/** Gives a tree a window in its tab page, unless it has one. */
export interface Reveal {
  place: Placement;
  /** The tree takes the focus if this window still has it. */
  from?: number;
  bindings: KeyBinding[];
  help: string[];
}

/** Changes of the view. Without them each fold stays as it is, and a new one is open. */
export interface Arrangement {
  /** Open every fold first. */
  reset?: true;
  open?: string[];
  close?: string[];
  /** The row to put the cursor on. */
  cursor?: string;
}

export interface Splice<Row = ShownRow> {
  /** How many rows come before it, once the splices above it are made. */
  at: number;
  removed: number;
  rows: Row[];
}

export interface Draw extends Arrangement {
  type: "draw";
  tree: number;
  /** From the top down. */
  splices: Splice[];
  /** The one splice replaces whatever the buffer has. */
  whole: boolean;
  title: string;
  /** The width that the rows were laid out for. */
  width: number;
  kept: boolean;
  /** Opaque: see the request `restore`. */
  seed: string;
  reveal?: Reveal;
}

/** In the shape that `setqflist()` takes. */
export interface ListItem {
  filename: string;
  lnum: number;
  col: number;
  text: string;
}

/** Where a search started, for the tag stack. */
export interface Origin {
  window: number;
  name: string;
}

export interface ListBatch {
  type: "list";
  list: number;
  title: string;
  mode: "new" | "replace" | "append";
  items: ListItem[];
  origin?: Origin;
}

export type Effect =
  | Draw
  /** Moves the trees of a tab page. */
  | { type: "fit"; place: Placement }
  /** For a script: what `calltree --json` would print, whose paths start from `root`. */
  | ({ type: "answer"; id: number } & ({ json: string; root: string } | { error: string }))
  /** The trees in sight are drawn as that edit or save leaves them. */
  | { type: "shown"; edit: number }
  | ListBatch
  | { type: "jump"; place: Place; origin: Origin }
  | { type: "choose"; title: string; choices: { label: string; place: Place }[]; origin: Origin }
  /** Look the name up in the tags files; `otherwise` is what to say if it is not there. */
  | { type: "tag"; origin: Origin; otherwise: string }
  /** Stands in the message line and in `calltree#status()` until the next; "" clears it. */
  | { type: "progress"; text: string; percentage?: number }
  | { type: "message"; level: "info" | "warning" | "error"; text: string };

export type Emit = (effect: Effect) => void;
