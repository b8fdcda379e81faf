/**
 * Leads an old address to its symbol. An anchor changes when a signature is edited, and when a later
 * release learns more, such as what a macro makes.
 */
import { fragmentOf, shortened } from "../shared/addresses";
import { MAX_ID_LENGTH } from "./site";

/** A macro's arguments seldom run over more lines. */
const MAX_USE_LINES = 8;

export function followMovedAnchors(code: HTMLElement): void {
  const follow = (): void => {
    const anchor = decoded(location.hash.slice(1));
    const isLost = /^[^\d]/.test(anchor) && !document.getElementById(anchor);
    const heir = isLost && heirOf(code, anchor);
    if (heir) location.replace(fragmentOf(heir.id));
  };
  addEventListener("hashchange", follow);
  follow();
}

/** The surest first: the same name, the use of a macro that it spells, the name in another scope. */
function heirOf(code: HTMLElement, anchor: string): Element | undefined {
  const anchors = [...code.querySelectorAll("a[id]")];
  const { qualified, name, rest } = partsOf(anchor);
  const only = (found: Element[]): Element | undefined =>
    found.length === 1 ? found[0] : undefined;
  const namesakes = anchors.filter(({ id }) => partsOf(id).name === name);
  const sameScope = namesakes.filter(({ id }) => partsOf(id).qualified === qualified);
  const owner = anchors.find(({ id }) => `${partsOf(id).qualified}::${name}` === qualified);
  return (
    document.getElementById(shortened(anchor, MAX_ID_LENGTH)) ??
    only(sameScope) ??
    (rest ? undefined : only(namesakes)) ??
    lineStartingWith(code, name + rest, Number(owner?.parentElement!.id ?? 1)) ??
    sameScope[0] ??
    only(namesakes)
  );
}

/** `use.a::B(c)` has the qualified name `a::B`, the name `B` and the rest `(c)`. */
function partsOf(anchor: string): { qualified: string; name: string; rest: string } {
  const [, scope, name, rest] = /^(?:\w+\.)?((?:(?:[^:(]*|\(\w*\))::)*)(\(\w*\)|[^(]*)(.*)/s.exec(
    anchor,
  )!;
  return { qualified: scope + name, name, rest };
}

function lineStartingWith(code: HTMLElement, text: string, firstLine: number): Element | undefined {
  const squeezed = (spaced: string): string => spaced.replace(/[\s-]/g, "");
  const lines = [...code.children].map((line) => squeezed(line.textContent));
  const wanted = squeezed(text);
  const index = lines.findIndex((line, at) => {
    if (at + 1 < firstLine || !line || !wanted) return false;
    const whole = lines.slice(at, at + MAX_USE_LINES).join("");
    return (
      whole.startsWith(wanted) && (wanted.endsWith(")") || !/\w/.test(line[wanted.length] ?? ""))
    );
  });
  return code.children[index];
}

function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}
