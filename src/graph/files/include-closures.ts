import { boundedCache } from "../../base/bounded-cache";
import { memo } from "../../base/memo";
import type { Links } from "../../store/links";
import { Sight, Sights } from "./sights";

/** One `#include`, and all that it brings. */
export interface Included {
  closure: Sights;
  isCertain: boolean;
}

/**
 * All that a place in a file has included. `IncludeGraph.reach` suits one header and many files;
 * this suits one file and many headers, as the lookup of its macros has.
 */
export class IncludeClosures {
  /** Only a file that is included has a place in the tables. For any other, -1. */
  private readonly places: Int32Array;
  private readonly count: number;
  private readonly ofHeaders = boundedCache<number, Sights>(32, ({ size }) => size);

  constructor(private readonly links: Links) {
    this.places = new Int32Array(links.first.length).fill(-1);
    let count = 0;
    const [{ places }, { target }] = [this, links];
    for (let link = 0; link < target.length; link++) {
      if (places[target[link]] < 0) places[target[link]] = count++;
    }
    this.count = count;
  }

  isIncluded(file: number): boolean {
    return this.places[file] >= 0;
  }

  /** By its `#include`s from `from` up to `to`. Those of the command line have the number -1. */
  seenBy(file: number, from: number, to: number): Included[] {
    const { first, target, certain, directive } = this.links;
    const included: Included[] = [];
    for (let link = first[file]; link < first[file + 1]; link++) {
      if (Math.max(-1, directive[link]) < from || directive[link] >= to) continue;
      included.push({ closure: this.ofHeader(target[link]), isCertain: certain[link] === 1 });
    }
    return included;
  }

  sightIn(included: Included[], file: number): Sight {
    const place = this.places[file];
    let best = Sight.None;
    for (let at = 0; at < included.length && place >= 0; at++) {
      const sight = included[at].closure.of(place);
      if (sight === Sight.Certain && included[at].isCertain) return sight;
      if (sight !== Sight.None) best = Sight.Possible;
    }
    return best;
  }

  private ofHeader(header: number): Sights {
    return memo(this.ofHeaders, header, () => {
      const { places, links } = this;
      const { first, target, certain } = links;
      const seen = new Sights(this.count);
      seen.set(places[header], Sight.Certain);
      const pending = [header];
      for (const from of pending) {
        const own = seen.of(places[from]);
        for (let link = first[from]; link < first[from + 1]; link++) {
          const level = certain[link] ? own : Sight.Possible;
          if (seen.of(places[target[link]]) >= level) continue;
          const known = this.ofHeaders.peek(target[link]);
          if (known) seen.addAll(known, level);
          else pending.push(target[link]);
          seen.set(places[target[link]], level);
        }
      }
      return seen;
    });
  }
}
