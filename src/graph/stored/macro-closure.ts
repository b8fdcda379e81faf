import { memo } from "../../base/memo";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import type { Declared } from "../files/declared";
import type { IncludeGraph } from "../files/include-graph";
import { Sight } from "../files/sights";

interface Needs {
  includes: IncludeGraph;
  snapshot: Snapshot;
}

/** A macro whose users are to be read. */
export interface Lead {
  macro: Declared;
  /** The files that may use it. A header may have it from its includer. */
  files: number[];
  /** Takes in a macro whose text uses this one. */
  passTo(outer: Declared): void;
}

/**
 * The macros that hand a name on, and those that use them in turn. A common macro may use one that
 * each source defines for itself, as a prefix for its messages. It then hands the name on only where
 * that definition is seen, and its many other users need not be read.
 */
export class MacroClosure {
  /** For each macro, the files of which a user must see one. Its own file rules nobody out. */
  private readonly origins = new Map<Declared, Set<number>>();
  private readonly pending = new Map<Declared, number[]>();

  constructor(
    private readonly parts: Needs,
    /** Whether a source's code could have the name. */
    private readonly mayHave: (file: number) => boolean,
  ) {}

  add(macro: Declared, origin = macro.file.number): void {
    const known = memo(this.origins, macro, () => new Set<number>());
    if (known.has(origin) || known.has(macro.file.number)) return;
    known.add(origin);
    memo(this.pending, macro, () => []).push(origin);
  }

  has(macro: Declared): boolean {
    return this.origins.has(macro);
  }

  /** A macro comes again if it is reached from another origin. */
  *leads(): Generator<Lead> {
    const { includes, snapshot } = this.parts;
    for (const [macro, origins] of this.pending) {
      this.pending.delete(macro);
      const home = macro.file.number;
      const mayUse = (file: number): boolean =>
        origins.some((origin) => origin === home || includes.sight(file, origin) !== Sight.None) &&
        (includes.isIncluded(file) ||
          (this.mayHave(file) && includes.reach(file, home) !== Sight.None));
      const passTo = (outer: Declared): void => {
        for (const origin of origins) {
          const isImplied = includes.reach(outer.file.number, origin) !== Sight.None;
          this.add(outer, isImplied ? undefined : origin);
        }
      };
      yield { macro, files: snapshot.filesWith(macro.name, Mention.Any).filter(mayUse), passTo };
    }
  }
}
