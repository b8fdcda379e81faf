import { memo } from "../../base/memo";
import { lastAtOrBefore } from "../../base/sorted";
import { Access, type Declaration, DeclarationKind, type FileFacts, Trait } from "../facts";

/** A longer way back to a macro is not looked for. */
const MAX_CIRCLE = 64;

/**
 * The macros of a file that name themselves, be it through others of that file. The preprocessor
 * expands such a name once, and leaves the inner use as it is. `#define stdin stdin` does not count.
 */
export function selfNamingMacros({ declarations, occurrences, names }: FileFacts): Declaration[] {
  const macros = declarations.filter(
    ({ kind, traits }) => kind === DeclarationKind.Macro && !(traits & Trait.Constant),
  );
  const defined = new Set(macros.map(({ name }) => name));
  const named = new Map<number, number[]>();
  const { count, offset, name: nameAt, usage } = occurrences;
  for (const { name, nameOffset, end, detail } of macros) {
    for (let at = lastAtOrBefore(offset, count, nameOffset) + 1; at < count; at++) {
      if (offset[at] >= end) break;
      const isMacro = defined.has(nameAt[at]) && (usage[at] & Access.Mask) === Access.Plain;
      if (isMacro && detail?.type?.trim() !== names.text(name)) {
        memo(named, name, () => []).push(nameAt[at]);
      }
    }
  }
  return macros.filter(({ name }) => {
    if (!named.has(name)) return false;
    const reached = new Set(named.get(name));
    for (const each of reached) {
      if (each === name || reached.size > MAX_CIRCLE) break;
      for (const next of named.get(each) ?? []) reached.add(next);
    }
    return reached.has(name);
  });
}
