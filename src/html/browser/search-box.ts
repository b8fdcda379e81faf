import { element, failureNote, isNarrow, isShortcut, note, span } from "./dom";
import { kindLabel, nameLabel } from "./labels";
import { type Match, search } from "./search-index";
import { fileName, hrefOfPage, hrefOfSymbol } from "./site";

/** No symbol's anchor has a space or starts with a hyphen. */
const LIST_ID = "-matches";

export class SearchBox {
  private readonly input = element("input", {
    type: "search",
    role: "combobox",
    placeholder: isNarrow() ? "Search" : "Search symbols and files",
    ariaLabel: "Search symbols and files",
    ariaKeyShortcuts: "/",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: false,
  });
  private readonly list = element("div", {
    className: "ct-matches",
    id: LIST_ID,
    role: "listbox",
    tabIndex: -1,
  });
  readonly element = element(
    "div",
    { className: "ct-search" },
    this.input,
    element("kbd", {}, "/"),
    this.list,
  );
  private options: HTMLElement[] = [];
  private selected = 0;
  private searching = Promise.resolve();

  constructor() {
    const { input, list } = this;
    this.setOpen(false);
    input.setAttribute("aria-controls", LIST_ID);
    input.oninput = input.onfocus = () => void (this.searching = this.update());
    input.onkeydown = (event) => this.onKey(event);
    input.onblur = () => this.setOpen(false);
    // The field keeps the focus, or the list would be gone before the click.
    list.onmousedown = (event) => event.preventDefault();
    list.onclick = () => input.blur();
    document.addEventListener("keydown", (event) => {
      if (event.key !== "/" || !isShortcut(event)) return;
      event.preventDefault();
      input.focus();
      input.select();
    });
  }

  private async update(): Promise<void> {
    const query = this.input.value.trim();
    const isCurrent = (): boolean =>
      query === this.input.value.trim() && document.activeElement === this.input;
    if (!query) return this.setOpen(false);
    try {
      for await (const matches of search(query)) {
        if (!isCurrent()) return;
        if (matches.length > 0) this.show(matches.map(option));
        else this.show([], note("Searching…"));
      }
      if (this.options.length === 0) this.show([], note("No symbol or file has that name."));
    } catch (error) {
      if (isCurrent()) this.show([], failureNote(error));
    }
  }

  private show(options: HTMLElement[], ...others: HTMLElement[]): void {
    this.options = options;
    this.list.replaceChildren(...options, ...others);
    this.setOpen(true);
    this.select(0);
  }

  private setOpen(isOpen: boolean): void {
    this.list.hidden = !isOpen;
    this.input.ariaExpanded = `${isOpen}`;
    if (!isOpen) this.options = [];
  }

  private select(index: number): void {
    this.selected = index;
    this.options.forEach((each, at) => (each.ariaSelected = `${at === index}`));
    this.options[index]?.scrollIntoView({ block: "nearest" });
    this.input.setAttribute("aria-activedescendant", this.options[index]?.id ?? "");
  }

  private onKey(event: KeyboardEvent): void {
    const count = Math.max(1, this.options.length);
    if (event.key === "ArrowDown") this.select((this.selected + 1) % count);
    else if (event.key === "ArrowUp") this.select((this.selected + count - 1) % count);
    // A quick typist's Enter comes before the matches do.
    else if (event.key === "Enter") {
      void this.searching.then(() => this.options[this.selected]?.click());
    } else if (event.key === "Escape") this.input.blur();
    else return;
    event.preventDefault();
  }
}

function option({ page, entry, lines }: Match, index: number): HTMLElement {
  const [, , qualified, kind, signature] = entry ?? ([0, 0, fileName(page), "file"] as const);
  const href = entry ? hrefOfSymbol({ page, qualified, kind, signature }) : hrefOfPage(page, lines);
  return element(
    "a",
    { href, id: `${LIST_ID}-${index}`, role: "option", tabIndex: -1 },
    span("ct-kind", kindLabel(kind)),
    nameLabel(qualified, kind),
    span("ct-signature", lines ? `:${lines}` : signature),
    span("ct-place", page),
  );
}
