/** Finds the files whose paths end as an operand does. */
import type { Pacer } from "../../base/pacer";
import type { Operand } from "./operand";

export class PathEnds {
  private readonly byName = new Map<string, string[]>();
  private readonly answers = new Map<Operand, string[]>();

  static async of(paths: string[], pacer: Pacer): Promise<PathEnds> {
    const ends = new PathEnds();
    for (const path of paths) {
      const name = path.slice(path.lastIndexOf("/") + 1).toLowerCase();
      const sameName = ends.byName.get(name);
      if (sameName) sameName.push(path);
      else ends.byName.set(name, [path]);
      if (pacer.due) await pacer.pause();
    }
    return ends;
  }

  /** Sorted. */
  matching(operand: Operand): string[] {
    let paths = this.answers.get(operand);
    if (!paths) this.answers.set(operand, (paths = this.search(operand)));
    return paths;
  }

  private search({ parts }: Operand): string[] {
    // What comes before a `..` depends on an include folder that is not known.
    const tail = parts.slice(parts.lastIndexOf("..") + 1).filter((part) => part && part !== ".");
    const end = `/${tail.join("/")}`;
    const sameName = (this.byName.get(tail.at(-1)?.toLowerCase() ?? "") ?? []).sort();
    const exact = sameName.filter((path) => `/${path}`.endsWith(end));
    if (exact.length > 0) return exact;
    // Code written on Windows or macOS often spells a name in another case.
    return sameName.filter((path) => `/${path}`.toLowerCase().endsWith(end.toLowerCase()));
  }
}
