/** Which uses a file has, those that its text does not spell included. */
import { Access, DeclarationKind as Kind, Role } from "../../../syntax/facts";
import type { Body } from "../../code/body";
import type { Declared } from "../../files/declared";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";
import { SPECIALS } from "../../implied/special-members";
import { classType } from "../../names/type";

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
    ...(inside.kind === Kind.Macro ? [] : readsByMacros(bodies.of(inside))),
  ];
}

/** They make no call, so only the tree of users needs them. */
function readsByMacros(body: Body | undefined): Use[] {
  if (!body?.splices.length) return [];
  return body.code.namesAfter(undefined).flatMap((token) => {
    if (body.code.roleAt(token) !== Role.Reference || !body.spliceAt(token)) return [];
    const use = body.useAt(token);
    return use.made?.isSpelled === false && use.access !== Access.Local ? use : [];
  });
}

/** For a class, they are the calls of the members that the compiler writes. */
export function impliedUsesOf(graph: Graph, declared: Declared): Use[] {
  const { constructors, implied, specials, symbols } = graph;
  if (declared.kind !== Kind.Class) return implied.in(declared);
  const owner = symbols.own(declared);
  if (owner.first !== declared) return [];
  const members = [
    ...constructors.of(classType(owner)),
    ...SPECIALS.flatMap((each) => specials.of(owner, each)),
  ];
  return [...new Set(members)]
    .filter(({ unwritten, scope }) => unwritten && scope === owner)
    .flatMap((member) => implied.madeBy(member));
}
