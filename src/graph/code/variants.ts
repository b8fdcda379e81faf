/** A body has one variant for each way in which its macros may be defined. */
import { groupBy } from "../../base/group-by";
import { Role } from "../../syntax/facts";
import { isCalling, isValue, type Use } from "../files/use";
import { type Body, keyOf } from "./body";

export function variantsBy(read: (variant: number) => Body | undefined): Body[] {
  const variants: Body[] = [];
  for (let next = read(0); next;) {
    variants.push(next);
    const hasMore: boolean = next.splices.some(({ hasNextVariant }) => hasNextVariant);
    next = hasMore ? read(variants.length) : undefined;
  }
  return variants;
}

/** What is left of the `spelled` uses once macros are expanded, and what those add. With a `name`, only its. */
export function joinUses(spelled: Use[], variants: Body[], name?: string): Use[] {
  const [body] = variants;
  const expanded = expandedIn(variants, name);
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
function expandedIn(variants: Body[], name: string | undefined): Use[] {
  const lists = variants.map(({ expandedUses }) =>
    name === undefined ? expandedUses : expandedUses.filter((use) => use.name === name),
  );
  if (lists.length === 1) return lists[0];
  const keys = lists.map((uses) => new Set(uses.map(keyOf)));
  return lists.flatMap((uses, variant) =>
    uses.flatMap((use) => {
      const key = keyOf(use);
      if (keys.slice(0, variant).some((earlier) => earlier.has(key))) return [];
      const isAgreed = use.made!.doubt === "guess" && keys.every((each) => each.has(key));
      return isAgreed ? { ...use, made: { ...use.made!, doubt: undefined } } : use;
    }),
  );
}
