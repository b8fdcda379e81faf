/** Expands every use of a macro in one declaration's code. */
import { useNote } from "../../store/catalog";
import type { Snapshot } from "../../store/snapshot";
import { CodeAnalysis } from "../../syntax/code/analysis";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { Layout, type Splice } from "../../syntax/macros/layout";
import { type SplicedText, spliceText, withoutAnnotations } from "../../syntax/macros/uses";
import { Tok } from "../../syntax/tokens/kinds";
import { Lexer } from "../../syntax/tokens/lexer";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import { Macro } from "../macros/macro";
import type { MacroNames } from "../macros/macro-names";
import type { MacroTable } from "../macros/macro-table";
import { type ExpandedUse, UseExpander } from "../macros/use-expander";
import { Body } from "./body";

export type BodySplice = Splice & SplicedText & Omit<ExpandedUse, "tokens" | "end">;

export interface ExpansionNeeds {
  conditions: Conditions;
  files: Files;
  macroNames: MacroNames;
  macros: MacroTable;
  snapshot: Snapshot;
}

/** Past this much text of expansions in one body, its further uses are left as they are. */
const MAX_EXPANDED_BYTES = 16 << 20;

/** `text` is the file's, with the expansions of the second pass in it. */
export function readBody(
  parts: ExpansionNeeds,
  declared: Declared,
  text: Buffer,
  variant: number,
): Body {
  const { file, codeStart, end } = declared;
  const lexer = lexed(declared, text, end);
  const splices = file.language === "assembly" ? [] : findSplices(parts, declared, lexer, variant);
  const layout = splices.length > 0 ? new Layout(codeStart, end, [{ splices }]) : undefined;
  if (layout) {
    lexer.read(layout.apply(text), 0, layout.size);
    lexer.setLanguage(file.language);
  }
  const isInactive = (offset: number): boolean =>
    parts.conditions.isInactive(file, layout?.toReal(offset) ?? offset);
  return new Body(declared, new CodeAnalysis(lexer, declared, isInactive), layout, variant);
}

/** What the first variant's macros become, with no reading of the result. */
export function splicesIn(parts: ExpansionNeeds, declared: Declared, text: Buffer): BodySplice[] {
  return findSplices(parts, declared, lexed(declared, text, declared.end), 0);
}

/** Several times quicker, for a first look. `end` may cut it short. */
export function readUnexpanded(
  declared: Declared,
  text: Buffer,
  end = declared.end,
  isInactive: (offset: number) => boolean = () => false,
): Body {
  return new Body(declared, new CodeAnalysis(lexed(declared, text, end), declared, isInactive));
}

function lexed({ file, codeStart }: Declared, text: Buffer, end: number): Lexer {
  const lexer = new Lexer(end - codeStart);
  lexer.read(text, codeStart, end);
  lexer.setLanguage(file.language);
  return lexer;
}

function findSplices(
  parts: ExpansionNeeds,
  declared: Declared,
  lexer: Lexer,
  variant: number,
): BodySplice[] {
  const { file, kind, name } = declared;
  const { macros: table, files } = parts;
  const { code } = lexer;
  const isMacro = kind === Kind.Macro;
  const hidden = isMacro ? [name, ...Macro.of(declared).parsed.parameters] : [];
  const expander = new UseExpander(
    parts,
    lexer,
    (offset) => table.placeAt(file, Math.max(offset, declared.codeStart), isMacro),
    // Where the name is a function in one configuration, the call says more than the macro does.
    ({ macro, standing, isLikely }) =>
      hidden.includes(macro.name) ||
      (standing !== "certain" &&
        !(isLikely && macro.declared?.file === file) &&
        files.declareFunction(macro.name)),
  );
  const refused = parts.snapshot.entry(file.number)!.unexpanded.split(" ");
  // The second pass has found the use to pass a limit, and that may have taken a second.
  const isRefused = (index: number): boolean =>
    refused[0] !== "" &&
    refused.includes(useNote(code.text(index), file.place(code.start[index]).line));
  const splices: BodySplice[] = [];
  for (let index = 1, bytes = 0; index < code.count && bytes < MAX_EXPANDED_BYTES; index++) {
    if (!expander.mayBeUse(index) || file.isExpanded(code.start[index])) {
      continue;
    }
    const isOperand =
      isMacro && (code.kind[index - 1] === Tok.Paste || code.kind[index + 1] === Tok.Paste);
    const use = isOperand || isRefused(index) ? undefined : expander.expand(index, variant);
    if (!use || use === "limit") continue;
    const { tokens, end, invocations, consumed, hasNextVariant, isContested, doubt } = use;
    const { text, copies, words } = spliceText(withoutAnnotations(tokens), true);
    splices.push({
      start: code.start[index],
      end: code.endOffset(end - 1),
      macro: code.text(index),
      text,
      copies,
      words,
      invocations,
      consumed,
      hasNextVariant,
      isContested,
      doubt,
    });
    bytes += text.length;
    index = end - 1;
  }
  return splices;
}
