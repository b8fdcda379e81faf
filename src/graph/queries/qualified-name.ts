/** Names as users write them: `Get`, `DBImpl::Get`, `::main`, `A::operator()`, `TEST(A,B)`. */
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Node } from "../edges/targets";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { namesMethod, parseMethodTitle } from "../names/method-names";

export function splitName(text: string): { qualifier: string; name: string } {
  const method = parseMethodTitle(text);
  if (method) return { qualifier: method.className, name: method.selector };
  // A selector may have `::` in it.
  const [, className = "", selector] = /^(?:(\w+)::)?(\w[\w:]*:)$/.exec(text) ?? [];
  if (selector) return { qualifier: className, name: selector };
  // The last `::` that is outside brackets and before any `operator`.
  let [cut, depth] = [-1, 0];
  for (const { 0: token, index } of text.matchAll(/::|\boperator(?![a-z\d])|[<>()]/g)) {
    if (token === "operator") break;
    if (token !== "::") depth += token === "<" || token === "(" ? 1 : -1;
    else if (depth === 0) cut = index;
  }
  const name = text.slice(cut < 0 ? 0 : cut + 2);
  // A macro's arguments are kept without spaces, and a scope for cscope has none at all.
  const spelled = name.startsWith("operator")
    ? name.replaceAll(SPACE_STAND_IN, " ")
    : name.replace(/\s+/g, "");
  return { qualifier: text.slice(0, Math.max(0, cut)), name: spelled };
}

const SPACE_STAND_IN = "·";

/** A qualified name as one word. `splitName` and `isNamed` take it back. */
export function withoutSpaces(qualified: string): string {
  return qualified.replaceAll(" ", SPACE_STAND_IN);
}

/** A leading `::` asks for the whole name. */
export function isNamed({ qualified }: Node, text: string, ignoreCase = false): boolean {
  if (parseMethodTitle(qualified)) {
    const fold = (each: string): string => (ignoreCase ? each.toLowerCase() : each);
    return namesMethod(fold(text), fold(qualified));
  }
  const plain = (each: string): string => {
    const word = each.replace(/[\s·]/g, "");
    return ignoreCase ? word.toLowerCase() : word;
  };
  const wanted = plain(text.startsWith("::") ? text : `::${text}`);
  const full = plain(`::${qualified}`);
  return [full, full.replace(/<[^<>]*>(?=::)/g, "")].some((each) =>
    text.startsWith("::") ? each === wanted : each.endsWith(wanted),
  );
}

/** Everything declared by a name, of any kind. */
export function entitiesNamed({ symbols, files }: Graph, text: string): Entity[] {
  const { name } = splitName(text);
  const fields = [
    ...files.with(name, Mention.DeclaresOther, text === name ? () => false : undefined),
  ].flatMap((file) =>
    file
      .named(name)
      .flatMap((declared) => (declared.kind === Kind.Field ? symbols.own(declared) : [])),
  );
  const all = [
    ...symbols.values(name).values(),
    ...symbols.types(name).values(),
    symbols.macros(name),
    fields,
  ].flat();
  return [...new Set(all)].filter(
    (entity) => entity.kind !== Kind.UsingName && isNamed(entity, text),
  );
}
