/** A file's directives in their order, ready to be run for command after command. */
import { lastAtOrBefore } from "../../base/sorted";
import { Column } from "../../store/file-record";
import { DeclarationKind as Kind, type Include, Trait } from "../../syntax/facts";
import { UNKNOWN_VALUE } from "../../syntax/macros/condition";
import { MacroDefinition } from "../../syntax/macros/definition";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";

/** One for each name, with what the command being run has made of it. */
export interface Switch {
  name: string;
  /** See `SwitchValues.time`. */
  setAt: number;
  /** If `isUnsure`, the likely one. */
  definition: MacroDefinition | undefined;
  /** It was set under an `#if` that we could not decide. */
  isUnsure: boolean;
}

export type Step =
  /** `which` counts the file's definitions of the name. For an `#undef` it is -1. */
  | {
      kind: "define";
      offset: number;
      subject: Switch;
      definition: MacroDefinition | undefined;
      which: number;
    }
  | { kind: "push_macro" | "pop_macro"; offset: number; subject: Switch }
  | ({ kind: "include"; targets: number[] } & Include)
  /** `after` is the first step past the branch. */
  | {
      kind: "branch";
      offset: number;
      index: number;
      test: string;
      previous: number;
      after: number;
    };

export interface Program {
  steps: Step[];
  /** All its directives stand inside an include guard. */
  isGuarded: boolean;
  hasPragmaOnce: boolean;
}

export function compileDirectives(
  file: IndexedFile,
  includes: IncludeGraph,
  switchOf: (name: string) => Switch,
): Program {
  const { record } = file;
  const names = record.names.all();
  // Further instances repeat the first.
  const size = record.places.layout?.firstSize ?? Infinity;
  const steps: Step[] = [];
  const counts = new Map<string, number>();
  for (const row of record.rowsWhere(Column.Kind, Kind.Macro)) {
    const [name, traits] = [names[record.cell(row, Column.Name)], record.cell(row, Column.Traits)];
    const text = record.detail(row).type ?? (traits & Trait.Constant ? UNKNOWN_VALUE : "");
    const definition = new MacroDefinition(name, (traits & Trait.FunctionLike) !== 0, text);
    steps.push({
      kind: "define",
      offset: record.cell(row, Column.NameOffset),
      subject: switchOf(name),
      definition,
      which: counts.set(name, (counts.get(name) ?? -1) + 1).get(name)!,
    });
  }
  for (const { name, offset, word } of record.undefinitions) {
    const subject = switchOf(name);
    if (word !== "undef") steps.push({ kind: word, offset, subject });
    else steps.push({ kind: "define", offset, subject, definition: undefined, which: -1 });
  }
  const links = includes.includesOf(file.number);
  record.includes.forEach((include, index) => {
    const targets = links.filter(({ directive }) => directive === index).map(({ to }) => to);
    steps.push({ kind: "include", targets, ...include });
  });
  record.branches.forEach(({ start, test, previous }, index) => {
    steps.push({ kind: "branch", offset: start, index, test, previous, after: 0 });
  });
  const first = steps.filter(({ offset }) => offset < size).sort((a, b) => a.offset - b.offset);
  const offsets = first.map(({ offset }) => offset);
  for (const step of first) {
    if (step.kind === "branch") {
      step.after = lastAtOrBefore(offsets, offsets.length, record.branches[step.index].end - 1) + 1;
    }
  }
  const [opening] = first;
  const isGuarded =
    file.opensWithGuard && opening.kind === "branch" && opening.after === first.length;
  return { steps: first, isGuarded, hasPragmaOnce: record.hasPragmaOnce };
}
