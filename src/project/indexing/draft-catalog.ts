import type { CatalogEntry } from "../../store/catalog";
import type { Store } from "../../store/store";

/** A save looks for one path, and a search finds it sooner than a table is made. */
const MAX_SEARCHES = 8;

/** The catalog as it will be once all of an update is written. */
export class DraftCatalog {
  readonly entries: (CatalogEntry | undefined)[];
  private readonly newIncludes = new Map<number, string>();
  private table?: { numbers: Map<string, number>; free: number[] };
  private latest = 0;
  private searches = 0;

  constructor(private readonly store: Pick<Store, "snapshot">) {
    this.entries = [...store.snapshot.catalog];
  }

  numberOf(path: string): number | undefined {
    if (this.entries[this.latest]?.path === path) return this.latest;
    if (this.table || ++this.searches > MAX_SEARCHES) return this.tabulate().numbers.get(path);
    const number = this.entries.findIndex((entry) => entry?.path === path);
    this.latest = Math.max(0, number);
    return number < 0 ? undefined : number;
  }

  /** A new file gets its number now, and its entry when it has been parsed. */
  assignNumber(path: string): number {
    const known = this.numberOf(path);
    if (known !== undefined) return known;
    const { numbers, free } = this.tabulate();
    const number = free.pop() ?? this.entries.push(undefined) - 1;
    numbers.set(path, number);
    return number;
  }

  /** Its `#include` operands, a line each. */
  includesOf(number: number): string {
    return this.newIncludes.get(number) ?? this.store.snapshot.includesOf(number);
  }

  put(number: number, entry: CatalogEntry, includes: string): void {
    this.entries[number] = entry;
    this.newIncludes.set(number, includes);
  }

  remove(number: number): void {
    this.tabulate().numbers.delete(this.entries[number]!.path);
    this.entries[number] = undefined;
  }

  private tabulate(): NonNullable<DraftCatalog["table"]> {
    if (this.table) return this.table;
    const [numbers, free] = [new Map<string, number>(), [] as number[]];
    this.entries.forEach((entry, number) => {
      if (entry) numbers.set(entry.path, number);
      else free.push(number);
    });
    return (this.table = { numbers, free });
  }
}
