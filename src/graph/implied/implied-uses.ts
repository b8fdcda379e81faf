import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { Use } from "../files/use";
import type { Constructors } from "../meanings/constructors";
import type { SymbolTable } from "../names/symbol-table";
import { classType } from "../names/type";
import type { ImpliedCalls } from "./implied-calls";
import { type SpecialMembers, SPECIALS } from "./special-members";

export interface ImpliedUseNeeds {
  constructors: Constructors;
  implied: ImpliedCalls;
  specials: SpecialMembers;
  symbols: SymbolTable;
}

/** For a class, they are the calls of the members that the compiler writes. */
export function impliedUsesOf(parts: ImpliedUseNeeds, declared: Declared): Use[] {
  const { constructors, implied, specials, symbols } = parts;
  if (declared.kind !== Kind.Class) return implied.in(declared);
  const owner = symbols.own(declared);
  if (owner.first !== declared) return [];
  const members = [
    ...constructors.of(classType(owner)),
    ...SPECIALS.flatMap((each) => specials.of(owner, each)),
  ];
  return [...new Set(members)]
    .filter(({ unwritten, scope }) => unwritten && scope === owner)
    .flatMap((member) => implied.inUnwritten(member));
}
