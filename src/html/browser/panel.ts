/** The side panel. It comes back as it was on the next page, so that a tree can be walked. */
import type { Key } from "../shared/facts";
import { CallTree, type TreeState } from "./call-tree";
import { button, element, failureNote, isNarrow, note } from "./dom";
import { recall, remember } from "./memory";
import { outlineOf } from "./outline";
import { TOP } from "./site";
import type { Direction, SymbolStore } from "./symbol-store";

type Tab = "outline" | Direction;

interface PanelState {
  isOpen: boolean;
  tab: Tab;
  trees?: Record<Direction, TreeState>;
  scroll?: number;
}

const TABS: [Tab, string][] = [
  ["outline", "Outline"],
  ["callers", "Callers"],
  ["callees", "Callees"],
];
const MEMORY = `panel ${TOP}`;

export class Panel {
  readonly toggle = button(
    "Panel",
    () => this.show(this.state.tab, !this.state.isOpen),
    "Outline and call trees",
  );
  private readonly body = element("div", { className: "ct-panel-body" });
  private readonly tabs = TABS.map(([tab, text]) => button(text, () => this.show(tab, true)));
  private readonly box = element(
    "aside",
    { className: "ct-panel", ariaLabel: "Outline and call trees" },
    element(
      "header",
      {},
      ...this.tabs,
      Object.assign(
        button("×", () => this.show(this.state.tab, false)),
        { ariaLabel: "Close the panel" },
      ),
    ),
    this.body,
  );
  private readonly state: PanelState;
  private readonly views = new Map<Tab, Promise<HTMLElement>>();

  constructor(
    private readonly code: HTMLElement,
    readonly store: SymbolStore,
    opensAtFirst: boolean,
  ) {
    this.state = recall("sessionStorage", MEMORY) ?? { isOpen: opensAtFirst, tab: "outline" };
    document.body.append(this.box);
    // On a narrow screen the panel covers the code that a link leads to.
    this.body.addEventListener("click", ({ target }) => {
      if (isNarrow() && (target as Element).closest("a[href]")) this.show(this.state.tab, false);
    });
    addEventListener("pagehide", () =>
      remember("sessionStorage", MEMORY, { ...this.state, scroll: this.body.scrollTop }),
    );
    const { tab, isOpen, scroll = 0 } = this.state;
    this.show(tab, isOpen && !isNarrow(), () => tab !== "outline" && this.body.scrollTo(0, scroll));
  }

  showTree(root: Key, direction: Direction): void {
    this.state.trees = { callers: { root }, callees: { root } };
    this.views.delete("callers");
    this.views.delete("callees");
    this.show(direction, true, () => this.body.querySelector<HTMLElement>(".ct-label")?.focus());
  }

  private show(tab: Tab, isOpen: boolean, onShown?: () => unknown): void {
    Object.assign(this.state, { tab, isOpen });
    this.box.hidden = !isOpen;
    this.toggle.ariaExpanded = `${isOpen}`;
    document.documentElement.classList.toggle("ct-with-panel", isOpen);
    this.tabs.forEach((each, index) => (each.ariaPressed = `${TABS[index][0] === tab}`));
    if (!isOpen) return;
    const view = this.views.get(tab) ?? this.makeView(tab).catch(failureNote);
    this.views.set(tab, view);
    this.body.ariaBusy = "true";
    void view.then((content) => {
      if (this.views.get(this.state.tab) !== view) return;
      if (!content.isConnected) this.body.replaceChildren(content);
      this.body.ariaBusy = "false";
      onShown?.();
    });
  }

  private async makeView(tab: Tab): Promise<HTMLElement> {
    if (tab === "outline") return outlineOf(this.code);
    if (!this.state.trees) return note("Point at a function, and choose Callers or Callees.");
    const tree = new CallTree(this, tab, this.state.trees[tab]);
    await tree.load();
    return tree.element;
  }
}
