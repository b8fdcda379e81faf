/** cscope's nine queries. */
import type { Pacer } from "../../base/pacer";
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind, isDefiningRole, Role, Trait } from "../../syntax/facts";
import type { FindRequest, Hit } from "../answers";
import { Slot } from "../edges/slots";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { hintsOf, isCalling, spelledAs, type Use } from "../files/use";
import type { Graph } from "../graph";
import { maySend } from "../meanings/objc/messages";
import { entitiesAt } from "./at-place";
import { type Subject, subjectOf } from "./find-subject";
import { HitList, type Mark, qualifiedName } from "./hits";
import { sendsTo } from "./objc-methods";

const DECLARES = Mention.DeclaresValue | Mention.DeclaresType | Mention.DeclaresOther;

export async function find(graph: Graph, request: FindRequest, pacer: Pacer): Promise<Hit[]> {
  const { kind, pattern } = request;
  if (pattern === "") return [];
  if (kind === "text" || kind === "egrep") {
    return (await import("./text-search")).searchText(graph, request, pacer);
  }
  if (kind === "file") return (await import("./text-search")).searchPaths(graph, request);
  if (kind === "includers") {
    return (await import("./text-search")).searchIncludes(graph, request, pacer);
  }

  const subject = subjectOf(graph, request, pacer);
  const query = new SymbolQuery(graph, subject);
  const gather = async (
    mentions: Mention,
    marksOf: (file: IndexedFile, name: string) => Mark[],
  ): Promise<Hit[]> => {
    const hits = new HitList(graph, kind === "definition");
    if (kind === "callers") {
      for await (const mark of sendsTo(graph, subject, pacer)) hits.add(mark.file, [mark]);
    }
    for await (const [file, names] of subject.places(mentions)) {
      if (pacer.due) await pacer.pause();
      hits.add(
        file,
        names.flatMap((name) => marksOf(file, name)),
      );
    }
    return hits.sorted();
  };
  switch (kind) {
    case "symbol":
      return gather(Mention.Any, (file, name) => query.references(file, name));
    case "assignments":
      return gather(Mention.Assigns, (file, name) => query.assignments(file, name));
    case "callers":
      return gather(Mention.Uses | Mention.CallsMember, (file, name) => query.calls(file, name));
    case "callees":
      return gather(Mention.DeclaresValue, (file, name) => query.callees(file, name));
    case "definition": {
      const definitions = await gather(DECLARES, (file, name) =>
        query.declarations(file, name, true),
      );
      // For one very symbol, such as a pure virtual method, its declaration is better than nothing.
      if (definitions.length > 0 || !subject.isWanted) return definitions;
      return gather(DECLARES, (file, name) => query.declarations(file, name, false));
    }
  }
}

/** Each method gives the marks for one spelling in one file. */
class SymbolQuery {
  constructor(
    private readonly graph: Graph,
    private readonly subject: Subject,
  ) {}

  references(file: IndexedFile, name: string): Mark[] {
    const uses = [...spelledAs(file, name), ...(this.subject.isWanted ? [] : hintsOf(file, name))];
    // A name such as `operator==` is no one token, so only its declarations are known.
    return uses.length > 0
      ? uses.filter((use) => this.isMeant(use))
      : this.declarations(file, name, false).map(({ offset }) => ({ offset }));
  }

  assignments(file: IndexedFile, name: string): Mark[] {
    return spelledAs(file, name).filter(
      (use) =>
        (use.role === Role.Assignment || use.role === Role.Initialization) && this.isMeant(use),
    );
  }

  declarations(file: IndexedFile, name: string, onlyDefinitions: boolean): Mark[] {
    const { isLocal } = this.subject;
    if (isLocal) {
      return spelledAs(file, name).filter((use) => isDefiningRole(use.role) && isLocal(use));
    }
    const isListed = (declared: Declared): boolean =>
      onlyDefinitions
        ? declared.has(Trait.Definition)
        : declared.kind !== Kind.UsingName && declared.kind !== Kind.Namespace;
    return this.declared(file, name)
      .filter(isListed)
      .map((declared) => ({
        offset: declared.nameOffset,
        scope: qualifiedName(this.graph, declared),
      }));
  }

  calls(file: IndexedFile, name: string): Mark[] {
    const { isWanted, isLocal } = this.subject;
    // Any call of the name will do for cscope, and the record has those without a look at the code.
    const uses = isWanted
      ? this.graph.bodies.usesOf(file, name, isCalling)
      : [...spelledAs(file, name), ...hintsOf(file, name)];
    return uses.flatMap((use): Mark | Mark[] => {
      if (use.role === Role.MadeCall) return isLocal ? [] : use;
      if (!isCalling(use)) return [];
      if (!isWanted) return (isLocal?.(use) ?? this.graph.targets.callsItsName(use)) ? use : [];
      const target = this.graph.targets
        .of(use)
        .find(({ to, kind }) => !(to instanceof Slot) && kind !== "address" && isWanted(to));
      return target
        ? { offset: use.offset, edge: target.kind }
        : this.isMeant(use) && use.role !== Role.Construction
          ? use
          : [];
    });
  }

  callees(file: IndexedFile, name: string): Mark[] {
    const bodies = this.declared(file, name).filter(
      ({ defines, kind }) => defines && (kind === Kind.Function || kind === Kind.Macro),
    );
    return bodies
      .flatMap((declared) =>
        this.graph.bodies.usesIn(
          declared,
          (use) => isCalling(use) || (maySend(use) && use.role !== Role.Selector),
        ),
      )
      .flatMap((use) => {
        // Of what an expansion has, only what is this function's own.
        if (use.made && !use.made.isSpelled && this.graph.targets.of(use).length === 0) return [];
        if (use.role === Role.Call && !file.isCpp && !maySend(use)) {
          return { offset: use.offset, scope: use.name };
        }
        const targets = this.graph.targets.of(use).filter(({ kind }) => kind !== "virtual");
        if (targets.length === 0 && use.role !== Role.Call) return [];
        const [{ to, kind } = { to: undefined, kind: undefined }] = targets;
        const isSure = kind === "direct" && to && !(to instanceof Slot);
        return { offset: use.offset, scope: isSure ? to.qualified : use.name };
      });
  }

  private declared(file: IndexedFile, name: string): Declared[] {
    const { isWanted } = this.subject;
    return file
      .named(name)
      .filter((declared) => !isWanted || this.graph.symbols.entitiesOf(declared).some(isWanted));
  }

  private isMeant(use: Use): boolean {
    const { isWanted, isLocal } = this.subject;
    return isLocal
      ? isLocal(use)
      : !isWanted ||
          this.graph.faults.contain(use.file, use.offset, false, () =>
            entitiesAt(this.graph, use).entities.some(isWanted),
          );
  }
}
