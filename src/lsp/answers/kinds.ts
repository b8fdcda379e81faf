import { SymbolKind as Lsp } from "vscode-languageserver";
import type { SymbolKind } from "../../project/api";

/** The protocol has no macros and no typedefs. */
export const KINDS: Record<SymbolKind, Lsp> = {
  function: Lsp.Function,
  macro: Lsp.Constant,
  variable: Lsp.Variable,
  field: Lsp.Field,
  class: Lsp.Class,
  enum: Lsp.Enum,
  enumerator: Lsp.EnumMember,
  typedef: Lsp.Interface,
  namespace: Lsp.Namespace,
  expansion: Lsp.Object,
  slot: Lsp.Field,
  file: Lsp.File,
};
