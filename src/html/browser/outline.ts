/** The outline of a file, read from the anchors of its page. */
import { SYMBOL_CLASSES } from "../shared/classes";
import { element, note, span } from "./dom";

const SIGNS = new Map([
  [SYMBOL_CLASSES.function, "f"],
  [SYMBOL_CLASSES.macro, "#"],
  [SYMBOL_CLASSES.class, "T"],
  [SYMBOL_CLASSES.variable, "v"],
  [SYMBOL_CLASSES.field, "·"],
  [SYMBOL_CLASSES.enumerator, "e"],
]);

export function outlineOf(code: HTMLElement): HTMLElement {
  const anchors = [...code.querySelectorAll<HTMLElement>(".def[id], .decl[id]")];
  if (anchors.length === 0) return note("This file declares nothing.");
  const names = anchors.map((anchor) => anchor.dataset.name ?? anchor.textContent);
  const common = commonScope(
    names.filter((_, index) => anchors[index].classList[0] !== SYMBOL_CLASSES.macro),
  );
  const list = element("ul", { className: "ct-outline" });
  /** The types around the entry at hand, each with its `::`. */
  const types: string[] = [];
  anchors.forEach((anchor, index) => {
    const [name, style] = [names[index], anchor.classList[0]];
    while (types.length > 0 && !name.startsWith(types.at(-1)!)) types.pop();
    const scope = types.at(-1) ?? (name.startsWith(common) ? common : "");
    const link = element(
      "a",
      {
        href: anchor.getAttribute("href")?.startsWith("#")
          ? anchor.getAttribute("href")!
          : `#${anchor.parentElement!.id}`,
        title: name,
      },
      span(`ct-sign ${style}`, SIGNS.get(style)),
      span("ct-name", name.slice(scope.length)),
      span("ct-place", anchor.parentElement!.id),
    );
    link.style.setProperty("--depth", `${types.length}`);
    list.append(element("li", {}, link));
    if (style === SYMBOL_CLASSES.class) types.push(`${name}::`);
  });
  return list;
}

/** The namespaces that all names are in, which say nothing of any one. */
function commonScope(names: string[]): string {
  let scope = /^(?:\w+::)*/.exec(names[0] ?? "")![0];
  for (const name of names) while (!name.startsWith(scope)) scope = scope.replace(/\w+::$/, "");
  return scope;
}
