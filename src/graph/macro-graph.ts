import type { Snapshot } from "../store/snapshot";
import { Conditions } from "./files/conditions";
import { Files } from "./files/files";
import { IncludeGraph } from "./files/include-graph";
import { SourceTexts } from "./files/source-texts";
import type { Tally } from "./files/tally";
import { MacroNames } from "./macros/macro-names";
import { MacroTable } from "./macros/macro-table";

/** The parts of a graph that know files and macros. The indexer's second pass needs no more. */
export class MacroGraph {
  readonly tally: Tally = { remembered: 0 };
  readonly texts: SourceTexts;
  readonly files: Files;
  readonly conditions: Conditions;
  readonly macroNames: MacroNames = new MacroNames(this);
  readonly macros: MacroTable = new MacroTable(this);
  private knownIncludes?: IncludeGraph;

  constructor(
    readonly root: string,
    readonly snapshot: Snapshot,
  ) {
    this.texts = new SourceTexts(root, snapshot);
    this.files = new Files(root, snapshot, this.tally);
    this.conditions = new Conditions(snapshot);
  }

  get includes(): IncludeGraph {
    return (this.knownIncludes ??= IncludeGraph.of(this.snapshot.links()));
  }
}
