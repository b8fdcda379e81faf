/** The outline of a file, read from the anchors of its page. */
import { fragmentOf } from "../shared/addresses";
import { SYMBOL_CLASSES } from "../shared/classes";
import { element, note, span } from "./dom";
import { Query } from "./query";

const SIGNS = new Map([
  [SYMBOL_CLASSES.function, "f"],
  [SYMBOL_CLASSES.macro, "#"],
  [SYMBOL_CLASSES.class, "T"],
  [SYMBOL_CLASSES.variable, "v"],
  [SYMBOL_CLASSES.field, "·"],
  [SYMBOL_CLASSES.enumerator, "e"],
]);

/** The share of the window's height above the line that is being read. A jump puts its line there. */
const READING_LINE = 0.3;

interface Entry {
  name: string;
  line: HTMLElement;
  item: HTMLElement;
}

export class Outline {
  readonly element = element("div");
  private readonly entries: Entry[];
  private current?: Entry;

  constructor(code: HTMLElement) {
    this.entries = entriesOf(code);
    if (this.entries.length === 0) {
      this.element.append(note("This file declares nothing."));
      return;
    }
    const list = element("ul", { className: "ct-outline" });
    for (const { item } of this.entries) list.append(item);
    this.element.append(this.filterField(), list);
    addEventListener("scroll", () => this.follow(), { passive: true });
    // It tells when the outline comes into sight.
    new ResizeObserver(() => this.follow()).observe(this.element);
  }

  private filterField(): HTMLElement {
    const input = element("input", {
      type: "search",
      className: "ct-filter",
      placeholder: "Filter",
      ariaLabel: "Filter the outline",
      spellcheck: false,
    });
    input.oninput = () => {
      const query = new Query(input.value);
      for (const { name, item } of this.entries) item.hidden = !query.fits(name);
    };
    input.onkeydown = ({ key }) => {
      if (key === "Enter") this.element.querySelector<HTMLElement>("li:not([hidden]) a")?.click();
    };
    return input;
  }

  /** Marks the last entry that starts above the reading line. */
  private follow(): void {
    if (!this.element.offsetParent) return;
    const { entries } = this;
    let [low, high] = [0, entries.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (entries[middle].line.getBoundingClientRect().top <= innerHeight * READING_LINE + 4) {
        low = middle + 1;
      } else high = middle;
    }
    this.current?.item.removeAttribute("aria-current");
    this.current = entries[low - 1];
    this.current?.item.setAttribute("aria-current", "true");
    // Under the pointer, the list must keep still.
    if (this.current && !this.element.matches(":hover")) this.reveal(this.current.item);
  }

  /** Not by `scrollIntoView`, after which Tab would start here and not in the code. */
  private reveal(item: HTMLElement): void {
    const scroller = this.element.parentElement!;
    const { top, height } = scroller.getBoundingClientRect();
    const share = (item.getBoundingClientRect().top - top) / height;
    if (!item.hidden && Math.abs(share - 0.5) > 0.35) scroller.scrollTop += (share - 0.5) * height;
  }
}

function entriesOf(code: HTMLElement): Entry[] {
  const anchors = [...code.querySelectorAll<HTMLElement>(".def[id], .decl[id]")];
  const names = anchors.map((anchor) => anchor.dataset.name ?? anchor.textContent);
  const common = commonScope(
    names.filter((_, index) => anchors[index].classList[0] !== SYMBOL_CLASSES.macro),
  );
  /** The types around the entry at hand, each with its `::`. */
  const types: string[] = [];
  return anchors.map((anchor, index) => {
    const [name, style, line] = [names[index], anchor.classList[0], anchor.parentElement!];
    while (types.length > 0 && !name.startsWith(types.at(-1)!)) types.pop();
    const scope = types.at(-1) ?? (name.startsWith(common) ? common : "");
    const link = element(
      "a",
      {
        href: fragmentOf(anchor.id),
        title: name,
        className: line.matches(".ct-off") ? "ct-off" : "",
      },
      span(`ct-sign ${style}`, SIGNS.get(style)),
      span("ct-name", name.slice(scope.length)),
      span("ct-place", line.id),
    );
    link.style.setProperty("--depth", `${types.length}`);
    if (style === SYMBOL_CLASSES.class) types.push(`${name}::`);
    return {
      name: name.startsWith(common) ? name.slice(common.length) : name,
      line,
      item: element("li", {}, link),
    };
  });
}

/** The namespaces that all names are in, which say nothing of any one. */
function commonScope(names: string[]): string {
  let scope = /^(?:\w+::)*/.exec(names[0] ?? "")![0];
  for (const name of names) while (!name.startsWith(scope)) scope = scope.replace(/\w+::$/, "");
  return scope;
}
