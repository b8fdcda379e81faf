import { MacroGraph } from "../../graph/macro-graph";
import { planAssemblyExpansions } from "../../graph/macros/assembly-expansion";
import { planExpansions } from "../../graph/macros/file-expansion";
import { joinGrammarAndGenerated } from "../../graph/macros/grammar-copies";
import { Summaries } from "../../graph/macros/summaries";
import type { Snapshot } from "../../store/snapshot";
import type { Expansions } from "../../syntax/macros/expansions";
import type { Lexer } from "../../syntax/tokens/lexer";

/** A thread of the second pass starts afresh once it holds on to this many things. */
const MAX_REMEMBERED = 150_000;

/** What the second pass knows of the project's macros, for one snapshot. */
export class Expansion {
  private graph: MacroGraph;
  private readonly summaries = new Summaries(() => this.graph);

  constructor(root: string, snapshot: Snapshot) {
    this.graph = new MacroGraph(root, snapshot);
  }

  /** For a snapshot with the same directives, links and flags. The summaries stay true. */
  moveTo(snapshot: Snapshot): this {
    if (!this.graph.moveTo(snapshot)) this.graph = new MacroGraph(this.graph.root, snapshot);
    return this;
  }

  /** `lexer` has the C of `source`. */
  plan(number: number, lexer: Lexer, source: Buffer): Expansions {
    const { root, snapshot, tally } = this.graph;
    if (tally.remembered > MAX_REMEMBERED) {
      this.graph = new MacroGraph(root, snapshot);
    }
    const { macroNames, macros, files, includes, conditions, texts } = this.graph;
    const parts = {
      macroNames,
      macros,
      files,
      includes,
      conditions,
      texts,
      summaries: this.summaries,
    };
    const file = files.get(number)!;
    const expansions =
      file.language === "assembly"
        ? planAssemblyExpansions(parts, file, lexer, source)
        : planExpansions(parts, file, lexer);
    joinGrammarAndGenerated(parts, file, lexer, expansions);
    if (!includes.isIncluded(number)) files.forget(file);
    return expansions;
  }
}
