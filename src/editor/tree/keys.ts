/** The keys of a tree's window. This one table gives the maps and the `g?` help of both editors. */
import type { KeyBinding } from "../protocol";

/** An editor does the actions that need only the rows it has, and sends the others here. */
export const BINDINGS: KeyBinding[] = [
  { keys: ["<CR>", "<2-LeftMouse>"], action: "call", help: "Go to the call" },
  { keys: ["<C-s>"], action: "split", help: "Go there in a split" },
  { keys: ["<C-v>"], action: "vsplit", help: "Go there in a vertical split" },
  { keys: ["<C-t>"], action: "tab", help: "Go there in a new tab" },
  { keys: ["gd"], action: "definition", help: "Go to the definition" },
  { keys: ["p"], action: "preview", help: "Preview the call" },
  { keys: ["]c"], action: "next_call", help: "Next call in this row" },
  { keys: ["[c"], action: "previous_call", help: "Previous call in this row" },
  { keys: ["J"], action: "next_sibling", help: "Next sibling" },
  { keys: ["K"], action: "previous_sibling", help: "Previous sibling" },
  { keys: ["h"], action: "fold_or_parent", help: "Close, or go to the parent" },
  { keys: ["l", "zo"], action: "open", help: "Open this branch" },
  { keys: ["zc"], action: "fold", help: "Close this branch" },
  { keys: ["za", "<Tab>"], action: "toggle", help: "Open or close it" },
  {
    keys: ["<LeftRelease>", "<2-LeftRelease>"],
    action: "click",
    help: "Open or close, on a marker",
  },
  { keys: ["zR"], action: "open_all", help: "Open all that is loaded" },
  { keys: ["zM"], action: "fold_all", help: "Close all" },
  { keys: ["zs"], action: "fold_others", help: "Fold all but this path" },
  { keys: ["+"], action: "deeper", help: "A level more" },
  { keys: ["-"], action: "shallower", help: "A level less" },
  { keys: ["r"], action: "root", help: "Make this row the root" },
  { keys: ["x"], action: "flip", help: "Flip callers and callees" },
  { keys: ["H"], action: "hide", help: "Hide this function" },
  { keys: ["<BS>"], action: "back", help: "Go back, or unhide" },
  { keys: ["R"], action: "refresh", help: "Refresh" },
  { keys: ["Q"], action: "quickfix", help: "Send to quickfix" },
  { keys: ["S"], action: "keep", help: "Keep in its own window" },
  { keys: ["<C-c>"], action: "cancel", help: "Stop loading" },
  { keys: ["g?"], action: "help", help: "Help" },
  { keys: ["q"], action: "close", help: "Close" },
];

export const ACTION_NAMES = BINDINGS.map(({ action }) => action);

/** The option `keys`: by key, its action, or false for none. Vim's 0 is false too. */
export type KeyChanges = Record<string, string | false | 0>;

export function bindingsWith(changes: KeyChanges): KeyBinding[] {
  const changed = new Set(Object.keys(changes).map(normalised));
  return BINDINGS.map(({ keys, action, help }) => {
    const added = Object.keys(changes).filter((key) => changes[key] === action);
    return {
      keys: [...keys.filter((key) => !changed.has(normalised(key))), ...added],
      action,
      help,
    };
  }).filter(({ keys }) => keys.length > 0);
}

/** `<c-S>` is `<C-s>`, and `<Enter>` is `<CR>`. */
function normalised(key: string): string {
  return key.replace(/<.+?>/g, (name) => name.toLowerCase().replace(/<(enter|return)>/, "<cr>"));
}

/** Two columns, to fit a screen of 80 by 24. */
export function helpLines(bindings: KeyBinding[]): string[] {
  const labels = bindings.map(({ keys }) => {
    return keys.filter((key) => !/Mouse|Release/.test(key)).join(" ") || "click";
  });
  const indent = Math.max(...labels.map((label) => label.length)) + 1;
  const cells = bindings.map(({ help }, at) => labels[at].padEnd(indent) + help);
  const half = Math.ceil(cells.length / 2);
  const width = Math.max(...cells.slice(0, half).map((cell) => cell.length)) + 2;
  const lines = cells
    .slice(0, half)
    .map((cell, at) => cell.padEnd(width) + (cells[half + at] ?? ""));
  return [...lines.map((line) => line.trimEnd()), "", "More in :help calltree-tree"];
}
