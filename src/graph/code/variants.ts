/** A body has one variant for each way in which its macros may be defined. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { Role } from "../../syntax/facts";
import { isCalling, isValue, type Use } from "../files/use";
import { type Body } from "./body";

/** What is left of the `spelled` uses once macros are expanded, and what those add. */
export function joinUses(spelled: Use[], variants: Body[]): Use[] {
  const [body] = variants;
  const expanded = expandedIn(variants);
  const copies = groupBy(
    expanded.filter(({ made }) => made!.isSpelled),
    ({ offset }) => offset,
  );
  const kept = spelled.flatMap((use) => {
    const splice =
      use.inArguments || use.offset > body.declared.codeStart
        ? body.spliceAround(use.offset)
        : undefined;
    if (!splice) return use;
    const own = copies.get(use.offset) ?? [];
    const isRun = own.some(
      ({ role, made }) => role !== Role.Unevaluated && made!.doubt !== "inactive",
    );
    if (isRun || (own.length === 0 && splice.consumed.has(use.offset))) return [];
    // The macro drops it. Another definition, which is not the build's, may keep it.
    const doubt = splice.isContested ? undefined : "inactive";
    const matters =
      (isCalling(use) || isValue(use)) && own.every(({ role }) => role === Role.Unevaluated);
    return matters ? { ...use, made: { isSpelled: true, variant: 0, doubt } as const } : [];
  });
  return [...kept, ...expanded.filter(({ role }) => role !== Role.Unevaluated)];
}

/** Those of the first variant, and what the others add. What all of them have is no guess. */
function expandedIn(variants: Body[]): Use[] {
  if (variants.length === 1) return variants[0].expandedUses;
  const added: { use: Use; variants: number }[] = [];
  // By their offsets and names: one entry for each use that the first variant to have it has.
  const known = new Map<number, Map<string, typeof added>>();
  for (const { expandedUses, variant } of variants) {
    const bit = 1 << variant;
    for (const use of expandedUses) {
      const namesakes = memo(
        memo(known, use.offset, () => new Map()),
        use.name,
        () => [],
      );
      let isNew = true;
      for (const each of namesakes) {
        if (!areAlike(each.use, use)) continue;
        each.variants |= bit;
        isNew &&= each.use.made!.variant === variant;
      }
      if (!isNew) continue;
      const entry = { use, variants: bit };
      namesakes.push(entry);
      added.push(entry);
    }
  }
  return added.map(({ use, variants: own }) =>
    use.made!.doubt === "guess" && own === (1 << variants.length) - 1
      ? { ...use, made: { ...use.made!, doubt: undefined } }
      : use,
  );
}

/** Of two with one offset and name. */
function areAlike(a: Use, b: Use): boolean {
  return (
    a.role === b.role && a.access === b.access && a.made!.source?.offset === b.made!.source?.offset
  );
}
