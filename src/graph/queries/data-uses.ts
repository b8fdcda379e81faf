/** The places that use a variable, field, type, enumerator or macro. */
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { Effect, Holds } from "../../syntax/code/effect";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import { structOf } from "../edges/receivers";
import { type Declared, viewpointOf } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { Sight } from "../files/sights";
import { hintsOf, isCalling, spelledAs, type Use } from "../files/use";
import type { Graph } from "../graph";
import { meaningOrDesignated } from "../meanings/designators";
import type { Entity } from "../names/entity";
import { type DataFiles, filesUsing, isStorage, mayBeUse } from "./data-files";

export interface DataUse {
  use: Use;
  effect: Effect;
  isGuess: boolean;
}

/** A variable or field is looked for in expansions too: what is done to it hangs on the macro's use. */
export class DataUses {
  private readonly holds: Holds;
  /** The macros whose text spells it, and that some user has been seen to expand. */
  private readonly expanded = new Set<Declared>();
  /** By an offset in the file at hand. See `isMeantAtAGlance`. */
  private glances = new Map<number, boolean | undefined>();

  private constructor(
    private readonly graph: Graph,
    private readonly entity: Entity,
    private readonly leads: DataFiles,
  ) {
    this.holds = isStorage(entity) ? holdsOf(graph, entity) : "value";
  }

  static async of(graph: Graph, entity: Entity, pacer: Pacer): Promise<DataUses> {
    return new DataUses(graph, entity, await filesUsing(graph, entity, pacer));
  }

  get files(): number[] {
    return this.leads.files;
  }

  /** File by file. Last come the texts of the macros that nothing was seen to expand. */
  async *all(pacer: Pacer): AsyncGenerator<DataUse> {
    const inMacros: Use[] = [];
    for await (const file of this.graph.files.stream(this.files)) {
      const all = this.leads.spellings.flatMap((name) => spelledAs(file, name)).filter(mayBeUse);
      this.glances = new Map(all.map((use) => [use.offset, this.isMeantAtAGlance(use)]));
      const spelled = all.filter(({ offset }) => this.glances.get(offset) !== false);
      const byDeclaration = new Map<Declared | undefined, { own: Use[]; at: Use[] }>();
      const triggers = new Set(this.triggersIn(file));
      for (const use of [...spelled, ...triggers].sort((a, b) => a.offset - b.offset)) {
        const isSpelling = !triggers.has(use);
        if (isStorage(this.entity) && file.macroAt(use.offset)) {
          if (isSpelling) inMacros.push(use);
          continue;
        }
        const { inside } = file.viewpoint(use.offset);
        const { own, at } = memo(byDeclaration, inside, () => ({ own: [], at: [] }));
        at.push(use);
        if (isSpelling) own.push(use);
      }
      for (const [inside, { own, at }] of byDeclaration) {
        if (pacer.due) await pacer.pause();
        yield* this.usesIn(inside, own, at);
      }
    }
    this.glances.clear();
    for (const use of inMacros) {
      const macro = use.file.macroAt(use.offset)!;
      if (!this.expanded.has(macro)) {
        yield* this.usesIn(macro, [use]).filter((each) => each.use.offset === use.offset);
      }
    }
  }

  /** For a field in C, with no macro expanded. Undefined if it takes a closer look. */
  private isMeantAtAGlance(use: Use): boolean | undefined {
    const { entity, graph } = this;
    const { file, offset, access, inArguments } = use;
    if (entity.kind !== Kind.Field || file.language !== "c" || file.macroAt(offset)) {
      return undefined;
    }
    if (access !== Access.Member) return inArguments ? undefined : false;
    const tag = structOf(graph, use);
    if (tag !== entity.scope!.name) return tag === undefined ? undefined : false;
    // Another struct may have the same tag.
    const { entities } = graph.scopes.lookUp(tag, file.viewpoint(offset), "type");
    return (entities.length === 1 && entities[0] === entity.scope) || undefined;
  }

  /** The uses of macros that may bring the name. */
  private triggersIn(file: IndexedFile): Use[] {
    if (!isStorage(this.entity)) return [];
    const used = [...(this.leads.macros.get(file.number) ?? [])];
    return [
      ...hintsOf(file, this.entity.name),
      ...used.flatMap((macro) =>
        spelledAs(file, macro.name).filter(
          (use) => !file.macroAt(use.offset) && this.graph.useFinder.mayMean(use, macro),
        ),
      ),
    ];
  }

  /** `spelled` are those that the declaration's own text has. Any other comes from a macro `at` these. */
  private usesIn(inside: Declared | undefined, spelled: Use[], at = spelled): DataUse[] {
    const found: DataUse[] = [];
    const read = new Set<number>();
    const add = (use: Use, effect: Effect): void => {
      const isGuess = this.graph.faults.contain(use.file, use.offset, undefined, () =>
        this.doubtAbout(use),
      );
      if (isGuess !== undefined) found.push({ use, effect, isGuess });
    };
    const { bodies } = this.graph;
    // To find a member's object takes the whole body.
    const focus =
      !this.entity.isMember || at.every(({ offset }) => this.glances.get(offset)) ? at : undefined;
    for (const body of isStorage(this.entity) && inside?.hasCode
      ? bodies.variantsOf(inside, focus)
      : []) {
      for (const token of body.code.namesAfter(undefined)) {
        if (!this.leads.spellings.includes(body.code.occurrenceAt(token).name)) continue;
        const use = body.useAt(token);
        // A method of a local class is read by itself.
        if (use.file.viewpoint(use.offset).inside !== inside) continue;
        if (use.made?.source) this.expanded.add(use.made.source.macro);
        if (!use.made || use.made.isSpelled) read.add(use.offset);
        if (mayBeUse(use)) {
          add(
            use,
            use.role === Role.Construction ? "write" : body.code.effectAt(token, this.holds),
          );
        }
      }
    }
    for (const use of spelled) {
      const isStored = use.role === Role.Assignment || use.role === Role.Construction;
      if (!read.has(use.offset)) add(use, isStorage(this.entity) && isStored ? "write" : "read");
    }
    return found;
  }

  /** Whether it is only a guess that the use is of the entity. Undefined if it is not. */
  private doubtAbout(use: Use): boolean | undefined {
    const { meanings, macros, symbols, scopes } = this.graph;
    const { entity } = this;
    const { file, offset, name, made } = use;
    const isAsSpelled = use.access === Access.Member && made?.isSpelled !== false;
    const isMeant = isAsSpelled ? this.glances.get(offset) : undefined;
    if (isMeant !== undefined) return isMeant ? false : undefined;
    if (entity.kind === Kind.Macro) {
      const choices = macros.visible(
        name,
        macros.placeAt(file, offset, file.macroAt(offset) !== undefined),
      );
      const own = choices.filter(
        ({ macro }) => macro.declared && symbols.own(macro.declared) === entity,
      );
      const applies =
        own.some(({ macro }) => !macro.isFunctionLike) ||
        isCalling(use) ||
        file.isInDirective(offset, name);
      if (own.length === 0 || !applies) return undefined;
      return own.length < choices.length && own.every(({ standing }) => standing === "guess");
    }
    let meaning = meaningOrDesignated(this.graph, use);
    if (entity.isType && meaning.constructed) meaning = meanings.ofUse({ ...use, role: Role.Type });
    if (meaning.entities.includes(entity)) {
      return !meaning.sure.includes(entity) || (made?.doubt === "guess" && !made.isSpelled);
    }
    // With no receiver to go by, lookup gives up on a common name, and takes a method before a field.
    const isOpen =
      meaning.receiver?.kind === "unknown" &&
      (meaning.entities.length === 0 ||
        (!isCalling(use) && meaning.entities[0].kind === Kind.Function));
    return isOpen &&
      entity.kind === Kind.Field &&
      scopes.sightOf(entity, file.viewpoint(offset)) !== Sight.None
      ? true
      : undefined;
  }
}

export function holdsOf({ types }: Graph, { first }: Entity): Holds {
  const text = first.detail.type ?? "";
  if (text.endsWith("[]")) return "array";
  return text.endsWith("*") || types.resolve(text, viewpointOf(first)).pointers > 0
    ? "pointer"
    : "value";
}
