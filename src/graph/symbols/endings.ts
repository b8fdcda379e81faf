import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Ending } from "../answers";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { Overriding } from "../meanings/overriding";
import { titleOf } from "./made-symbols";

export interface EndingNeeds {
  overriding: Overriding;
}

const ENTRY_POINTS = /^(?:w?main|_tmain|w?WinMain|DllMain|_start|LLVMFuzzerTestOneInput)$/;

/** Why something that has no callers runs all the same, if that is known. */
export function endingOf({ overriding }: EndingNeeds, node: Node): Ending | undefined {
  if (node instanceof Slot || node.isExternal) return undefined;
  const { first } = node;
  if (node.kind === Kind.Variable) return first.hasCode ? "table" : undefined;
  if (node.kind !== Kind.Function) return undefined;
  const isTest =
    node.has(Trait.MacroHeaded) || (first.file.isExpanded(first.nameOffset) && titleOf(first));
  if (isTest || (!node.isMember && ENTRY_POINTS.test(node.name))) return "entry";
  return overriding.overridesOutside(node) ? "override" : undefined;
}
