/** Which uses a file has, those that its text does not spell included. */
import { DeclarationKind as Kind, Role } from "../../../syntax/facts";
import type { Declared } from "../../files/declared";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";
import { readsByMacros } from "../../resolving/data-uses";

/** Those right in a declaration, whose text has `spelled`. Where the text has a name, that one comes first. */
export function usesIn({ bodies, macroNames }: Graph, inside: Declared, spelled: Use[]): Use[] {
  const uses = bodies.usesRightIn(inside);
  if (!inside.hasCode || !spelled.some(({ name }) => macroNames.mayExpand(inside.file, name))) {
    return uses;
  }
  // What a macro drops or pastes is still a name to the reader.
  const kept = new Set(
    uses.filter(({ made }) => made?.isSpelled !== false).map(({ offset }) => offset),
  );
  const dropped = spelled.filter(({ offset }) => !kept.has(offset));
  return [
    ...uses,
    ...dropped.map((use) => ({ ...use, role: Role.Reference })),
    ...(inside.kind === Kind.Macro
      ? []
      : bodies.expandedVariantsOf(inside).slice(0, 1).flatMap(readsByMacros)),
  ];
}
