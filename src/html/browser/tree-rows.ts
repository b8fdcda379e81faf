/** The children of a row in each kind of tree, as the editor has them. It also runs outside a page. */
import { groupBy } from "../../base/group-by";
import { compareText } from "../../base/sorted";
import { ACCESSES, type DataAccess, EDGE_ORDER, type EdgeKind } from "../../graph/answers";
import type { Key } from "../shared/facts";
import { PassedAddress } from "./passed-address";
import {
  compareSites,
  keyOfFile,
  type Site,
  type SymbolRecord,
  type SymbolStore,
  type Use,
} from "./symbol-store";

export type Direction = "callers" | "callees" | "users" | "derived" | "bases";

/** All the edges of one kind to one symbol. A root has only its key. */
export interface Row {
  key: Key;
  edge?: EdgeKind;
  sites: Site[];
  /** For a caller through pointers: the slots. */
  through?: Key[];
  /** For a user: the most that any of its sites does. */
  access?: DataAccess;
  /** For a caller: the address that it calls, which only some of its own callers may give it. */
  passed?: PassedAddress;
}

interface Edge {
  key: Key;
  edge: EdgeKind;
  site: Site;
  through?: Key;
}

export class TreeRows {
  constructor(
    private readonly store: SymbolStore,
    private readonly direction: Direction,
  ) {}

  /** `way` runs from the root to the row. */
  async below(way: Row[]): Promise<Row[]> {
    const { direction } = this;
    const row = way.at(-1)!;
    if (direction === "derived" || direction === "bases") return this.relatives(row.key, direction);
    if (direction === "callees") return this.callees(way);
    return direction === "users" && (await this.isData(way))
      ? this.users(row.key)
      : this.callers(row);
  }

  /** It loads no large piece to find out. */
  async mayHaveRows(way: Row[]): Promise<boolean> {
    const isHierarchy = this.direction === "derived" || this.direction === "bases";
    const isLarge = !isHierarchy && (await this.store.facts(way.at(-1)!.key, "apart")).length > 0;
    return isLarge || (await this.below(way)).length > 0;
  }

  private async relatives(key: Key, direction: "derived" | "bases"): Promise<Row[]> {
    const facts = await this.store.facts(key, direction);
    const symbols = await Promise.all(facts.map((fact) => this.store.symbol(fact[2])));
    return facts
      .map(([, , relative, edge], index) => ({
        key: relative,
        edge,
        sites: [],
        name: symbols[index].qualified,
      }))
      .sort((a, b) => compareText(a.name, b.name));
  }

  private async callees(way: Row[]): Promise<Row[]> {
    const { store } = this;
    const calls = await store.calls(way.at(-1)!.key);
    const edges = calls.map((site) => ({ key: site.callee, edge: site.edge!, site }));
    const rows = rowsOf(edges.sort((a, b) => byPlace(a, b) || byKind(a, b)));
    const called = await Promise.all(rows.map((row) => PassedAddress.mayReach(store, way, row)));
    return rows.filter((_, index) => called[index]);
  }

  private async callers({ key, passed }: Row): Promise<Row[]> {
    const edges = await this.callsOf(key);
    const rows = rowsOf(edges.sort((a, b) => byKind(a, b) || byPlace(a, b)));
    const kept = rows.map(async (row): Promise<Row[]> => {
      const isImplied = row.sites.some(({ implicit }) => implicit);
      if (isImplied && !(await this.exists(row.key, [key]))) return [];
      if (!passed) return [{ ...row, passed: await PassedAddress.calledBy(this.store, key, row) }];
      const next = await passed.from(row.key);
      return next === "nothing" ? [] : [{ ...row, passed: next }];
    });
    return (await Promise.all(kept)).flat();
  }

  /** The compiler writes a member only if something calls it. */
  private async exists(key: Key, below: Key[]): Promise<boolean> {
    if (!(await this.store.symbol(key)).unwritten) return true;
    for (const { container } of below.includes(key) ? [] : await this.store.uses(key)) {
      if (container && (await this.exists(container, [...below, key]))) return true;
    }
    return false;
  }

  /** Those by name, and those through each slot that holds it. */
  private async callsOf(key: Key): Promise<Edge[]> {
    const isGuessBySlot = new Map<Key, boolean>();
    for (const [, , slot, guess] of await this.store.facts(key, "held")) {
      isGuessBySlot.set(slot, guess && isGuessBySlot.get(slot) !== false);
    }
    const own = await this.store.slotOf(key);
    if (own) isGuessBySlot.set(own, false);
    const throughPointers = [...isGuessBySlot].map(async ([through, guess]) =>
      (await this.namedCallsOf(through)).map((call): Edge => ({
        ...call,
        through,
        edge: guess ? "guess" : call.edge,
      })),
    );
    return (await Promise.all([this.namedCallsOf(key), ...throughPointers])).flat();
  }

  private async namedCallsOf(key: Key): Promise<Edge[]> {
    return (await this.store.uses(key)).flatMap((site) =>
      site.container && site.edge ? { key: site.container, edge: site.edge, site } : [],
    );
  }

  /** A macro with no parameters has no callers, and hands what it names on to its users. */
  private async isData(way: Row[]): Promise<boolean> {
    const symbol = await this.store.symbol(way.at(-1)!.key);
    return way.length === 1 || (symbol.kind === "macro" && !isFunctionLike(symbol));
  }

  private async users(key: Key): Promise<Row[]> {
    const symbol = await this.store.symbol(key);
    const { kind } = symbol;
    const isStorage = kind === "variable" || kind === "field";
    const uses = (await this.store.uses(key)).filter(
      // A macro within a macro is the outer one's use.
      (use) =>
        !isDeclaring(use) &&
        use.container !== key &&
        !(use.edge && use.isByMacro && kind === "macro"),
    );
    const rankOf = (site: Site): number =>
      isStorage ? ACCESSES.indexOf(accessOf(site)) : ACCESSES.length - 1;
    const edges = uses.map((site): Edge => ({
      key: site.container || keyOfFile(site.page),
      edge: site.guess ? "guess" : isFunctionLike(symbol) ? "macro" : "direct",
      site,
    }));
    const isGuess = ({ edge }: Edge): number => Number(edge === "guess");
    edges.sort((a, b) => isGuess(a) - isGuess(b) || rankOf(a.site) - rankOf(b.site));
    const rows = rowsOf(edges).map(async (row) =>
      isStorage && (await this.isExpanded(row.key))
        ? []
        : { ...row, access: ACCESSES[rankOf(row.sites[0])] },
    );
    return (await Promise.all(rows)).flat();
  }

  /** What such a macro does to a variable is shown where it is used. */
  private async isExpanded(key: Key): Promise<boolean> {
    const { kind } = await this.store.symbol(key);
    return (
      kind === "macro" &&
      (await this.store.uses(key)).some((use) => use.container && !isDeclaring(use))
    );
  }
}

function rowsOf(edges: Edge[]): Row[] {
  return [...groupBy(edges, ({ key, edge }) => key + edge).values()].map((own) => {
    const places = groupBy(own, ({ site }) => `${site.line} ${site.column} ${site.page}`);
    const through = own.every((each) => each.through)
      ? own.map((each) => each.through!)
      : undefined;
    const sites = [...places.values()].map(
      (same) => same.map(({ site }) => site).sort(byPlainness)[0],
    );
    return { key: own[0].key, edge: own[0].edge, sites, through };
  });
}

function byKind(a: Edge, b: Edge): number {
  return EDGE_ORDER[a.edge] - EDGE_ORDER[b.edge];
}

function byPlace(a: Edge, b: Edge): number {
  return compareSites(a.site, b.site);
}

function byPlainness(a: Site, b: Site): number {
  return +a.inactive - +b.inactive || +a.implicit - +b.implicit || +a.isByMacro - +b.isByMacro;
}

function isFunctionLike({ heading = "" }: SymbolRecord): boolean {
  return /^#\s*define\s+\w+\(/.test(heading);
}

function isDeclaring({ kind }: Use): boolean {
  return kind === "definition" || kind === "declaration";
}

function accessOf({ kind, edge }: Site): DataAccess {
  return kind === "assignment" ? "write" : kind === "address" && !edge ? "address" : "read";
}
