/** The places that use a variable, field, type, enumerator or macro. */
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import { Mention } from "../../store/mentions";
import type { Effect, Holds } from "../../syntax/code/effect";
import { Access, DeclarationKind as Kind, isDeclaringRole, Role } from "../../syntax/facts";
import { type Declared, viewpointOf } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { Sight } from "../files/sights";
import { hintsOf, isCalling, spelledAs, type Use } from "../files/use";
import type { Graph } from "../graph";
import { meaningOrDesignated } from "../meanings/designators";
import type { Entity } from "../names/entity";

export interface DataUse {
  use: Use;
  effect: Effect;
  isGuess: boolean;
}

/** A variable or field is looked for in expansions too: what is done to it hangs on the macro's use. */
export class DataUses {
  /** The numbers of the files to read, by path. */
  files: number[] = [];
  /** A property of Objective-C is also used by the name of its instance variable. */
  private readonly spellings: string[];
  private readonly isStorage: boolean;
  private readonly holds: Holds;
  /** The macros whose expansions may have the name. */
  private readonly macros = new Set<string>();
  /** Those whose text spells it, and that some user has been seen to expand. */
  private readonly expanded = new Set<Declared>();

  private constructor(
    private readonly graph: Graph,
    private readonly entity: Entity,
  ) {
    this.spellings = [entity.name, ...graph.objcClasses.variablesOf(entity)];
    this.isStorage = entity.kind === Kind.Variable || entity.kind === Kind.Field;
    this.holds = this.isStorage ? holdsOf(graph, entity) : "value";
  }

  static async of(graph: Graph, entity: Entity, pacer: Pacer): Promise<DataUses> {
    const uses = new DataUses(graph, entity);
    await uses.chooseFiles(pacer);
    return uses;
  }

  /** File by file. Last come the texts of the macros that nothing was seen to expand. */
  async *all(pacer: Pacer): AsyncGenerator<DataUse> {
    const inMacros: Use[] = [];
    for await (const file of this.graph.files.stream(this.files)) {
      const spelled = this.spellings.flatMap((name) => spelledAs(file, name)).filter(mayBeUse);
      const byDeclaration = new Map<Declared | undefined, Use[]>();
      const triggers = new Set(this.triggersIn(file));
      for (const use of [...spelled, ...triggers].sort((a, b) => a.offset - b.offset)) {
        const isSpelling = !triggers.has(use);
        if (this.isStorage && file.macroAt(use.offset)) {
          if (isSpelling) inMacros.push(use);
          continue;
        }
        const { inside } = file.viewpoint(use.offset);
        const own = memo(byDeclaration, inside, () => []);
        if (isSpelling) own.push(use);
      }
      for (const [inside, own] of byDeclaration) {
        if (pacer.due) await pacer.pause();
        yield* this.usesIn(inside, own);
      }
    }
    for (const use of inMacros) {
      const macro = use.file.macroAt(use.offset)!;
      if (!this.expanded.has(macro)) {
        yield* this.usesIn(macro, [use]).filter((each) => each.use.offset === use.offset);
      }
    }
  }

  private async chooseFiles(pacer: Pacer): Promise<void> {
    const { files, includes, snapshot, useFinder } = this.graph;
    const { kind, internal, first } = this.entity;
    // What has linkage may be declared again anywhere.
    const needsSight =
      (kind === Kind.Field || kind === Kind.Macro || internal) && snapshot.manifest.complete;
    const sees = (file: number): boolean =>
      !needsSight || includes.sight(file, first.file.number) !== Sight.None;
    const numbers = new Set<number>();
    const macros = new Set<Declared>();
    const noteMacros = (uses: Use[]): void => {
      for (const { file, offset } of uses.filter(mayBeUse)) {
        const macro = file.macroAt(offset);
        if (macro && sees(file.number)) macros.add(macro);
      }
    };
    for (const name of this.spellings) {
      const spelling = snapshot
        .filesWith(name, Mention.Any)
        .filter((file) => includes.isIncluded(file) || sees(file));
      for (const number of spelling) numbers.add(number);
      for await (const file of files.stream(this.isStorage ? spelling : [])) {
        if (pacer.due) await pacer.pause();
        if (!file.record.hasAsides) continue;
        noteMacros(spelledAs(file, name).filter((use) => this.mayBeSpelledBy(use)));
      }
    }
    for (const macro of macros) {
      this.macros.add(macro.name);
      for await (const file of files.stream(useFinder.filesUsing(macro, sees).filter(sees))) {
        if (pacer.due) await pacer.pause();
        numbers.add(file.number);
        if (!file.record.hasAsides) continue;
        noteMacros(spelledAs(file, macro.name).filter((use) => useFinder.mayMean(use, macro)));
      }
    }
    const pathOf = (file: number): string => snapshot.pathOf(file);
    this.files = [...numbers].sort((a, b) => compareText(pathOf(a), pathOf(b)));
  }

  /** In a macro's text, before anything is known of its arguments. */
  private mayBeSpelledBy({ name, access, inArguments, role }: Use): boolean {
    const { entity } = this;
    if (name !== entity.name) return true;
    return entity.isMember
      ? access !== Access.Plain || (inArguments && role !== Role.Call) || entity.first.file.isCpp
      : access !== Access.Member;
  }

  /** The uses of macros that may bring the name. */
  private triggersIn(file: IndexedFile): Use[] {
    if (!this.isStorage) return [];
    const used =
      this.macros.size > 0 ? file.record.names.all().filter((name) => this.macros.has(name)) : [];
    return [...hintsOf(file, this.entity.name), ...used.flatMap((name) => spelledAs(file, name))];
  }

  /** `spelled` are those that the declaration's own text has. */
  private usesIn(inside: Declared | undefined, spelled: Use[]): DataUse[] {
    const found: DataUse[] = [];
    const read = new Set<number>();
    const add = (use: Use, effect: Effect): void => {
      const isGuess = this.graph.faults.contain(use.file, use.offset, undefined, () =>
        this.doubtAbout(use),
      );
      if (isGuess !== undefined) found.push({ use, effect, isGuess });
    };
    for (const body of this.isStorage && inside?.hasCode
      ? this.graph.bodies.variantsOf(inside)
      : []) {
      for (const token of body.code.namesAfter(undefined)) {
        if (!this.spellings.includes(body.code.occurrenceAt(token).name)) continue;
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
      if (!read.has(use.offset)) add(use, this.isStorage && isStored ? "write" : "read");
    }
    return found;
  }

  /** Whether it is only a guess that the use is of the entity. Undefined if it is not. */
  private doubtAbout(use: Use): boolean | undefined {
    const { meanings, macros, symbols, scopes } = this.graph;
    const { entity } = this;
    const { file, offset, name, made } = use;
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

function mayBeUse({ access, role }: Use): boolean {
  return access !== Access.Local && !isDeclaringRole(role);
}

export function holdsOf({ types }: Graph, { first }: Entity): Holds {
  const text = first.detail.type ?? "";
  if (text.endsWith("[]")) return "array";
  return text.endsWith("*") || types.resolve(text, viewpointOf(first)).pointers > 0
    ? "pointer"
    : "value";
}
