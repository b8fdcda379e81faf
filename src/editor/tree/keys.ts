/** The keys of a tree's window. This one table gives the maps and the `g?` help of both editors. */
import type { KeyBinding } from "../protocol";

/** An editor does the actions that need only the rows it has, and sends the others here. */
export const BINDINGS: KeyBinding[] = [
  { keys: ["<CR>", "<2-LeftMouse>"], action: "call", help: "Go to the call" },
  { keys: ["gd"], action: "definition", help: "Go to the definition" },
  { keys: ["p"], action: "preview", help: "Preview the call" },
  { keys: ["]c"], action: "next_call", help: "Next call in this row" },
  { keys: ["[c"], action: "previous_call", help: "Previous call in this row" },
  { keys: ["zo"], action: "open", help: "Open this branch" },
  { keys: ["zc"], action: "fold", help: "Close this branch" },
  { keys: ["za", "<Tab>"], action: "toggle", help: "Open or close it" },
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

/** Two columns, to fit a screen of 80 by 24. */
export function helpLines(): string[] {
  const cells = BINDINGS.map(({ keys, help }) => {
    const typed = keys.filter((key) => !key.includes("Mouse")).join(" ");
    return `${typed.padEnd(9)}${help}`;
  });
  const half = Math.ceil(cells.length / 2);
  const width = Math.max(...cells.map((cell) => cell.length)) + 2;
  const lines = cells
    .slice(0, half)
    .map((cell, at) => cell.padEnd(width) + (cells[half + at] ?? ""));
  return [...lines.map((line) => line.trimEnd()), "", "More in :help calltree-tree"];
}
