import { boundedCache } from "../../base/bounded-cache";
import { memo } from "../../base/memo";
import type { Links } from "../../store/links";
import type { Snapshot } from "../../store/snapshot";

/** How well one file's declarations are seen from another. */
export const enum Sight {
  None,
  /** Some third file includes both, as with a header that relies on its includer. */
  Beside,
  /** Through an include that is only one of those that fit. */
  Possible,
  Certain,
}

export interface IncludeEdge {
  from: number;
  to: number;
  directive: number;
  certain: boolean;
}

const MAX_FORWARD_SEARCHES = 20;

/** Which files include which. Files are given by their numbers. */
export class IncludeGraph {
  private loaded?: Links;
  /** The links again, by target: where each file's start, and their sources and indexes. */
  private reverse?: { first: Int32Array; source: Int32Array; link: Int32Array };
  private readonly sights = boundedCache<number, Uint8Array>(32, (sights) => sights.length);
  private forward?: { from: number; sights: Uint8Array; reached: number[] };
  /** For each header, how many searches from other files it has caused. */
  private readonly askers = new Map<number, number>();

  constructor(private readonly snapshot: Snapshot) {}

  get links(): Links {
    return (this.loaded ??= this.snapshot.links());
  }

  /** Whether `from` is or includes `file`: `Certain`, `Possible` or `None`. */
  reach(from: number, file: number): Sight {
    if (from === file || this.includesDirectly(from, file)) return Sight.Certain;
    if (!this.isIncluded(file)) return Sight.None;
    // A search from the header serves every file, but may cover the whole project.
    if (!this.sights.has(file) && this.askedSeldom(from, file)) return this.reachOf(from)[file];
    const sight = this.sightsOf(file)[from] ?? Sight.None;
    return sight === Sight.Beside ? Sight.None : sight;
  }

  sight(from: number, file: number): Sight {
    const reach = this.reach(from, file);
    if (reach !== Sight.None || !this.isIncluded(from)) return reach;
    if (!this.isIncluded(file)) return this.reach(file, from) ? Sight.Beside : Sight.None;
    const sights = this.sightsOf(file);
    if (sights[file] !== Sight.Beside) this.markBeside(sights, file);
    return sights[from];
  }

  isIncluded(file: number): boolean {
    const { first } = this.reversed();
    return first[file + 1] > first[file];
  }

  includesOf(from: number): IncludeEdge[] {
    const { first } = this.links;
    const edges: IncludeEdge[] = [];
    for (let link = first[from]; link < first[from + 1]; link++) edges.push(this.edge(from, link));
    return edges;
  }

  includersOf(file: number): IncludeEdge[] {
    const { first, source, link } = this.reversed();
    const edges: IncludeEdge[] = [];
    for (let at = first[file]; at < first[file + 1]; at++) {
      edges.push(this.edge(source[at], link[at]));
    }
    return edges;
  }

  private edge(from: number, link: number): IncludeEdge {
    const { target, directive, certain } = this.links;
    return { from, to: target[link], directive: directive[link], certain: certain[link] === 1 };
  }

  private includesDirectly(from: number, file: number): boolean {
    const { first, target, certain } = this.links;
    for (let link = first[from]; link < first[from + 1]; link++) {
      if (target[link] === file && certain[link]) return true;
    }
    return false;
  }

  /** For every file, how it sees this one. `Beside` is filled in only when it is asked for. */
  private sightsOf(file: number): Uint8Array {
    return memo(this.sights, file, () => {
      const { first, source, link } = this.reversed();
      const sights = new Uint8Array(first.length);
      flood(sights, file, first, source, this.links.certain, link);
      return sights;
    });
  }

  /** How one file sees every other. Good until the next call. */
  private reachOf(from: number): Uint8Array {
    const { first, target, certain } = this.links;
    this.forward ??= { from: -1, sights: new Uint8Array(first.length), reached: [] };
    const { forward } = this;
    if (forward.from !== from) {
      for (const file of forward.reached) forward.sights[file] = Sight.None;
      forward.reached = flood(forward.sights, from, first, target, certain);
      forward.from = from;
    }
    return forward.sights;
  }

  private askedSeldom(from: number, file: number): boolean {
    if (this.forward?.from === from) return true;
    const count = (this.askers.get(file) ?? 0) + 1;
    this.askers.set(file, count);
    return count <= MAX_FORWARD_SEARCHES;
  }

  /** Marks what the includers of `file` include. The file's own entry records that this is done. */
  private markBeside(sights: Uint8Array, file: number): void {
    const { first, target } = this.links;
    const reached: number[] = [];
    sights.forEach((sight, from) => sight !== Sight.None && reached.push(from));
    for (let next = 0; next < reached.length; next++) {
      for (let link = first[reached[next]]; link < first[reached[next] + 1]; link++) {
        if (sights[target[link]] !== Sight.None) continue;
        sights[target[link]] = Sight.Beside;
        reached.push(target[link]);
      }
    }
    sights[file] = Sight.Beside;
  }

  private reversed(): NonNullable<IncludeGraph["reverse"]> {
    if (this.reverse) return this.reverse;
    const { first: firstLink, target } = this.links;
    const first = new Int32Array(firstLink.length + 1);
    for (let link = 0; link < target.length; link++) first[target[link] + 2]++;
    for (let file = 2; file < first.length; file++) first[file] += first[file - 1];
    const [source, link] = [new Int32Array(target.length), new Int32Array(target.length)];
    for (let from = 0, index = 0; from < firstLink.length - 1; from++) {
      for (; index < firstLink[from + 1]; index++) {
        const at = first[target[index] + 1]++;
        source[at] = from;
        link[at] = index;
      }
    }
    return (this.reverse = { first, source, link });
  }
}

/**
 * Marks all that is reached from `start`: as `Certain` over certain links alone, else as `Possible`.
 * File `n`'s neighbours are `next[first[n]]` up to `next[first[n + 1]]`; `link` maps those indexes
 * into `certain`, if they differ.
 */
function flood(
  sights: Uint8Array,
  start: number,
  first: Int32Array,
  next: Int32Array,
  certain: Uint8Array,
  link?: Int32Array,
): number[] {
  const reached = [start];
  sights[start] = Sight.Certain;
  for (const level of [Sight.Certain, Sight.Possible]) {
    for (let index = 0; index < reached.length; index++) {
      for (let at = first[reached[index]], end = first[reached[index] + 1]; at < end; at++) {
        if (sights[next[at]] !== Sight.None) continue;
        if (level === Sight.Certain && !certain[link ? link[at] : at]) continue;
        sights[next[at]] = level;
        reached.push(next[at]);
      }
    }
  }
  return reached;
}
