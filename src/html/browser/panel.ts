/** The side panel. It comes back as it was on the next page, so that a tree can be walked. */
import type { Key } from "../shared/facts";
import { CallTree, type TreeState } from "./call-tree";
import { button, element, failureNote, isNarrow, note } from "./dom";
import { recall, remember } from "./memory";
import { Outline } from "./outline";
import { TOP } from "./site";
import type { SymbolStore } from "./symbol-store";
import { addressOfTree, dropTreeFromAddress, treeInAddress } from "./tree-address";
import { type Direction, TREE_KINDS, treesOf } from "./tree-kinds";

type Tab = "outline" | Direction;

interface PanelState {
  isOpen: boolean;
  tab: Tab;
  /** Those of one symbol. Each is a tab. */
  trees?: Partial<Record<Direction, TreeState>>;
  scroll?: number;
}

const MEMORY = `panel ${TOP}`;
const COPIED_MS = 1500;

export class Panel {
  readonly toggle = button(
    "Panel",
    () => this.show(this.state.tab, !this.state.isOpen),
    "Outline and trees",
  );
  private readonly body = element("div", { className: "ct-panel-body" });
  private readonly tabs = element("nav");
  private readonly link = button("Link", () => this.linkToTree(), "Copy the address of this tree");
  private readonly box = element(
    "aside",
    { className: "ct-panel", ariaLabel: "Outline and trees" },
    element(
      "header",
      {},
      this.tabs,
      this.link,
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
    const linked = treeInAddress();
    if (linked) {
      void this.openTrees(...linked);
      return;
    }
    const { tab, isOpen, scroll = 0 } = this.state;
    this.makeTabs();
    this.show(tab, isOpen && !isNarrow(), () => tab !== "outline" && this.body.scrollTo(0, scroll));
  }

  /** If the symbol has no such tree, that of its users, or else its first. */
  showTree(key: Key, direction: Direction): Promise<void> {
    dropTreeFromAddress();
    return this.openTrees(direction, { root: key });
  }

  private async openTrees(wanted: Direction, tree: TreeState): Promise<void> {
    // The tree itself says what has gone wrong.
    const roots = await treesOf(this.store, tree.root).catch(() => new Map<Direction, Key>());
    if (roots.size === 0) roots.set(wanted, tree.root);
    const [direction] = [wanted, "users" as const, ...roots.keys()].filter((each) =>
      roots.has(each),
    );
    this.state.trees = Object.fromEntries(
      [...roots].map(([each, root]) => [each, each === wanted ? { ...tree, root } : { root }]),
    );
    for (const tab of this.views.keys()) if (tab !== "outline") this.views.delete(tab);
    this.makeTabs();
    this.show(direction, true, () => this.body.querySelector<HTMLElement>(".ct-label")?.focus());
  }

  private makeTabs(): void {
    const trees = Object.keys(this.state.trees ?? { callers: 0, callees: 0 }) as Direction[];
    const tabs = (["outline", ...trees] as const).map((tab) => {
      const title = tab === "outline" ? "Outline" : TREE_KINDS[tab].title;
      return Object.assign(
        button(title, () => this.show(tab, true)),
        { value: tab },
      );
    });
    this.tabs.replaceChildren(...tabs);
  }

  private linkToTree(): void {
    const direction = this.state.tab as Direction;
    const address = addressOfTree(direction, this.state.trees![direction]!);
    history.replaceState(null, "", address);
    const sayCopied = (): void => {
      this.link.textContent = "Copied";
      setTimeout(() => (this.link.textContent = "Link"), COPIED_MS);
    };
    // Where the clipboard is refused, the address bar still has it.
    navigator.clipboard?.writeText(address).then(sayCopied, () => {});
  }

  private show(tab: Tab, isOpen: boolean, onShown?: () => unknown): void {
    Object.assign(this.state, { tab, isOpen });
    this.box.hidden = !isOpen;
    this.link.hidden = tab === "outline" || !this.state.trees;
    this.toggle.ariaExpanded = `${isOpen}`;
    document.documentElement.classList.toggle("ct-with-panel", isOpen);
    for (const each of this.tabs.querySelectorAll("button")) {
      each.ariaPressed = `${each.value === tab}`;
    }
    if (!isOpen) return;
    const view = this.views.get(tab) ?? this.makeView(tab).catch(failureNote);
    this.views.set(tab, view);
    this.body.ariaBusy = "true";
    void view.then((content) => {
      if (this.views.get(this.state.tab) !== view) return;
      if (!content.isConnected) {
        this.body.replaceChildren(content);
        this.body.scrollTop = 0;
      }
      this.body.ariaBusy = "false";
      onShown?.();
    });
  }

  private async makeView(tab: Tab): Promise<HTMLElement> {
    if (tab === "outline") return new Outline(this.code).element;
    const state = this.state.trees?.[tab];
    if (!state) return note("Point at a function, and choose Callers or Callees.");
    const tree = new CallTree(this, tab, state);
    await tree.load();
    return tree.element;
  }
}
