/** The small parts that the pop-up, the panel and the search share. */
import type { EdgeKind, Site, SymbolKind } from "../../graph/answers";
import { SYMBOL_CLASSES } from "../shared/classes";
import type { Page } from "../shared/facts";
import { element, span } from "./dom";
import { fileName, hrefOfPage } from "./site";

const EDGE_MEANINGS: Record<EdgeKind, string> = {
  direct: "Resolved by the language's rules",
  virtual: "A call of a base method that this one overrides",
  pointer: "A call through a pointer that may hold this function",
  address: "The function is passed or stored here",
  macro: "The use of a function-like macro",
  guess: "The name fits, but the receiver or overload is unknown",
};

export function edgeBadge(edge: EdgeKind | undefined): HTMLElement | undefined {
  if (!edge || edge === "direct") return undefined;
  return element("span", { className: `ct-badge ct-${edge}`, title: EDGE_MEANINGS[edge] }, edge);
}

/** What holds for all the sites of a row. */
export function siteBadges(sites: Site[]): HTMLElement[] {
  const marks = [
    ["implicit", "implicit", "The language makes this call, and nothing names it"],
    ["macro", "by macro", "The macro that is used at this place does it"],
    ["inactive", "inactive", "The build turns this place off"],
  ] as const;
  return marks
    .filter(([mark]) => sites.length > 0 && sites.every((site) => site[mark]))
    .map(([, text, title]) => element("span", { className: "ct-badge", title }, text));
}

/** The scope is dimmed, and is the first to be cut when there is no room. */
export function nameLabel(qualified: string, kind: SymbolKind): HTMLElement {
  const scope = /^(?:(?![-+]\[)[^:]*::)*/.exec(qualified)![0];
  return span(
    "ct-name",
    scope && span("ct-scope", scope),
    span(SYMBOL_CLASSES[kind], qualified.slice(scope.length)),
  );
}

/** Where there is no room, the file's name is cut, and never the line's number. */
export function placeLink(page: Page, line: number, href = hrefOfPage(page, line)): HTMLElement {
  return element(
    "a",
    { className: "ct-place", href, title: page },
    span("ct-file", fileName(page)),
    `:${line}`,
  );
}

/** A slot is called a pointer everywhere that users read. */
export function kindLabel(kind: SymbolKind): string {
  return kind === "slot" ? "pointer" : kind === "class" ? "type" : kind;
}
