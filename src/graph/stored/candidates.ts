/**
 * Which files may add to the answer for one node, so that a query need not wait for the whole
 * project. This decides nothing about an edge: it may name too many files, and never too few.
 */
import { LRUCache } from "lru-cache";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { isHeaderPath } from "../../sources/languages";
import { isLocal, type NodeKey, Part, partOf, withPart } from "../../store/graph/node-key";
import { CPP_KEY, Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { Access, DeclarationKind as Kind, isDeclaringRole } from "../../syntax/facts";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { Sight } from "../files/sights";
import { hintsOf, spelledAs } from "../files/use";
import type { Messages } from "../meanings/objc/messages";
import type { Entity } from "../names/entity";
import type { ObjcClasses } from "../names/objc-classes";
import type { SymbolTable } from "../names/symbol-table";
import { isStorage } from "../resolving/data-uses";
import { MacroClosure } from "./macro-closure";

export interface CandidateNeeds {
  files: Files;
  includes: IncludeGraph;
  messages: Messages;
  objcClasses: ObjcClasses;
  snapshot: Snapshot;
  symbols: SymbolTable;
}

export interface Question {
  /** `callers` also stands for the places that take a function's address, or a slot's value. */
  about: "callers" | "callees" | "inflows" | "users";
  key: NodeKey;
}

interface Search {
  /** These count whatever they spell. */
  files: number[];
  /** A file counts if it mentions one of these in one of these ways, and `mayName` it. */
  names: string[];
  mentions: Mention;
  mayName: (file: number) => boolean;
  /** Whether the users of a macro that spells the name count too. */
  isHandedOn: boolean;
  /** A C struct, whose braces may fill its field without naming it. */
  filled?: Entity;
  named?: number[];
  throughMacros?: number[];
}

const CALLS = Mention.Uses | Mention.CallsMember;
/** What C++ calls with no name. */
const UNNAMED = /^(?:~|operator\b|begin$|end$)/;

export class Candidates {
  private readonly searches = new LRUCache<string, Search>({ max: 5000 });
  private cppFiles?: number[];

  constructor(
    private readonly parts: CandidateNeeds,
    private readonly nodeOf: (key: NodeKey) => Node | undefined,
  ) {}

  /** Those that the postings lead to. */
  named(question: Question): number[] {
    const search = this.searchFor(question);
    return (search.named ??= [...search.files, ...this.spelling(search)]);
  }

  /** Those that use a macro which hands the name on, or that name a type which holds the struct. */
  async throughMacros(question: Question, pacer: Pacer): Promise<number[]> {
    const search = this.searchFor(question);
    if (search.throughMacros) return search.throughMacros;
    const { files, snapshot } = this.parts;
    const found: number[] = [];
    const closure = new MacroClosure(this.parts, search.mayName);
    const visit = async (numbers: number[], look: (file: IndexedFile) => void): Promise<void> => {
      for await (const file of files.stream(numbers)) {
        if (pacer.due) await pacer.pause();
        found.push(file.number);
        look(file);
      }
    };
    await visit(search.isHandedOn ? this.spelling(search) : [], (file) => {
      for (const name of search.names) {
        for (const macro of macrosSpelling(file, name)) closure.add(macro);
      }
    });
    const holders = new Set(search.filled && [tagOf(search.filled.name)]);
    for (const name of holders) {
      await visit(snapshot.filesWith(name, Mention.Any).filter(search.mayName), (file) => {
        for (const macro of macrosSpelling(file, name)) closure.add(macro);
        for (const holder of holdersOf(file, name)) holders.add(holder);
      });
    }
    for (const { macro, files: users, passTo } of closure.leads()) {
      await visit(users, (file) => macrosSpelling(file, macro.name).forEach(passTo));
    }
    return (search.throughMacros = found);
  }

  private spelling({ names, mentions, mayName }: Search): number[] {
    return names.flatMap((name) => this.parts.snapshot.filesWith(name, mentions)).filter(mayName);
  }

  private searchFor({ about, key }: Question): Search {
    // A function's own text has all about its locals and its result, but for what others pass or take.
    if (isLocal(key) || partOf(key) === Part.Result) {
      const isOthers = isLocal(key)
        ? about === "inflows" && partOf(key) < Part.FirstLocal
        : about === "callers";
      return this.searchFor({
        about: isOthers ? "callers" : "callees",
        key: withPart(key, Part.Whole),
      });
    }
    return memo(this.searches, `${about} ${key}`, () => {
      const none: Search = {
        files: [],
        names: [],
        mentions: Mention.Any,
        mayName: () => true,
        isHandedOn: true,
      };
      const node = this.nodeOf(key);
      if (!node) return none;
      if (node instanceof Slot) return { ...none, ...this.ofSlot(node, about === "inflows") };
      if (about === "callees") return { ...none, files: this.homesOf(node) };
      return { ...none, ...(about === "users" ? this.ofUsers(node) : this.ofCallers(node)) };
    });
  }

  private homesOf(entity: Entity): number[] {
    const { snapshot, symbols } = this.parts;
    const declarations = symbols.declarationsOf(entity.placed);
    const homes = declarations.map(({ file }) => file.number);
    if (entity.kind !== Kind.Function || !entity.isMember) return homes;
    // A Qt signal calls what is connected to it.
    const connecting = new Set(snapshot.filesWith("connect", Mention.Uses | Mention.CallsMember));
    const naming = connecting.size > 0 ? snapshot.filesWith(entity.name, Mention.Any) : [];
    return [...homes, ...naming.filter((file) => connecting.has(file))];
  }

  private ofCallers(entity: Entity): Partial<Search> {
    const { name, kind, first } = entity;
    if (entity.isMethod) return { names: this.parts.messages.spellingsOf(name) };
    if (kind !== Kind.Function && kind !== Kind.Macro) return {};
    const mayBeImplied =
      entity.unwritten !== undefined ||
      (kind === Kind.Function && first?.file.isCpp && (entity.isConstructor || UNNAMED.test(name)));
    return {
      // No name leads to such a call, and any C++ may have it.
      files: mayBeImplied ? this.allCpp() : this.homesOf(entity).slice(0, 1),
      names: [name],
      mentions: kind === Kind.Macro ? Mention.Any : CALLS,
      mayName: this.testOfSight(entity),
    };
  }

  private ofUsers(entity: Entity): Partial<Search> {
    return {
      names: [entity.name, ...this.parts.objcClasses.variablesOf(entity)],
      mayName: this.testOfSight(entity.kind === Kind.Field ? entity.scope! : entity),
      isHandedOn: isStorage(entity),
    };
  }

  private ofSlot({ kind, owner, name }: Slot, isFilled: boolean): Partial<Search> {
    const mayName = this.testOfSight(owner);
    const hasBraces = isFilled && kind === "field" && !owner.isExternal;
    return {
      files: [
        ...this.homesOf(owner).slice(0, 1),
        // In C++ braces take their type from anything that they are assigned to.
        ...(hasBraces ? this.allCpp().filter(mayName) : []),
      ],
      names: [name],
      mentions: isFilled ? Mention.Any : CALLS,
      mayName,
      filled: hasBraces ? owner : undefined,
    };
  }

  /** Rules out the files that cannot name an entity, or a member of it. */
  private testOfSight({ kind, name, internal, first }: Entity): (file: number) => boolean {
    const { includes, snapshot } = this.parts;
    if (!internal || !snapshot.manifest.complete) return () => true;
    const home = first.file;
    const sees = (file: number): boolean => includes.sight(file, home.number) !== Sight.None;
    if (!isHeaderPath(home.path) && !includes.isIncluded(home.number)) return sees;
    if (kind !== Kind.Class) return () => true;
    // A header may be included in a way that we have missed.
    const naming = new Set(snapshot.filesWith(tagOf(name), Mention.Any));
    return (file) => naming.has(file) || includes.isIncluded(file) || sees(file);
  }

  private allCpp(): number[] {
    return (this.cppFiles ??= this.parts.snapshot.filesWith(CPP_KEY, Mention.Any));
  }
}

/** A struct with no tag is named after its typedef or variable, in parentheses. */
function tagOf(name: string): string {
  return name.replace(/^\((.*)\)$/, "$1");
}

function macrosSpelling(file: IndexedFile, name: string): Declared[] {
  const uses = file.record.hasAsides ? [...spelledAs(file, name), ...hintsOf(file, name)] : [];
  return uses.flatMap(({ access, role, offset }) =>
    access === Access.Local || isDeclaringRole(role) ? [] : (file.macroAt(offset) ?? []),
  );
}

/** The typedefs of a type, and the structs that have a member of it. A pointer holds none. */
function holdersOf(file: IndexedFile, type: string): string[] {
  const named = spelledAs(file, type).flatMap(({ offset }) => file.viewpoint(offset).inside ?? []);
  return [...named, ...file.named(type)].flatMap((declared) => {
    const { kind, name, parent, detail } = declared;
    if (kind === Kind.Typedef) return name;
    const isHeld = (kind === Kind.Field && !detail.type?.includes("*")) || kind === Kind.Class;
    return isHeld && parent ? [...parent.outwards()].map((outer) => tagOf(outer.name)) : [];
  });
}
