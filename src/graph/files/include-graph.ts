import { boundedCache } from "../../base/bounded-cache";
import { memo } from "../../base/memo";
import type { Links } from "../../store/links";
import { IncludeClosures } from "./include-closures";
import { noteRead, sightQuestion } from "./reads";
import { Sight, Sights } from "./sights";

export interface IncludeEdge {
  from: number;
  to: number;
  directive: number;
  certain: boolean;
}

/** Some links, by their targets: where each file's start, and their sources and indexes. */
interface Reversed {
  first: Int32Array;
  source: Int32Array;
  link: Int32Array;
}

const MAX_INCLUDERS_TRIED = 400;

/** Which files include which. Files are given by their numbers. */
export class IncludeGraph {
  private static readonly known = new WeakMap<Links, IncludeGraph>();
  private knownClosures?: IncludeClosures;
  /** By a file: who has last asked for it, and the answer. Rival definitions share their headers. */
  private latest?: Int32Array;
  private allReversed?: Reversed;
  private headersReversed?: Reversed;
  /** By a header: how each other header reaches it. A source reaches it through one of those. */
  private readonly reachers = boundedCache<number, Sights>(64, ({ size }) => size);
  private readonly neighbours = boundedCache<number, Sights>(16, ({ size }) => size);

  private constructor(readonly links: Links) {}

  /** What it has found lasts as long as the links do, which most edits leave alone. */
  static of(links: Links): IncludeGraph {
    return memo(IncludeGraph.known, links, () => new IncludeGraph(links));
  }

  get closures(): IncludeClosures {
    return (this.knownClosures ??= new IncludeClosures(this.links));
  }

  /** Whether `from` is or includes `file`: `Certain`, `Possible` or `None`. */
  reach(from: number, file: number): Sight {
    if (from === file) return Sight.Certain;
    const latest = (this.latest ??= new Int32Array(this.links.first.length).fill(-1));
    if (latest[file] >> 2 === from) return latest[file] & 3;
    const sight = this.search(from, file);
    latest[file] = (from << 2) | sight;
    return sight;
  }

  private search(from: number, file: number): Sight {
    const { first, target, certain } = this.links;
    const [start, end] = [first[from], first[from + 1]];
    for (let link = start; link < end; link++) {
      if (target[link] === file && certain[link]) return Sight.Certain;
    }
    if (!this.isIncluded(file)) return Sight.None;
    const reachers = this.reachersOf(file);
    let best = Sight.None;
    for (let link = start; link < end && best !== Sight.Certain; link++) {
      const sight = reachers.of(target[link]);
      if (sight > best) best = certain[link] ? sight : Sight.Possible;
    }
    return best;
  }

  sight(from: number, file: number): Sight {
    const reach = this.reach(from, file);
    if (reach !== Sight.None || !this.isIncluded(from)) return reach;
    const isSeen = this.haveCommonIncluder(from, file);
    noteRead(sightQuestion(from, file, isSeen));
    return isSeen ? Sight.Beside : Sight.None;
  }

  /** Most pairs are settled among the nearest includers of one, with no flood of the whole graph. */
  private haveCommonIncluder(header: number, file: number): boolean {
    if (!this.isIncluded(file)) return this.reach(file, header) !== Sight.None;
    const neighbours = this.neighbours.get(file);
    const nearby = neighbours
      ? undefined
      : (this.includerReaching(header, file) ?? this.includerReaching(file, header));
    return nearby ?? (neighbours ?? this.neighboursOf(file)).of(header) !== Sight.None;
  }

  /** Whether `file`, or some file that includes it, reaches `other`. Undefined if there are too many to try. */
  private includerReaching(file: number, other: number): boolean | undefined {
    const { first, source } = this.reversed;
    const reached = new Set([file]);
    for (const each of reached) {
      if (this.reach(each, other) !== Sight.None) return true;
      if (reached.size + first[each + 1] - first[each] > MAX_INCLUDERS_TRIED) return undefined;
      for (let at = first[each]; at < first[each + 1]; at++) reached.add(source[at]);
    }
    return false;
  }

  isIncluded(file: number): boolean {
    return this.closures.isIncluded(file);
  }

  includesOf(from: number): IncludeEdge[] {
    const { first } = this.links;
    const edges: IncludeEdge[] = [];
    for (let link = first[from]; link < first[from + 1]; link++) edges.push(this.edge(from, link));
    return edges;
  }

  includersOf(file: number): IncludeEdge[] {
    const { first, source, link } = this.reversed;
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

  private get reversed(): Reversed {
    return (this.allReversed ??= reverse(this.links, () => true));
  }

  private reachersOf(file: number): Sights {
    let sights = this.reachers.get(file);
    if (sights) return sights;
    this.headersReversed ??= reverse(this.links, (from) => this.isIncluded(from));
    this.reachers.set(file, (sights = this.floodUp(file, this.headersReversed).sights));
    return sights;
  }

  /** All that includes a file, and all that those include. */
  private neighboursOf(file: number): Sights {
    return memo(this.neighbours, file, () => {
      const { first, target } = this.links;
      const { sights, reached } = this.floodUp(file, this.reversed);
      for (const from of reached) {
        for (let link = first[from]; link < first[from + 1]; link++) {
          if (sights.of(target[link]) !== Sight.None) continue;
          sights.set(target[link], Sight.Beside);
          reached.push(target[link]);
        }
      }
      return sights;
    });
  }

  /** Marks what leads to a file: as `Certain` over certain links alone, else as `Possible`. */
  private floodUp(
    file: number,
    { first, source, link }: Reversed,
  ): { sights: Sights; reached: number[] } {
    const { certain } = this.links;
    const sights = new Sights(first.length);
    const reached = [file];
    const doubtful: number[] = [];
    sights.set(file, Sight.Certain);
    const spread = (from: number, level: Sight): void => {
      for (let index = from; index < reached.length; index++) {
        for (let at = first[reached[index]], end = first[reached[index] + 1]; at < end; at++) {
          if (sights.of(source[at]) !== Sight.None) continue;
          if (level === Sight.Certain && !certain[link[at]]) {
            doubtful.push(source[at]);
            continue;
          }
          sights.set(source[at], level);
          reached.push(source[at]);
        }
      }
    };
    spread(0, Sight.Certain);
    const sure = reached.length;
    for (const each of doubtful) {
      if (sights.of(each) === Sight.None) reached.push(each);
      if (sights.of(each) === Sight.None) sights.set(each, Sight.Possible);
    }
    spread(sure, Sight.Possible);
    return { sights, reached };
  }
}

function reverse({ first: firstLink, target }: Links, isKept: (from: number) => boolean): Reversed {
  const files = firstLink.length - 1;
  const first = new Int32Array(files + 2);
  for (let from = 0; from < files; from++) {
    if (!isKept(from)) continue;
    for (let link = firstLink[from]; link < firstLink[from + 1]; link++) first[target[link] + 2]++;
  }
  for (let file = 2; file < first.length; file++) first[file] += first[file - 1];
  const [source, links] = [new Int32Array(target.length), new Int32Array(target.length)];
  for (let from = 0; from < files; from++) {
    if (!isKept(from)) continue;
    for (let link = firstLink[from]; link < firstLink[from + 1]; link++) {
      const at = first[target[link] + 1]++;
      source[at] = from;
      links[at] = link;
    }
  }
  return { first, source, link: links };
}
