/** Works out from a project's layout where an `#include` leads, when no include folder says. */
import { memo } from "../../base/memo";
import type { Context } from "../context";
import { isAbsoluteAnywhere } from "../disk/disk";
import { Folder } from "../disk/folder";
import type { ArchitectureHeaders } from "./architecture-headers";
import type { Operand } from "./operand";
import type { PathEnds } from "./path-ends";
import { Subprojects } from "./subprojects";

export interface Guess {
  files: string[];
  certain: boolean;
}

/** Folders that are commonly on the include path of everything beside them. */
const INCLUDE_FOLDERS = ["include", "inc", "includes", "Include", "Inc", "src", "source"];

const MAX_GUESSES = 32;
const NOTHING: Guess = { files: [], certain: true };

export class Guesser {
  private others?: PathEnds;
  private readonly subprojects = new Subprojects();
  private readonly bases = new Map<Folder, Folder[]>();
  private readonly angled = new Map<Folder, Folder[]>();
  private readonly guesses = new Map<Folder, Map<Operand, Guess>>();

  constructor(
    private readonly context: Context,
    private readonly chosen: PathEnds,
    private readonly headers?: ArchitectureHeaders,
  ) {}

  /** Supplies the whole tree, for the guesses that returned undefined. */
  widen(tree: PathEnds): void {
    this.others = tree;
  }

  /** Undefined if no chosen file fits and `widen` has not been called yet. */
  guess(operand: Operand, includer: string, folder: Folder): Guess | undefined {
    let known = this.guesses.get(folder);
    if (!known) this.guesses.set(folder, (known = new Map()));
    const guess = known.get(operand) ?? this.work(operand, folder);
    if (guess) known.set(operand, guess);
    // A `time.h` that includes <time.h> means another one.
    return guess?.files.includes(includer) ? this.work(operand, folder, includer) : guess;
  }

  private work(operand: Operand, folder: Folder, except?: string): Guess | undefined {
    const architecture = this.headers?.architecture;
    for (const base of operand.quoted ? this.basesAbove(folder) : this.angledBases(folder)) {
      const file = base.walk(operand.parts);
      if (typeof file !== "string" || file === except) continue;
      // Shared code names another architecture's file only under an `#if` for that one.
      if (architecture?.isForeign(file) && !architecture.isForeign(folder.pathOf(""))) continue;
      return { files: [file], certain: !operand.next };
    }

    if (this.headers?.answersFor(operand) && except === undefined) {
      const generic = this.headers.findGeneric(operand, this.basesAbove(folder));
      return generic ? { files: [generic], certain: true } : NOTHING;
    }

    // A bare <name.h> is more often the system's than the one that a project has somewhere.
    const isBare = !operand.quoted && operand.parts.length === 1;
    const mayFit = (file: string): boolean =>
      file !== except && !this.subprojects.hides(file, folder);
    const fits = this.chosen.matching(operand).filter(mayFit);
    if (fits.length === 1) return { files: fits, certain: !isBare && !operand.next };
    if (fits.length > 1) return chooseAmong(fits, operand, folder);
    if (isBare || except !== undefined) return NOTHING;

    // A file that the user did not choose is brought in only by a name that fits it alone.
    const others = this.others?.matching(operand).filter(mayFit);
    return others && (others.length === 1 ? { files: others, certain: true } : NOTHING);
  }

  /** The folder and those above it, each followed by its include folders, the deepest first. */
  private basesAbove(folder: Folder): Folder[] {
    let bases = this.bases.get(folder);
    if (!bases) {
      const { parent } = folder;
      const isTop = folder === this.context.disk.root || this.isBeyondReach(parent);
      const built = isTop && this.headers ? this.basesAt(this.headers.buildFolder) : [];
      bases = [...new Set([...this.basesAt(folder), ...(isTop ? built : this.basesAbove(parent))])];
      this.bases.set(folder, bases);
    }
    return bases;
  }

  /** From `include/uapi/net/` or `arch/x86/net/`, `<net/b.h>` is `include/net/b.h` if there is one. */
  private angledBases(folder: Folder): Folder[] {
    return memo(this.angled, folder, () => {
      const bases = this.basesAbove(folder);
      const isNested = (base: Folder): boolean =>
        this.headers?.architecture.folders.includes(base) ||
        bases.some(({ path }) => /(^|\/)include$/.test(path) && base.path.startsWith(`${path}/`));
      return [...bases.filter((base) => !isNested(base)), ...bases.filter(isNested)];
    });
  }

  private basesAt(folder: Folder): Folder[] {
    const inside = INCLUDE_FOLDERS.map((name) => folder.child(name));
    return [
      ...(this.headers?.includeFoldersBelow(folder) ?? []),
      folder,
      ...inside.filter((found) => found instanceof Folder),
    ];
  }

  /** A file outside the root belongs to some other project, which is not the whole disk. */
  private isBeyondReach(folder: Folder): boolean {
    return isAbsoluteAnywhere(folder.path) && folder.parent.parent === folder.parent;
  }
}

function chooseAmong(fits: string[], operand: Operand, folder: Folder): Guess {
  const here = folder.pathOf("");
  const ranked = fits
    .map((file) => ({ file, shared: sharedFolders(file, here) }))
    .sort((a, b) => b.shared - a.shared);

  // `<net/if.h>` may be `include/public/net/if.h`, deeper in an include folder above the includer.
  if (operand.parts.length > 1 && !operand.parts.includes("..") && !operand.next) {
    const near = ranked.filter(({ file }) => {
      const base = `/${file}`.slice(0, -operand.name.length);
      const include = base.lastIndexOf("/include/");
      return include >= 0 && here.startsWith(file.slice(0, include));
    });
    if (near.length > 0 && near[0].shared !== near[1]?.shared) {
      return { files: [near[0].file], certain: true };
    }
  }
  return { files: ranked.slice(0, MAX_GUESSES).map(({ file }) => file), certain: false };
}

/** How many leading folders two paths have in common. */
function sharedFolders(a: string, b: string): number {
  let count = 0;
  for (let at = 0; at < a.length && a[at] === b[at]; at++) if (a[at] === "/") count++;
  return count;
}
