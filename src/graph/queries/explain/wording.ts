/** The graph's things in words. */
import { Role } from "../../../syntax/facts";
import type { Remark } from "../../answers";
import type { Node } from "../../edges/targets";
import type { IndexedFile } from "../../files/indexed-file";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";
import type { Type } from "../../names/type";
import { describe } from "../../symbols/describe";

const ROLES: Partial<Record<Role, string>> = {
  [Role.Type]: "type",
  [Role.Value]: "value",
  [Role.Element]: "value in braces",
  [Role.Selector]: "selector",
  [Role.Call]: "call",
  [Role.PossibleCall]: "possible call",
  [Role.Construction]: "construction",
  [Role.Assignment]: "assignment",
  [Role.Declaration]: "declaration",
  [Role.Definition]: "definition",
  [Role.Initialization]: "definition with a value",
  [Role.Unevaluated]: "unevaluated call",
  [Role.MadeCall]: "call by a macro",
  [Role.MadeValue]: "value by a macro",
  [Role.MadeAssignment]: "assignment by a macro",
};

export function roleText({ role }: Pick<Use, "role">): string {
  return ROLES[role] ?? "reference";
}

export function typeText(type: Type): string {
  if (type.kind === "unknown") return "unknown";
  const list = type.arguments.length > 0 ? `<${type.arguments.map(typeText).join(", ")}>` : "";
  const name = type.kind === "function" ? "function" : (type.entity?.qualified ?? type.name) + list;
  const own = `${type.isConst ? "const " : ""}${name}${"*".repeat(type.pointers)}`;
  return [own, ...type.others.map(typeText)].join(" or ");
}

/** `lead` says how the node is joined to the name that is explained. */
export function remarkOn(graph: Graph, node: Node, lead: string, reason?: string): Remark {
  const { kind, qualified, signature = "", file, line, column, inactive } = describe(graph, node);
  return {
    text: `${lead} ${kind === "slot" ? "through" : kind} ${qualified}${signature}${inactive ? " [inactive]" : ""}`,
    place: file === null ? undefined : { file, line: line!, column: column! },
    details: reason ? [{ text: reason }] : [],
  };
}

/** The `#if`s around an offset, outermost first, without an include guard. */
export function conditionsAt({ conditions }: Graph, file: IndexedFile, offset: number): Remark[] {
  const { branches } = file;
  return branches
    .around(offset)
    .filter((branch) => !branches.isIncludeGuard(branch))
    .reverse()
    .map((branch) => ({ text: `under ${branchText(conditions, file, branch)}` }));
}

export function branchText(
  conditions: Graph["conditions"],
  file: IndexedFile,
  branch: number,
): string {
  const { all } = file.branches;
  const { start, test, previous } = all[branch];
  const own =
    previous < 0
      ? `#if ${test}`
      : test === "1"
        ? `the #else of ${all[previous].test}`
        : `#elif ${test}`;
  const state = conditions.isInactive(file, start)
    ? "off"
    : conditions.isCertain(file, start)
      ? "on"
      : "undecided";
  return `${own}, which is ${state}`;
}
