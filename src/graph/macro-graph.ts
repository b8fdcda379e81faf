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
  texts: SourceTexts;
  readonly files: Files;
  conditions: Conditions;
  readonly macroNames: MacroNames = new MacroNames(this);
  readonly macros: MacroTable = new MacroTable(this);
  private knownIncludes?: IncludeGraph;

  constructor(
    readonly root: string,
    public snapshot: Snapshot,
  ) {
    this.texts = new SourceTexts(root, snapshot);
    this.files = new Files(root, snapshot, this.tally);
    this.conditions = new Conditions(snapshot);
  }

  /**
   * To a snapshot with the same directives, links and flags, keeping what it knows of the headers.
   * False if that no longer holds.
   */
  moveTo(snapshot: Snapshot): boolean {
    if (!this.files.moveTo(snapshot)) return false;
    this.snapshot = snapshot;
    this.texts = new SourceTexts(this.root, snapshot);
    this.conditions = new Conditions(snapshot);
    this.macros.forgetPlaces();
    return true;
  }

  get includes(): IncludeGraph {
    return (this.knownIncludes ??= IncludeGraph.of(this.snapshot.links()));
  }
}
