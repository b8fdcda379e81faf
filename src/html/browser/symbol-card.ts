/** The content of the pop-up. */
import { memo } from "../../base/memo";
import type { UseKind } from "../../graph/answers";
import type { Key } from "../shared/facts";
import { appendInPages, button, element, note, span } from "./dom";
import { edgeBadge, kindLabel, nameLabel, placeLink } from "./labels";
import { fileName, hrefOfPage, hrefOfSymbol } from "./site";
import type { Direction, SymbolRecord, SymbolStore, Use } from "./symbol-store";

const SECTIONS: [UseKind, string][] = [
  ["definition", "Definitions"],
  ["declaration", "Declarations"],
  ["call", "Calls"],
  ["address", "Address taken"],
  ["assignment", "Assignments"],
  ["reference", "References"],
];
const ROWS_AT_FIRST = 8;

export interface CardContext {
  store: SymbolStore;
  showTree(key: Key, direction: Direction): void;
}

export async function symbolCard(context: CardContext, key: Key): Promise<HTMLElement> {
  const { store } = context;
  const [symbol, uses] = await Promise.all([store.symbol(key), store.uses(key)]);
  const { qualified, kind, signature = "", heading, comment, page, url } = symbol;
  const sections = SECTIONS.map(([useKind, title]) => {
    const own = uses.filter((use) => use.kind === useKind);
    const isShownAbove = own.length === 1 && own[0].page === page && own[0].line === symbol.line;
    const isDeclaring = useKind === "definition" || useKind === "declaration";
    return own.length > 0 && !(isDeclaring && isShownAbove) && section(title, own, isDeclaring);
  });
  return element(
    "div",
    { className: "ct-card" },
    element(
      "header",
      {},
      span("ct-kind", kindLabel(kind)),
      nameLabel(qualified, kind),
      homeLink(symbol),
    ),
    (heading ?? signature) &&
      element("pre", { className: "ct-heading" }, heading ?? qualified + signature),
    comment && element("p", { className: "ct-comment" }, reflowed(comment)),
    !page && !url && note("Its declaration is not in this site."),
    await treeButtons(context, symbol),
    ...(await Promise.all(sections)),
  );
}

/** For a member or variable that is called through, the trees that matter are its slot's. */
export async function treeRootOf(store: SymbolStore, key: Key): Promise<Key> {
  return (await store.slotOf(key)) ?? key;
}

/** Joins the lines that were broken only for their length. Lists and examples keep their shape. */
function reflowed(comment: string): string {
  return comment.replace(/(?<=^\S.{54,})\n(?=[a-zA-Z("'`]|\*\w)(?!\w+:\s)/gm, " ");
}

function homeLink(symbol: SymbolRecord): HTMLElement | undefined {
  const href = hrefOfSymbol(symbol);
  if (symbol.page) return placeLink(symbol.page, symbol.line!, href);
  return href ? element("a", { className: "ct-place", href }, "elsewhere ↗") : undefined;
}

async function treeButtons(
  { store, showTree }: CardContext,
  { key, kind }: SymbolRecord,
): Promise<HTMLElement | false> {
  const root = await treeRootOf(store, key);
  const isCallable = root !== key || kind === "function" || kind === "slot";
  const isLinked = async (direction: Direction): Promise<boolean> =>
    (await store.neighbours(root, direction)).length > 0;
  return (
    (isCallable || (await isLinked("callers")) || (await isLinked("callees"))) &&
    element(
      "div",
      { className: "ct-actions" },
      button("Callers", () => showTree(root, "callers"), "Show the tree of callers (<)"),
      button("Callees", () => showTree(root, "callees"), "Show the tree of callees (>)"),
    )
  );
}

async function section(title: string, uses: Use[], isDeclaring: boolean): Promise<HTMLElement> {
  const groups = new Map<string, Use[]>();
  for (const use of uses) {
    memo(groups, [use.page, use.container, use.edge, use.guess].join(), () => []).push(use);
  }
  const list = element("ul");
  await appendInPages(list, [...groups.values()], ROWS_AT_FIRST, (group) =>
    row(group, isDeclaring),
  );
  const count = span("ct-count", uses.length.toLocaleString("en-US"));
  return element("section", {}, element("h2", {}, title, " ", count), list);
}

function row(uses: Use[], isDeclaring: boolean): HTMLElement {
  const [{ page, containerName, edge, guess }] = uses;
  const [first, ...others] = new Set(uses.map(({ line }) => line));
  const label =
    isDeclaring || !containerName
      ? span("ct-name", isDeclaring ? page : fileName(page))
      : nameLabel(containerName, "function");
  const lineLink = (line: number): Node[] => [
    document.createTextNode(" "),
    element("a", { className: "ct-place", href: hrefOfPage(page, line) }, `${line}`),
  ];
  return element(
    "li",
    {},
    element("a", { href: hrefOfPage(page, first), title: containerName }, label),
    edgeBadge(guess ? "guess" : edge === "virtual" || edge === "pointer" ? edge : undefined),
    span("ct-lines", placeLink(page, first), ...others.flatMap(lineLink)),
  );
}
