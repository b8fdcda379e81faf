/** The foldable tree of the panel. A branch is loaded when it is opened. */
import { ENDINGS } from "../../graph/answers";
import { nounOf } from "../../graph/directions";
import type { Key } from "../shared/facts";
import { keyOf } from "../shared/key";
import { appendInPages, button, element, failureNote, note, span } from "./dom";
import { edgeBadge, nameLabel, placeLink, siteBadges } from "./labels";
import { hrefOfPage, hrefOfSymbol } from "./site";
import type { SymbolRecord, SymbolStore } from "./symbol-store";
import { type Direction, type Row, TreeRows } from "./tree-rows";

const ROWS_AT_FIRST = 50;
/** A new tree opens this many levels, as far as it stays this small. */
const FIRST_DEPTH = 3;
const FIRST_ROWS = 30;
const PATH_LENGTH = 6;

export interface TreeState {
  root: Key;
  /** The paths of the open branches. Undefined for a tree that is new. */
  open?: string[];
  /** The path of the row that was followed last. */
  current?: string;
}

interface TreeHost {
  store: SymbolStore;
  showTree(key: Key, direction: Direction): unknown;
}

interface Branch {
  key: Key;
  /** From the root to its own row. */
  way: Row[];
  /** A hash of the way to it from the root, short enough for an address to list many. */
  path: string;
  item: HTMLElement;
  toggle?: HTMLElement;
  children: Branch[];
  loaded?: Promise<void>;
}

/** It keeps `state` up to date. */
export class CallTree {
  readonly element = element("ul", { className: "ct-tree" });
  private readonly open: Set<string>;
  private readonly rows: TreeRows;

  constructor(
    private readonly host: TreeHost,
    private readonly direction: Direction,
    private readonly state: TreeState,
  ) {
    this.open = new Set(state.open);
    this.rows = new TreeRows(host.store, direction);
    this.element.addEventListener("keydown", (event) => this.onKey(event));
  }

  async load(): Promise<void> {
    const isNew = !this.state.open;
    const root = await this.makeBranch({ key: this.state.root, sites: [] });
    this.element.append(root.item);
    if (!root.toggle) root.item.append(note(`No ${nounOf(this.direction)} are known.`));
    if (isNew) await this.openFirstLevels(root);
  }

  private async openFirstLevels(root: Branch): Promise<void> {
    const branches = [root];
    const opened = new Set<Key>();
    for (const branch of branches) {
      const { key, toggle, way } = branch;
      if (!toggle || way.length > FIRST_DEPTH || opened.has(key)) continue;
      if (branch !== root && branches.length >= FIRST_ROWS) return;
      const { length } = await this.rows.below(way);
      if (branch !== root && branches.length + length > FIRST_ROWS) continue;
      opened.add(key);
      await this.setOpen(branch, true);
      branches.push(...branch.children);
    }
  }

  private async makeBranch(neighbour: Row, parent?: Branch): Promise<Branch> {
    const { key } = neighbour;
    const way = [...(parent?.way ?? []), neighbour];
    const { store } = this.host;
    const isRecursive = parent?.way.some((above) => above.key === key) ?? false;
    const [symbol, hasChildren] = await Promise.all([
      store.symbol(key),
      !isRecursive && this.rows.mayHaveRows(way),
    ]);
    const branch: Branch = {
      key,
      way,
      path: keyOf(`${parent?.path} ${key} ${neighbour.edge}`).slice(0, PATH_LENGTH),
      item: element("li"),
      children: [],
    };
    if (hasChildren) {
      branch.toggle = button("", () => void this.setOpen(branch, !this.open.has(branch.path)));
      Object.assign(branch.toggle, {
        className: "ct-toggle",
        ariaExpanded: "false",
        ariaLabel: `${this.direction} of ${symbol.qualified}`,
      });
    }
    const row = element(
      "div",
      { className: "ct-row", ariaCurrent: `${branch.path === this.state.current}` },
      branch.toggle ?? span("ct-leaf"),
      ...this.labels(
        symbol,
        neighbour,
        isRecursive ? "recursive" : hasChildren ? undefined : this.endingOf(symbol),
      ),
    );
    row.addEventListener("click", ({ target }) => {
      if (!(target as Element).closest("a[href]")) return;
      this.element.querySelector("[aria-current=true]")?.removeAttribute("aria-current");
      row.ariaCurrent = "true";
      this.state.current = branch.path;
    });
    branch.item.append(row);
    if (hasChildren && this.open.has(branch.path)) await this.setOpen(branch, true);
    return branch;
  }

  /** The name leads to the definition, and the place to the call. */
  private labels(symbol: SymbolRecord, neighbour: Row, remark: string | undefined): HTMLElement[] {
    const { key, qualified, kind, signature = "", page, line } = symbol;
    const href = hrefOfSymbol(symbol);
    const name = element(
      "a",
      {
        className: "ct-label",
        title: qualified + signature,
        ...(href ? { href } : { tabIndex: 0 }),
      },
      nameLabel(qualified, kind),
    );
    const home = page ? [placeLink(page, line!, href)] : [];
    const { edge, sites, access, through } = neighbour;
    if (!edge) return [name, ...home];

    const badge = edgeBadge(edge);
    if (badge && through) badge.title += `, through ${through}`;
    const reroot = button(
      "",
      () => void this.host.showTree(key, this.direction),
      "Make this the root (r)",
    );
    Object.assign(reroot, {
      className: "ct-reroot",
      tabIndex: -1,
      ariaLabel: "Make this the root",
    });
    return [
      name,
      badge,
      access && span(`ct-badge ct-${access}`, access),
      ...siteBadges(sites),
      remark === undefined
        ? undefined
        : element("span", { className: "ct-badge ct-remark", title: remark }, remark),
      kind === "file" ? undefined : reroot,
      ...(sites.length > 0 ? [placeLink(sites[0].file, sites[0].line)] : home),
      sites.length > 1 ? otherSites(neighbour) : undefined,
    ].filter((label) => label !== undefined);
  }

  private endingOf({ ending }: SymbolRecord): string | undefined {
    const isUpwards = this.direction === "callers" || this.direction === "users";
    return isUpwards && ending ? ENDINGS[ending] : undefined;
  }

  private async setOpen(branch: Branch, isOpen: boolean): Promise<void> {
    branch.toggle!.ariaExpanded = `${isOpen}`;
    branch.item.classList.toggle("ct-open", isOpen);
    if (isOpen) this.open.add(branch.path);
    else this.open.delete(branch.path);
    this.state.open = [...this.open];
    if (isOpen) await (branch.loaded ??= this.loadChildren(branch));
  }

  private async loadChildren(branch: Branch): Promise<void> {
    const list = element("ul");
    try {
      const neighbours = await this.rows.below(branch.way);
      if (neighbours.length === 0) list.append(element("li", {}, note("None.")));
      await appendInPages(
        list,
        [...neighbours.entries()],
        ROWS_AT_FIRST,
        async ([index, neighbour]) => {
          branch.children[index] = await this.makeBranch(neighbour, branch);
          return branch.children[index].item;
        },
      );
    } catch (error) {
      list.append(element("li", {}, failureNote(error)));
      branch.loaded = undefined;
      branch.children = [];
    }
    branch.item.querySelector(":scope > ul")?.remove();
    branch.item.append(list);
  }

  private onKey(event: KeyboardEvent): void {
    const row = (event.target as Element).closest(".ct-row");
    if (!row || event.ctrlKey || event.metaKey || event.altKey) return;
    const rows = [...this.element.querySelectorAll<HTMLElement>(".ct-row")].filter(
      (each) => each.offsetParent,
    );
    const focus = (other?: Element | null): void =>
      other?.querySelector<HTMLElement>(".ct-label")?.focus();
    const toggle = row.querySelector<HTMLElement>(".ct-toggle");
    const isOpen = toggle?.ariaExpanded === "true";
    const at = rows.indexOf(row as HTMLElement);
    if (event.key === "ArrowUp") focus(rows[at - 1]);
    else if (event.key === "ArrowDown" || (event.key === "ArrowRight" && isOpen)) {
      focus(rows[at + 1]);
    } else if (event.key === "ArrowRight" || (event.key === "ArrowLeft" && isOpen)) toggle?.click();
    else if (event.key === "ArrowLeft") focus(row.parentElement!.parentElement!.closest("li"));
    else if (event.key === "r") row.querySelector<HTMLElement>(".ct-reroot")?.click();
    else return;
    event.preventDefault();
  }
}

/** The count of a row's calls, which lists them all when it is pressed. */
function otherSites({ sites }: Row): HTMLElement {
  const links = (): HTMLElement[] =>
    sites.map(({ file: page, line }) =>
      element("a", { className: "ct-place", href: hrefOfPage(page, line), title: page }, `${line}`),
    );
  let list: HTMLElement | undefined;
  const count = button(
    `×${sites.length}`,
    () => {
      list ??= span("ct-sites", ...links());
      if (list.isConnected) list.remove();
      else count.parentElement!.after(list);
      count.ariaExpanded = `${list.isConnected}`;
    },
    "List each call",
  );
  return Object.assign(count, { className: "ct-count", ariaExpanded: "false" });
}
