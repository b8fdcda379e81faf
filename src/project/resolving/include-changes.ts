/** What other includes change: which declarations each file sees, and which headers meet in some file. */
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { Declared } from "../../graph/files/declared";
import type { IncludeGraph } from "../../graph/files/include-graph";
import { readSightQuestion } from "../../graph/files/reads";
import { Sight } from "../../graph/files/sights";
import type { MacroGraph } from "../../graph/macro-graph";
import { MAX_INCLUDERS } from "../../graph/macros/macro-table";
import { Relation, type Row } from "../../store/graph/relations";
import type { ShardSet } from "../../store/graph/shard-set";
import { DIRECTIVES_KEY, Mention } from "../../store/mentions";
import { fileIn, includedBy } from "../indexing/versions";

export interface IncludeListener {
  /** A file sees other headers than it did. */
  onStale(file: number): void;
  /** Seen from its own file, a name in it may mean something else now. */
  onChanged(declared: Declared): void;
  /** The includers that a header would borrow a macro from are others. */
  onNewIncluders(header: number): void;
}

const DECLARES = Mention.DeclaresValue | Mention.DeclaresType | Mention.DeclaresOther;

export class IncludeChanges {
  /** The files that some relinked file reaches better than it did, and worse. */
  private readonly gained = new Set<number>();
  private readonly lost = new Set<number>();
  /** The files whose closures differ. Most new `#include`s bring only what was there already. */
  private readonly widened = new Set<number>();
  private readonly isAffected = new Map<string, boolean>();

  constructor(
    private readonly before: MacroGraph,
    private readonly after: MacroGraph,
    private readonly relinked: Set<number>,
  ) {}

  async report(pacer: Pacer, listener: IncludeListener): Promise<void> {
    const { before, after, relinked, widened } = this;
    const headers = new Set<number>();
    for (const file of relinked) {
      if (pacer.due) await pacer.pause();
      listener.onStale(file);
      if (this.compareClosures(file)) widened.add(file);
      for (const header of includedBy([before, after], file)) headers.add(header);
    }
    for (const file of widened) {
      for (const { includes } of [before, after]) {
        for (const { from } of includes.includersOf(file)) widened.add(from);
      }
    }
    for (const header of headers) {
      if (pacer.due) await pacer.pause();
      const [was, is] = [before, after].map((graph) => lendersTo(graph, header));
      if (was !== is) listener.onNewIncluders(header);
      if (before.includes.isIncluded(header) === after.includes.isIncluded(header)) continue;
      listener.onStale(header);
      for (const declared of after.files.get(header)?.all() ?? []) listener.onChanged(declared);
    }
    const hasOtherDirectives = this.declaresAny(DIRECTIVES_KEY, Mention.Any);
    for (const number of widened) {
      if (pacer.due) await pacer.pause();
      listener.onStale(number);
      for (const declared of after.files.get(number)?.all() ?? []) {
        const words =
          Object.values(declared.detail)
            .join(" ")
            .match(/[\w$\u0080-\uffff]+/g) ?? [];
        const isChanged =
          (hasOtherDirectives && declared.file.isCpp) ||
          [declared.name, ...words].some((word) =>
            memo(this.isAffected, word, () => this.declaresAny(word, DECLARES)),
          );
        if (isChanged) listener.onChanged(declared);
      }
    }
  }

  /** The files that have asked whether two others meet, and would now get the other answer. */
  staleAskers(shards: ShardSet): number[] {
    const { after, gained, lost } = this;
    const meeting = closureOf(after.includes, this.widened);
    const rows: Row[] = [];
    for (const { id } of gained.size + lost.size > 0 ? shards.manifest.segments : []) {
      for (const reader of shards.scan(id, Relation.Askers)) {
        const { from, file, isSeen } = readSightQuestion(reader.key);
        const mayDiffer = isSeen
          ? lost.has(from) || lost.has(file)
          : (gained.has(from) || gained.has(file)) && meeting.has(from) && meeting.has(file);
        if (
          mayDiffer &&
          after.includes.sight(from, file) !== (isSeen ? Sight.Beside : Sight.None)
        ) {
          reader.addRows(rows, shards.manifest.segmentOf, id);
        }
      }
    }
    return rows.map(({ file }) => file);
  }

  private compareClosures(file: number): boolean {
    const [was, is] = [this.before, this.after].map(({ includes }) => closureOf(includes, [file]));
    let differs = false;
    for (const [own, other, found] of [
      [is, was, this.gained],
      [was, is, this.lost],
    ] as const) {
      for (const [each, sight] of own) {
        if (sight <= (other.get(each) ?? Sight.None)) continue;
        found.add(each);
        differs = true;
      }
    }
    return differs;
  }

  private declaresAny(name: string, mentions: Mention): boolean {
    const { gained, lost } = this;
    return this.after.snapshot
      .filesWith(name, mentions)
      .some((file) => gained.has(file) || lost.has(file));
  }
}

function lendersTo(graph: MacroGraph, header: number): string | undefined {
  const file = fileIn(graph, header);
  const places = file && graph.macros.includersOf(file, MAX_INCLUDERS);
  return places
    ?.map((place) => `${place.file.path} ${place.file.includesBefore(place.offset)}`)
    .join();
}

/** Some files and all that they include, each with how surely. */
function closureOf(includes: IncludeGraph, files: Iterable<number>): Map<number, Sight> {
  const reached = new Map(Array.from(files, (file) => [file, Sight.Certain]));
  const pending = [...reached.keys()];
  for (const from of pending) {
    for (const { to, certain } of includes.includesOf(from)) {
      const sight = certain ? reached.get(from)! : Sight.Possible;
      if (sight <= (reached.get(to) ?? Sight.None)) continue;
      reached.set(to, sight);
      pending.push(to);
    }
  }
  return reached;
}
