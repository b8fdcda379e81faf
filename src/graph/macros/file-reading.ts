import type { Expansion } from "../../syntax/macros/expander";
import type { Expansions, PlannedInstance } from "../../syntax/macros/expansions";
import { Mark } from "../../syntax/macros/pp-token";
import type { Lexer } from "../../syntax/tokens/lexer";
import type { IndexedFile } from "../files/indexed-file";
import type { IncludedNeeds } from "./included-text";
import type { Macro } from "./macro";
import type { MacroNames } from "./macro-names";
import { type MacroPlace, type MacroTable, placeIn } from "./macro-table";
import type { Summaries } from "./summaries";
import { type ExpandedUse, UseExpander } from "./use-expander";

export interface PlannerNeeds extends IncludedNeeds {
  macroNames: MacroNames;
  macros: MacroTable;
  summaries: Summaries;
}

export type Circumstances = Pick<MacroPlace, "includer" | "given">;

/** A file's text as one includer has it: expands its uses, and holds what is planned for it. */
export class FileReading {
  readonly instance: PlannedInstance = { splices: [], extras: [] };
  readonly placeAt: (offset: number) => MacroPlace;
  readonly expander: UseExpander;

  constructor(
    readonly parts: PlannerNeeds,
    readonly file: IndexedFile,
    readonly lexer: Lexer,
    readonly plan: Expansions,
    circumstances: Circumstances,
  ) {
    this.placeAt = (offset: number): MacroPlace => ({ ...placeIn(file, offset), ...circumstances });
    this.expander = new UseExpander(parts, lexer, this.placeAt);
  }

  expand(index: number, variant: number): ExpandedUse | undefined {
    const use = this.expander.expand(index, variant);
    if (use !== "limit") return use;
    const { code } = this.lexer;
    this.plan.failures.push({ macro: code.text(index), offset: code.start[index] });
    return undefined;
  }

  /** A pasted macro's name is spelled nowhere, so nothing else would lead from its change to here. */
  noteNeeds({ invocations }: Expansion<Macro>): void {
    for (const { name } of invocations) if (name.marks & Mark.Made) this.plan.needs.add(name.text);
  }

  /** Whether another definition may make other names. */
  hasTellingVariant(use: ExpandedUse): boolean {
    const tells = (macro: Macro): boolean =>
      macro.habits.pastes || this.parts.summaries.matters(macro);
    const rivals = use.hasNextVariant ? this.expander.rivalsIn(use) : undefined;
    // With no rival, it is an `#if` among the arguments that has another branch.
    return rivals !== undefined && (rivals.length === 0 || rivals.some(tells));
  }
}
