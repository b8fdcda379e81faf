/** Which stored shards an edit makes stale: those of the files that read something that it changed. */
import type { Pacer } from "../../base/pacer";
import { isMacroUsed, mayUseMacro } from "../../graph/edges/macro-edges";
import type { Declared } from "../../graph/files/declared";
import type { IndexedFile } from "../../graph/files/indexed-file";
import { READS } from "../../graph/files/reads";
import { spelledBetween } from "../../graph/files/use";
import { MacroGraph } from "../../graph/macro-graph";
import { isOpenedAnywhere, namespaceKeyOf } from "../../graph/names/namespaces";
import { Relation } from "../../store/graph/relations";
import type { Serials } from "../../store/graph/serials";
import type { ShardSet } from "../../store/graph/shard-set";
import { DIRECTIVES_KEY, Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind as Kind } from "../../syntax/facts";
import {
  compareStructure,
  fileIn,
  includedBy,
  inclusionOf,
  isPrivateMacro,
} from "../indexing/versions";
import { changedDeclarations, conditionAt, digestsOf, renumber } from "./declaration-digests";
import { IncludeChanges } from "./include-changes";

export class FactChanges {
  /** Of each file whose record is new. Undefined where each row is its own number. */
  readonly serials = new Map<number, Serials | undefined>();
  /** The files whose records or conditions differ. */
  readonly edited = new Set<number>();
  /** These are stale too, whatever they have read. */
  private readonly files = new Set<number>();
  private readonly reads = new Set<number>();
  /** Most lookups of a macro leave no read, as its name is spelled in the file. */
  private readonly macros = new Set<string>();
  private readonly graphs: [before: MacroGraph, after: MacroGraph];
  private includes?: IncludeChanges;

  private constructor(root: string, before: Snapshot, after: Snapshot) {
    this.graphs = [new MacroGraph(root, before), new MacroGraph(root, after)];
  }

  /** The stored graph must be that of `before`. */
  static async between(
    root: string,
    before: Snapshot,
    after: Snapshot,
    pacer: Pacer,
  ): Promise<FactChanges> {
    const changes = new FactChanges(root, before, after);
    await changes.find(pacer);
    return changes;
  }

  /** More may be stored during a pause, so it asks for the `shards` each time. */
  async staleIn(shards: () => ShardSet, pacer: Pacer): Promise<Set<number>> {
    const stale = new Set([...this.edited, ...this.files]);
    for (const read of this.reads) {
      if (pacer.due) await pacer.pause();
      for (const { file } of shards().rows(Relation.Readers, read)) stale.add(file);
    }
    for (const name of this.macros) {
      if (pacer.due) await pacer.pause();
      for (const file of this.graphs[0].snapshot.filesWith(name, Mention.Any)) stale.add(file);
    }
    for (const file of this.includes?.staleAskers(shards()) ?? []) stale.add(file);
    return stale;
  }

  private async find(pacer: Pacer): Promise<void> {
    const [before, after] = this.graphs;
    const { relinked, reconfigured } = compareStructure(before, after);
    const [old, now] = [before.snapshot.catalog, after.snapshot.catalog];
    for (let number = 0; number < now.length; number++) {
      const isRewritten =
        old[number] !== now[number] && old[number]?.recordVersion !== now[number]?.recordVersion;
      if (!isRewritten && !reconfigured.has(number)) continue;
      if (pacer.due) await pacer.pause();
      const isEdited =
        old[number]?.digest !== now[number]?.digest ||
        old[number]?.unexpanded !== now[number]?.unexpanded;
      // The second pass often comes to the same again.
      if (
        isEdited ||
        reconfigured.has(number) ||
        !after.snapshot.hasSameRecord(before.snapshot, number)
      ) {
        this.compareFile(number);
      }
    }
    if (relinked.size === 0) return;
    this.includes = new IncludeChanges(before, after, relinked);
    for (const number of relinked) this.compareIncluded(number);
    await this.includes.report(pacer, {
      onStale: (number) => {
        this.files.add(number);
        this.reads.add(READS.includes(number));
      },
      onChanged: (declared) => this.markChanged(declared),
      onNewIncluders: (header) => this.reads.add(READS.includers(header)),
    });
  }

  private versionsOf(number: number): (IndexedFile | undefined)[] {
    return this.graphs.map((graph) => fileIn(graph, number));
  }

  private compareFile(number: number): void {
    const { graphs, reads } = this;
    const versions = this.versionsOf(number);
    this.edited.add(number);
    reads.add(READS.text(number));
    const [was, is] = versions.map((file, at) => digestsOf(graphs[at], file));
    const serials = graphs[0].snapshot.shards.manifest.serials.get(number);
    this.serials.set(number, renumber(was, is, serials));
    for (const declared of changedDeclarations(was, is)) this.markChanged(declared);

    const [oldDirectives, newDirectives] = versions.map(
      (file, at) => file && directivesOf(graphs[at], file),
    );
    if (oldDirectives !== newDirectives) {
      reads.add(READS.includes(number));
      this.compareIncluded(number);
    }
    // An `#undef` also changes what the macros below it in the file come to.
    const [oldUndone, newUndone] = versions.map((file, at) => undefinitionsIn(graphs[at], file));
    for (const name of [...oldUndone.keys(), ...newUndone.keys()]) {
      if (oldUndone.get(name) !== newUndone.get(name)) this.markMacro(name, number);
    }
    // A macro that nobody uses keeps the calls that its users would have.
    const [oldUses, newUses] = versions.map(namesUsedIn);
    for (const name of [...oldUses, ...newUses]) {
      if (oldUses.has(name) && newUses.has(name)) continue;
      if (!graphs.some(({ macroNames }) => macroNames.homesOf(name).length > 0)) continue;
      if (this.differ(({ files }) => isMacroUsed(files, name))) reads.add(READS.mentions(name));
    }
  }

  /** How sure a header's macros are depends on whether its `#include`s are. */
  private compareIncluded(includer: number): void {
    for (const header of new Set(includedBy(this.graphs, includer))) {
      if (!this.differ((graph) => inclusionOf(graph, header))) continue;
      for (const declared of this.versionsOf(header).flatMap((file) => file?.all() ?? [])) {
        if (declared.kind === Kind.Macro) this.markChanged(declared);
      }
    }
  }

  private markChanged(declared: Declared): void {
    const { reads } = this;
    const { kind, name, detail, file } = declared;
    const around = [...declared.outwards()].slice(1);
    if (kind === Kind.Macro) return this.markMacro(name, file.number);
    if (around.some((outer) => outer.kind === Kind.Function)) return;
    if (kind === Kind.UsingNamespace) {
      // It changes what the types of the declarations below it mean.
      if (this.graphs.some(({ includes }) => includes.isIncluded(file.number))) {
        reads.add(READS.name(DIRECTIVES_KEY));
      }
      for (const other of file.all()) if (other.kind !== kind) reads.add(READS.name(other.name));
      return;
    }
    // Nearly every file of C++ opens a namespace that many others do.
    if (
      kind === Kind.Namespace &&
      !this.differ(({ files }) => isOpenedAnywhere(files, namespaceKeyOf(declared), name))
    ) {
      return;
    }
    reads.add(kind === Kind.Field ? READS.fields(name) : READS.name(name));
    // A class's members are read by the class's name alone.
    for (const outer of kind === Kind.Enumerator ? [] : around) {
      if (outer.kind === Kind.Class) reads.add(READS.name(outer.name));
    }
    // Subclasses are found by the names of their bases, and of the typedefs for those.
    const related =
      kind === Kind.Typedef ? [detail.type] : kind === Kind.Class ? (detail.bases ?? []) : [];
    for (const word of related.join(" ").match(/[\w$\u0080-\uffff]+/g) ?? []) {
      reads.add(READS.mentions(word));
    }
  }

  /** Of a `#define` or an `#undef` in a file. */
  private markMacro(name: string, file: number): void {
    this.reads.add(READS.lent(file, name));
    if (this.macros.has(name) || isPrivateMacro(this.graphs, name, file)) return;
    this.macros.add(name);
    this.reads.add(READS.macro(name));
  }

  private differ(ask: (graph: MacroGraph) => unknown): boolean {
    return ask(this.graphs[0]) !== ask(this.graphs[1]);
  }
}

/** Beside its `#define`s and `#undef`s, what decides which macros a file has where it includes another. */
function directivesOf(graph: MacroGraph, file: IndexedFile): string {
  const { includes } = file.record;
  return JSON.stringify([
    graph.conditions.flagsOf(file)?.macros,
    includes.map(({ operand, offset }) => [operand, conditionAt(graph, file, offset)]),
    file.branches.isIncludeGuard(0),
  ]);
}

function undefinitionsIn(graph: MacroGraph, file: IndexedFile | undefined): Map<string, string> {
  const described = new Map<string, string>();
  for (const { name, offset, word } of file?.record.undefinitions ?? []) {
    const place = [word, file!.includesBefore(offset), conditionAt(graph, file!, offset)];
    described.set(name, JSON.stringify([described.get(name), place]));
  }
  return described;
}

/** Those that stand where a macro may. */
function namesUsedIn(file: IndexedFile | undefined): Set<string> {
  const uses = file ? spelledBetween(file, 0, Infinity) : [];
  return new Set(uses.filter(mayUseMacro).map(({ name }) => name));
}
