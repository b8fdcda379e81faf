/** What the second pass adds to a file, and how that goes into its facts. */
import { type Declaration, DeclarationKind, Trait } from "../facts";
import type { Extra } from "../occurrences";
import type { NameTable } from "../tokens/name-table";
import type { Instance, Layout, Splice } from "./layout";

export interface NamedSplice extends Splice {
  /** What the use is called as a caller of its macro, as in `DEVICE_ATTR(heat)`. */
  title?: string;
}

export interface PlannedInstance extends Instance<NamedSplice> {
  /** At their real offsets. */
  extras: Extra[];
}

export interface Expansions {
  instances: PlannedInstance[];
  /** Names that the file does not have, and whose change calls for a new expansion of it. */
  needs: Set<string>;
  /** The uses that were given up, by their real offsets. */
  failures: { macro: string; offset: number }[];
  /** The assembler's macros whose calls are all in the expansions. */
  expandedMacros?: Set<string>;
  /** For a grammar: what its generated file calls the functions that every parser has. */
  renamed?: Map<string, string>;
}

export function extrasOf({ instances }: Expansions, layout: Layout | undefined): Extra[] {
  return instances
    .flatMap((instance) =>
      instance.extras.map((extra) => ({
        ...extra,
        offset: layout?.toSpliced(extra.offset, instance) ?? extra.offset,
      })),
    )
    .sort((a, b) => a.offset - b.offset);
}

/** A declaration for each blanked use that has a title. */
export function useRows({ stretches }: Layout<NamedSplice>, names: NameTable): Declaration[] {
  return stretches.flatMap(({ start, length, splice, isExpansion }) =>
    splice?.title && !isExpansion
      ? {
          kind: DeclarationKind.Expansion,
          traits: Trait.Static | Trait.Spliced,
          name: names.internText(splice.title),
          nameOffset: start,
          start,
          codeStart: start,
          end: start + length,
          parent: -1,
          detail: undefined,
        }
      : [],
  );
}
