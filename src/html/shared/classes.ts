import type { SymbolKind } from "../../graph/answers";

/** Pygments' class for each kind of name. */
export const SYMBOL_CLASSES: Record<SymbolKind, string> = {
  function: "nf",
  macro: "fm",
  expansion: "fm",
  variable: "vg",
  field: "vi",
  slot: "nv",
  class: "nc",
  enum: "nc",
  typedef: "nc",
  enumerator: "no",
  namespace: "nn",
  file: "n",
};
