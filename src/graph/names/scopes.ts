import { LRUCache } from "lru-cache";
import { memo } from "../../base/memo";
import { isHeaderPath, isModulePath } from "../../sources/languages";
import { Column } from "../../store/file-record";
import { DIRECTIVES_KEY, Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { type Declared, type Viewpoint, viewpointOf } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { noteRead, READS, TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import type { Entity } from "./entity";
import type { Members } from "./members";
import type { Namespaces } from "./namespaces";
import type { RecursionGuard } from "./recursion-guard";
import type { SymbolTable } from "./symbol-table";
import { classType, type Setting, type Type } from "./type";
import type { TypeResolver } from "./type-resolver";

interface Needs {
  files: Files;
  guard: RecursionGuard;
  includes: IncludeGraph;
  members: Members;
  namespaces: Namespaces;
  snapshot: Snapshot;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** `type` passes over functions and variables, as the name before `::` does. */
export type Wanted = "type" | "any";

export interface Found {
  entities: Entity[];
  sight: Sight;
  /** For members: the class that has them, with its template arguments. */
  owner?: Type;
}

export const NOTHING: Found = { entities: [], sight: Sight.None };

/** A set of overloads this large keeps its array, so that what is worked out for it can be kept. */
export const MANY_NAMESAKES = 64;

/** The lookups from so many files are kept. Most are headers, whose types every source needs. */
export const MAX_VIEWPOINTS = 1000;

/** Looks names up through namespaces, classes and functions, by the rules of C and C++. */
export class Scopes {
  private readonly directivesByFile = new Map<IndexedFile, Declared[]>();
  private readonly directiveTargets = TrackedCache.weak<Declared, Entity[]>();
  /** What a file sees of a large set, from the last declaration of it on. */
  private readonly largeSets = new WeakMap<
    Entity[],
    { file: IndexedFile; from: number; found?: Found }
  >();
  /** In C, what a file does not declare itself is the same all through it. */
  private readonly inHeaders = new LRUCache<
    IndexedFile,
    Record<Wanted, TrackedCache<string, Found>>
  >({ max: MAX_VIEWPOINTS });
  private headersWithDirectives?: IndexedFile[];

  constructor(private readonly parts: Needs) {}

  /** A name with no qualifier: in the innermost scope that has it in sight, else out of sight. */
  lookUp(name: string, from: Setting, wanted: Wanted): Found {
    if (!from.file.isCpp && !from.file.isObjc && from.file.named(name).length === 0) {
      return this.lookUpInHeaders(name, from, wanted);
    }
    let unseen = NOTHING;
    let inDependentBase: Found | undefined;
    for (const scope of this.scopesAround(from)) {
      const found =
        scope.kind === Kind.Class
          ? this.parts.members.find(classType(scope, [], from.bindings), name, wanted)
          : this.lookIn(scope, name, from, wanted);
      // Inside a class its own name means the class, not its constructors.
      if (found.entities[0]?.isConstructor) {
        return { entities: [found.entities[0].scope!], sight: Sight.Certain };
      }
      // Such a base is not searched, though some compilers do if nothing else has the name.
      if (wanted === "any" && found.owner && this.parts.members.isDependent(found.owner)) {
        inDependentBase ??= found;
        continue;
      }
      // With no entities, it is a `using` of something from outside the project.
      if (found.sight !== Sight.None) return found;
      if (unseen.entities.length === 0) unseen = found;
    }
    return inDependentBase ?? unseen;
  }

  /** A name in a namespace, enum or function, or in a namespace that a `using` adds to it. */
  lookIn(scope: Entity, name: string, from: Viewpoint, wanted: Wanted): Found {
    const scopes = from.file.isCpp ? this.withUsed(scope, from) : [scope];
    if (from.file.isCpp && wanted === "type") {
      const namespace = scopes
        .map((each) => each.kind === Kind.Namespace && this.parts.namespaces.declaredIn(each, name))
        .find(Boolean);
      if (namespace) return { entities: [namespace], sight: Sight.Certain };
    }
    const lists = scopes
      .map((each) => this.declaredIn(each, name, wanted))
      .filter(({ length }) => length > 0);
    const candidates = lists.length === 1 ? lists[0] : lists.flat();
    const choose = (): Found => {
      const { entities, sight } = this.inBestSight(candidates, from);
      return { entities: this.followUsing(entities, wanted), sight };
    };
    if (candidates.length < MANY_NAMESAKES) return choose();
    let seen = this.largeSets.get(candidates);
    if (seen?.file !== from.file) {
      const last = from.file.named(name).at(-1)?.nameOffset ?? 0;
      const isPlain = from.file.branches.all.every((_, branch) =>
        from.file.branches.isIncludeGuard(branch),
      );
      this.largeSets.set(
        candidates,
        (seen = { file: from.file, from: isPlain ? last : last && Infinity }),
      );
    }
    return from.offset < seen.from ? choose() : (seen.found ??= choose());
  }

  /** What a scope itself declares by a name. A function or variable hides a class. */
  declaredIn(scope: Entity, name: string, wanted: Wanted): Entity[] {
    const { symbols } = this.parts;
    const values = wanted === "any" ? (symbols.values(name).get(scope) ?? []) : [];
    const types = symbols.types(name).get(scope) ?? [];
    const named = values[0]?.kind === Kind.Expansion || values[0]?.isMethod ? [] : values;
    return types.length === 0 ? named : [...named, ...types];
  }

  /** Of any namespace: for code whose namespaces are opened by macros, or found by its arguments. */
  lookAnywhere(name: string, from: Viewpoint, wanted: Wanted): Found {
    const { symbols } = this.parts;
    const scopes = new Set([
      ...symbols.types(name).keys(),
      ...(wanted === "any" ? symbols.values(name).keys() : []),
    ]);
    const candidates = [...scopes]
      .filter(({ kind }) => kind === Kind.Namespace)
      .flatMap((scope) => this.declaredIn(scope, name, wanted));
    return this.inBestSight(
      candidates.filter(({ kind }) => kind !== Kind.UsingName),
      from,
    );
  }

  /** Keeps the entities that the viewpoint sees best. With none in sight, those that could link. */
  inBestSight(entities: Entity[], from: Viewpoint): Found {
    if (entities.length === 0) return NOTHING;
    let sights = entities.map((entity) => this.sightOf(entity, from, "reach"));
    // What is only seen from beside costs much more to find.
    if (sights.every((each) => each === Sight.None)) {
      sights = entities.map((entity) => this.sightOf(entity, from));
    }
    const sight = sights.reduce((best, each) => Math.max(best, each));
    const isKept = (entity: Entity, index: number): boolean =>
      sights[index] === sight && (sight !== Sight.None || this.mayBeReached(entity, from));
    return { entities: entities.filter(isKept), sight };
  }

  sightOf(entity: Entity, from: Viewpoint, by: "reach" | "sight" = "sight"): Sight {
    return this.sightAmong(this.parts.symbols.declarationsOf(entity), from, by);
  }

  private sightAmong(declarations: Declared[], from: Viewpoint, by: "reach" | "sight"): Sight {
    let best = Sight.None;
    for (const { file, nameOffset, kind } of declarations) {
      if (file !== from.file) {
        best = Math.max(best, this.parts.includes[by](from.file.number, file.number));
      } else if (!file.branches.excludeEachOther(nameOffset, from.offset)) {
        // C++ sees what is above. So does the preprocessor, but a macro's body is read where it is used.
        const needsOrder =
          (file.isCpp || kind === Kind.Macro) &&
          from.inside?.kind !== Kind.Macro &&
          from.inside?.parent?.kind !== Kind.Class;
        if (!needsOrder || nameOffset <= from.offset) return Sight.Certain;
        if (kind !== Kind.Macro) best = Math.max(best, Sight.Beside);
      }
      if (best === Sight.Certain) break;
    }
    return best;
  }

  /** Replaces each `using a::f;` with what it names. */
  followUsing(entities: Entity[], wanted: Wanted): Entity[] {
    if (!entities.some(({ kind }) => kind === Kind.UsingName)) return entities;
    const followed = entities.flatMap((entity) => {
      if (entity.kind !== Kind.UsingName) return entity;
      const { first } = entity;
      const from = { ...viewpointOf(first), inside: first.parent };
      return this.parts.guard.ask(entity, NOTHING, () =>
        this.parts.types.lookUpPath(first.detail.type!, from, wanted),
      ).entities;
    });
    return [...new Set(followed)];
  }

  /** Innermost first. */
  *scopesAround({ inside }: Viewpoint): Generator<Entity> {
    const { symbols } = this.parts;
    let scope: Entity | undefined = symbols.scopeInside(inside);
    for (; scope; scope = scope.scope) {
      yield scope;
      if (scope.kind !== Kind.Function) continue;
      const { first } = scope;
      if (first.has(Trait.Friend)) yield symbols.scopeInside(first.parent);
      const fixture = first.has(Trait.MacroHeaded) && first.detail.bases?.[0];
      const type =
        fixture &&
        this.parts.types.resolve(fixture, { ...viewpointOf(first), inside: first.parent });
      if (type && type.kind === "class") yield type.entity!;
    }
  }

  private lookUpInHeaders(name: string, from: Viewpoint, wanted: Wanted): Found {
    const known = memo(this.inHeaders, from.file, () => ({
      any: new TrackedCache<string, Found>(),
      type: new TrackedCache<string, Found>(),
    }));
    return known[wanted].of(name, () => this.lookIn(this.parts.symbols.global, name, from, wanted));
  }

  /** Out of sight, an `extern` still links, and a header may be included in a way that we missed. */
  private mayBeReached(entity: Entity, from: Viewpoint): boolean {
    const { includes, snapshot } = this.parts;
    if (entity.kind === Kind.UsingName) return false;
    if (!entity.internal) return true;
    const { file } = entity.first;
    if (entity.isType && isModulePath(file.path)) return true;
    if (file === from.file || (!isHeaderPath(file.path) && !includes.isIncluded(file.number))) {
      return false;
    }
    return (
      entity.isType ||
      !snapshot.manifest.complete ||
      (isHeaderPath(from.file.path) && !includes.isIncluded(from.file.number))
    );
  }

  /** A scope, and the namespaces that `using` adds to it. */
  private withUsed(scope: Entity, from: Viewpoint): Entity[] {
    const scopes = new Set([scope]);
    for (const outer of scopes) {
      for (const used of this.namespacesUsedBy(outer, from)) scopes.add(used);
    }
    return [...scopes];
  }

  private namespacesUsedBy(scope: Entity, from: Viewpoint): Entity[] {
    const used: Entity[] = [];
    for (const directive of this.directivesSeenBy(from.file)) {
      if (this.parts.symbols.scopeOf(directive) !== scope) continue;
      if (directive.file === from.file && directive.nameOffset >= from.offset) continue;
      const resolve = (): Entity[] => {
        const at = { ...viewpointOf(directive), inside: directive.parent };
        const target = this.parts.types.scopeNamed(directive.detail.type!, at);
        return target ? [target] : [];
      };
      used.push(...this.parts.guard.remember(this.directiveTargets, directive, [], resolve));
    }
    return used;
  }

  private directivesSeenBy(file: IndexedFile): Declared[] {
    noteRead(READS.name(DIRECTIVES_KEY));
    return memo(this.directivesByFile, file, () => {
      this.headersWithDirectives ??= [...this.parts.files.with(DIRECTIVES_KEY, Mention.Any)];
      const headers = this.headersWithDirectives.filter(
        (header) => header !== file && this.parts.includes.reach(file.number, header.number),
      );
      return [file, ...headers].flatMap((each) => each.where(Column.Kind, Kind.UsingNamespace));
    });
  }
}
