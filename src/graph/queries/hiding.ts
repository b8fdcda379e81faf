import type { EdgeFilter } from "../answers";
import { compilePattern, isRegular, withinTimeLimit } from "./pattern";

export type IsHidden = (names: string[], id: () => string) => boolean;

/** A pattern is a name, a glob such as `pr_*`, or a regular expression. */
export function hiddenBy({ hide = [], hideIds = [] }: EdgeFilter): IsHidden {
  const expressions = hide.filter(isRegular).map((pattern) => {
    const isGlob = /^[\w:/*?-]+$/.test(pattern) || /^\*|^[\w/*-]+\.\w+$/.test(pattern);
    const text = isGlob
      ? pattern.replaceAll(".", "\\.").replaceAll("*", ".*").replaceAll("?", ".")
      : pattern;
    return { pattern, expression: compilePattern(text, "", true) };
  });
  return (names, id) =>
    names.some((name) => hide.includes(name)) ||
    (hideIds.length > 0 && hideIds.includes(id())) ||
    expressions.some(({ pattern, expression }) =>
      withinTimeLimit(pattern, () => names.some((name) => expression.test(name))),
    );
}
