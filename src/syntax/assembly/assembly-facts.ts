/** The entry: an assembly file's symbols and references, as facts like those of C. */
import { lastAtOrBefore } from "../../base/sorted";
import { type Addition, withAdditions } from "../additions";
import {
  Access,
  type Declaration,
  DeclarationKind as Kind,
  type FileFacts,
  Role,
  Trait,
} from "../facts";
import type { Layout } from "../macros/layout";
import type { NameTable } from "../tokens/name-table";
import { dialectOf } from "./dialect";
import { isLocalName } from "./labels";
import type { Token } from "./lexer";
import type { Listing } from "./listing";
import { type Definition, outline } from "./outline";
import { readListing } from "./reader";

type NameOf = (word: Token) => { name: number; offset: number };

/** `facts` are those of the file's lines for the C preprocessor, and `names` is their table. */
export function addAssembly(
  facts: FileFacts,
  real: Buffer,
  names: NameTable,
  layout?: Layout,
  expandedMacros?: Set<string>,
): FileFacts {
  const source = layout?.apply(real) ?? real;
  const listing = readListing(source, layout && dialectOf(real.toString("latin1")));
  if (expandedMacros) leaveCallsToUsers(listing, expandedMacros);
  const { definitions, fallsThrough } = outline(listing);
  if (layout) extendOverUses(definitions, layout);
  const traits = Trait.Definition | Trait.FunctionLike;
  const macros = listing.macros.map((macro) => ({ ...macro, kind: Kind.Macro, traits }));
  const nameOf = namer(names, hasUnderscores(listing, layout));
  const additions: Addition[] = [
    ...referencesOf(listing, definitions, nameOf),
    ...fallsThrough.map(({ offset, into }) => ({ ...nameOf(into), offset, usage: Role.Call })),
    ...[...definitions, ...macros].map(({ word }) => ({ ...nameOf(word), usage: Role.Definition })),
  ];
  const allMacros = [...facts.declarations, ...declare(macros, nameOf)];
  const includes = listing.includes
    // The links of a file are those of its own text.
    .filter(({ start, end }) => start < end && !layout?.stretchAt(start).isExpansion)
    .map(({ start, end }) => ({
      operand: `"${source.toString("utf8", start, end)}"`,
      offset: start,
      isImport: false,
    }));
  return {
    ...facts,
    occurrences: withAdditions(facts.occurrences, additions),
    declarations: [
      ...declare(definitions, nameOf),
      ...allMacros.sort((a, b) => a.nameOffset - b.nameOffset),
    ],
    asideCount: allMacros.length,
    includes: [...facts.includes, ...includes].sort((a, b) => a.offset - b.offset),
    headerNotes: [...facts.headerNotes, ...includes.map(({ operand }) => `!${operand}`)],
    names: names.view(),
  };
}

/** Each expansion has the calls of its macro, which would otherwise be a second caller. */
function leaveCallsToUsers({ macros, references }: Listing, expanded: Set<string>): void {
  const starts = Int32Array.from(macros, ({ word }) => word.start);
  for (const reference of references) {
    const { word, role, flow } = reference;
    const macro = macros[lastAtOrBefore(starts, starts.length, word.start)] as
      Listing["macros"][number] | undefined;
    const usesMacro = role === Role.Call && !flow;
    if (macro && word.start < macro.end && expanded.has(macro.word.text) && !usesMacro) {
      reference.role = Role.Reference;
    }
  }
}

/** A use stands after its expansion, and belongs to the function that ends in that. */
function extendOverUses(definitions: Definition[], layout: Layout): void {
  const starts = Int32Array.from(definitions, ({ word }) => word.start);
  for (const definition of definitions) {
    const { start, length, isExpansion, splice } = layout.stretchAt(definition.end - 1);
    const last = starts[lastAtOrBefore(starts, starts.length, start + length)];
    if (isExpansion && splice!.macro && last < definition.end) {
      definition.end = start + length + splice!.end - splice!.start;
    }
  }
}

function declare(definitions: Definition[], nameOf: NameOf): Declaration[] {
  let outer = -1;
  return definitions.map(({ kind, traits, word, end }, index) => {
    // What stands in the midst of another is its child, so that the code after it has an owner.
    const isInside = outer >= 0 && end < definitions[outer].end;
    const parent = isInside ? outer : -1;
    if (!isInside) outer = index;
    const { name, offset: nameOffset } = nameOf(word);
    const { start, end: codeStart } = word;
    return { kind, traits, name, nameOffset, start, codeStart, end, parent, detail: undefined };
  });
}

function referencesOf(listing: Listing, definitions: Definition[], nameOf: NameOf): Addition[] {
  const defined = new Set(definitions.map(({ word }) => word.text));
  const labels = listing.items.flatMap((item) => (item.kind === "label" ? item.word : []));
  const places = new Set([...listing.locals, ...labels.map(({ text }) => text)]);
  const functions = definitions.filter(({ kind }) => kind === Kind.Function);
  const starts = Int32Array.from(functions, ({ word }) => word.start);
  const isInOwn = ({ start, text }: Token): boolean => {
    const around = functions[lastAtOrBefore(starts, starts.length, start)] as
      Definition | undefined;
    return around?.word.text === text && start < around.end;
  };
  const plainLabels = labels.map((word) => ({ word, role: Role.Reference, flow: undefined }));
  return [...plainLabels, ...listing.references].flatMap(({ word, role, flow }) => {
    if (!defined.has(word.text)) {
      if (isLocalName(word.text)) return [];
      if (places.has(word.text)) return { ...nameOf(word), usage: Role.Reference | Access.Local };
    }
    // A jump to the function's own start is a loop.
    return { ...nameOf(word), usage: flow !== "call" && isInOwn(word) ? Role.Reference : role };
  });
}

/** Mach-O and Win32 put `_` before each name of C. One such name alone may be its own: `_exit`. */
function hasUnderscores(listing: Listing, layout: Layout | undefined): boolean {
  const { hasUnderscores: stated, globals, references, items } = listing;
  if (stated !== undefined) return stated;
  // A macro that makes `_f` of `f` is there for just that.
  const isPrefixed = ({ text, start }: Token): boolean =>
    globals.has(text) &&
    layout?.stretchAt(start).isExpansion === true &&
    layout.spelledAt(start + 1) !== undefined;
  if (items.some((item) => item.kind === "label" && isPrefixed(item.word))) return true;
  const labels = new Set(items.flatMap((item) => (item.kind === "label" ? item.word.text : [])));
  const called = references.flatMap(({ word: { text }, flow }) =>
    flow && !labels.has(text) && !isLocalName(text) ? text : [],
  );
  const linked = new Set([...globals, ...called]);
  const plain = [...linked].filter((name) => /^_[^_]/.test(name) && name !== "_start");
  return plain.length > 1 && [...linked].every((name) => name.startsWith("_"));
}

/** The name that C has for a symbol: `f` for Win32's `_f@8`. */
function namer(names: NameTable, dropsUnderscore: boolean): NameOf {
  return ({ text, start }) => {
    const skipped = dropsUnderscore && /^_./.test(text) ? 1 : 0;
    const spelling = Buffer.from(text.slice(skipped).replace(/(?<=.)@\d+$/, ""), "latin1");
    return { name: names.internText(spelling.toString()), offset: start + skipped };
  };
}
