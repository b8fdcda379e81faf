/**
 * All that is known of each name in one file: what the code browser is made of. The shard has the
 * calls and the uses of data, and the record the declarations and locals. Only a name that neither
 * explains is resolved again.
 */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { preferring } from "../../base/preferring";
import { Access, DeclarationKind as Kind, isDeclaringRole, Role, Trait } from "../../syntax/facts";
import type {
  AnnotatedMention,
  AnnotatedUse,
  Annotations,
  Site,
  SymbolKind,
  UseKind,
} from "../answers";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, spelledBetween, takesAddress, type Use } from "../files/use";
import type { Graph } from "../graph";
import type { GraphReader } from "../stored/graph-reader";
import { siteAt, siteOf } from "../symbols/describe";
import { copiesIn } from "./annotations/copies";
import { FileSymbols } from "./annotations/file-symbols";
import { guessesAtFields, Mentions } from "./annotations/mentions";
import { Expansions, inactiveLines, localsAmong, operatorLength } from "./annotations/text";
import { declaredBy, entitiesAt } from "./at-place";
import { requireFile } from "./call-graph";
import { spelledLength } from "./objc-methods";

const OPEN_BRACE = 123;
/** Where a name may mean several symbols, a variable comes before a type of its name, and a macro last. */
const RANKS: Partial<Record<SymbolKind, number>> = { variable: -1, macro: 1 };

type Meant = Pick<AnnotatedUse, "targets" | "guess">;
const NOTHING: Meant = { targets: [], guess: false };

export async function annotate(
  graph: Graph,
  reader: GraphReader,
  path: string,
): Promise<Annotations> {
  const file = requireFile(graph, path);
  // Any file may call what this one stores, or expand its macros.
  await reader.need([...reader.stored.unresolved]);
  const shard = reader.stored.shardOf(file.number)!;
  const symbols = new FileSymbols(graph, reader);
  const mentions = new Mentions(file, symbols);
  mentions.addCalls(shard);
  mentions.addDataUses(shard);

  const names = new Names(graph, file, symbols, mentions);
  names.addDeclarations();
  const spelled = spelledBetween(file, 0, Infinity);
  for (const [inside, own] of groupBy(spelled, ({ offset }) => file.viewpoint(offset).inside)) {
    if (reader.pacer.due) await reader.pacer.pause();
    names.addNames(inside, own);
  }
  names.addOperators();
  await symbols.addDetails(file);
  graph.bodies.forget();
  file.forgetNames();
  return {
    language: file.language,
    size: file.record.size,
    encoding: graph.snapshot.entry(file.number)!.encoding,
    symbols: symbols.list,
    uses: names.uses.sort((a, b) => a.offset - b.offset || a.length - b.length),
    mentions: mentions.list,
    copies: copiesIn(file.number, reader, symbols),
    guessedUses: guessesAtFields(graph, reader, file.path, symbols),
    includes: includesOf(graph, file),
    locals: names.locals,
    inactive: inactiveLines(graph, file),
    outsideMembers: names.outsideMembers,
  };
}

/** Finds what each name in the text leads to. */
class Names {
  readonly uses: AnnotatedUse[] = [];
  readonly locals: number[] = [];
  readonly outsideMembers: Annotations["outsideMembers"] = [];
  /** By real offsets. A macro may copy an argument many times, and the first copy gets the link. */
  private readonly links = new Map<number, AnnotatedUse>();
  /** The real offsets that are dealt with otherwise, as in a name of several tokens. */
  private readonly taken = new Set<number>();
  private readonly foreignNames = new Map<string, Meant>();
  private readonly expansions: Expansions;

  constructor(
    private readonly graph: Graph,
    private readonly file: IndexedFile,
    private readonly symbols: FileSymbols,
    private readonly mentions: Mentions,
  ) {
    this.expansions = new Expansions(graph, file);
  }

  /** Numbers all of them. `operator==`, `~Cache` and `TEST(A, B)` are names that no one token spells. */
  addDeclarations(): void {
    const { graph, file } = this;
    for (const declared of file.all()) {
      const { kind, name, nameOffset } = declared;
      if (kind === Kind.Namespace || kind === Kind.UsingNamespace || kind === Kind.UsingName) {
        continue;
      }
      const targets = graph.faults.contain(file, nameOffset, [], () =>
        graph.symbols.entitiesOf(declared).map(this.symbols.indexOfEntity),
      );
      const isOneToken = declared.has(Trait.Method) || !/[^\w$\u0080-\uffff]/.test(name);
      if (kind !== Kind.Function || isOneToken || file.isExpanded(nameOffset)) continue;
      const offset = file.places.toReal(nameOffset);
      if (this.taken.has(offset) || targets.length === 0) continue;
      // A destructor's name starts one byte before its class's does.
      this.taken.add(offset).add(offset + 1);
      const site = siteAt(graph, file, nameOffset);
      const length = /^~?\w*/.exec(name)![0].length;
      this.addDeclaration(declared, site, this.addUse(offset, length, { targets, guess: false }));
    }
  }

  /** `spelled` are those that stand right in `inside`. */
  addNames(inside: Declared | undefined, spelled: Use[]): void {
    const { graph, file } = this;
    const { layout } = file.places;
    for (const use of spelled) {
      if (use.access === Access.Local && !use.inArguments && !isCalling(use)) continue;
      const offset = file.places.toReal(use.offset);
      const isSpelled = !layout || layout.spelledAt(use.offset) !== undefined;
      if (this.taken.has(offset) || !(isSpelled || isDeclaringRole(use.role))) continue;
      graph.faults.contain(file, use.offset, undefined, () => {
        this.addName(use, inside, offset, isSpelled && !this.links.has(offset));
        const link = isSpelled && this.links.get(offset);
        if (link) this.addExpansion(link, use, inside);
      });
    }
    const locals = graph.faults.contain(file, spelled[0].offset, [], () => [
      ...localsAmong(graph, inside, spelled),
    ]);
    for (const [{ offset, name }, declaring] of locals) {
      const real = layout ? layout.spelledAt(offset) : offset;
      if (real === undefined) continue;
      this.locals.push(real, Buffer.byteLength(name), file.place(declaring.offset).line);
    }
  }

  addOperators(): void {
    for (const [offset, calls] of this.mentions.operators) {
      if (this.links.has(offset) || this.taken.has(offset)) continue;
      const lengthOf = ({ symbol }: AnnotatedMention): number =>
        operatorLength(this.graph, this.file, offset, this.symbols.list[symbol].name);
      const named = calls.filter((call) => lengthOf(call) > 0);
      for (const call of named) call.hasSign = true;
      if (named.length > 0) this.addUse(offset, lengthOf(named[0]), this.meantBy(named));
    }
  }

  private addName(use: Use, inside: Declared | undefined, offset: number, isLink: boolean): void {
    const { graph } = this;
    const declared = declaredBy(use);
    const isDeclaration = declared !== undefined && declared.kind !== Kind.UsingName;
    if (!isDeclaration && !isLink) return;
    const stored = isDeclaration ? undefined : this.storedMeaning(use, inside, offset);
    const meant = stored ?? this.resolve(use, inside);
    if (meant.targets.length === 0) {
      if (isLink && this.file.isCpp && use.access === Access.Member) this.addOutsideMember(use);
      return;
    }
    const added = this.addUse(offset, isLink ? spelledLength(graph, use) : 0, meant);
    if (isLink) this.links.set(offset, added);
    if (isDeclaration) this.addDeclaration(declared, siteOf(graph, use), added);
    else if (!stored) this.addMissingMentions(use, inside, added);
  }

  /** A header is read once for each way it is included, and only some may define the macro. */
  private addExpansion(link: AnnotatedUse, use: Use, inside: Declared | undefined): void {
    const isMacro = (target: number): boolean => {
      const { kind } = this.symbols.list[target];
      return kind === "macro" || kind === "expansion";
    };
    if (link.targets.some(isMacro)) link.expansion ??= this.expansions.at(use, inside);
  }

  /** Undefined if the shard has nothing of this name here. What a macro makes has the macro's place. */
  private storedMeaning(use: Use, inside: Declared | undefined, offset: number): Meant | undefined {
    const { list } = this.symbols;
    const named = this.mentions.at(offset).filter(({ symbol }) => list[symbol].name === use.name);
    if (named.length === 0) return isPlainCall(use, inside) ? NOTHING : undefined;
    if (!named.some(({ edge }) => edge === "guess")) return this.meantBy(named);
    // Such an edge says neither whether it is a call, nor whether the name or the call is in doubt.
    for (const each of takesAddress(use) && !isCalling(use) ? named : []) {
      if (each.edge && list[each.symbol].kind === "function") each.kind = "address";
    }
    const resolved = this.resolve(use, inside);
    return resolved.targets.length > 0 ? resolved : this.meantBy(named);
  }

  /** The likeliest first. A name means its member, not the member's slot, and not an overrider. */
  private meantBy(mentions: AnnotatedMention[]): Meant {
    const [first] = mentions;
    if (mentions.length === 1) return { targets: [first.symbol], guess: first.guess };
    const kindOf = ({ symbol }: AnnotatedMention): SymbolKind => this.symbols.list[symbol].kind;
    const named = preferring(
      mentions,
      (each) => kindOf(each) !== "slot",
      ({ edge }) => edge !== "virtual",
      (each) => kindOf(each) === "function" || kindOf(each) === "macro" || !first.edge,
    );
    const rankOf = (each: AnnotatedMention): number => RANKS[kindOf(each)] ?? 0;
    const ranked = named.toSorted((a, b) => +a.guess - +b.guess || rankOf(a) - rankOf(b));
    return { targets: [...new Set(ranked.map(({ symbol }) => symbol))], guess: ranked[0].guess };
  }

  /** For a declaration, and for the few names that make no edge, such as a call in a macro's text. */
  private resolve(use: Use, inside: Declared | undefined): Meant {
    const { file } = this;
    if (use.access === Access.Local) return NOTHING;
    if (file.isCpp || file.isObjc) return this.resolveAnew(use);
    // In C the shard has every member that is known, and a plain name needs no expansion.
    if (use.access === Access.Member && !isDeclaringRole(use.role)) return NOTHING;
    const resolve = (): Meant => this.resolveAnew({ ...use, inArguments: false });
    // In functions, a name that the file does not declare has one meaning.
    const isForeign =
      inside?.kind === Kind.Function &&
      !inside.has(Trait.MacroHeaded) &&
      !file.isExpanded(use.offset) &&
      file.named(use.name).length === 0;
    return isForeign ? memo(this.foreignNames, `${use.role} ${use.name}`, resolve) : resolve();
  }

  private resolveAnew(use: Use): Meant {
    const { entities, guess } = entitiesAt(this.graph, use);
    const targets = this.graph.scopes
      .followUsing(entities, "any")
      .filter(({ kind }) => kind !== Kind.Namespace)
      .map(this.symbols.indexOfEntity);
    return { targets, guess };
  }

  /** With every property, so that all uses have one shape. */
  private addUse(offset: number, length: number, { targets, guess }: Meant): AnnotatedUse {
    const use = { offset, length, targets, guess, declares: undefined, expansion: undefined };
    this.uses.push(use);
    return use;
  }

  private addDeclaration(declared: Declared, site: Site, use: AnnotatedUse): void {
    const kind = declared.defines ? "definition" : "declaration";
    const { line, column } = site;
    use.declares = { kind, line, column, heading: headingOf(this.graph, declared) };
    for (const target of use.targets) this.mentions.add(target, undefined, site, kind, use.guess);
  }

  /** A pop-up lists every name that leads to its symbol, though a tree does not. */
  private addMissingMentions(use: Use, inside: Declared | undefined, added: AnnotatedUse): void {
    const { graph, file, mentions, symbols } = this;
    const [around] = file
      .containersOf(inside)
      .filter(({ kind }) => kind !== Kind.UsingName)
      .flatMap((declared) => graph.symbols.entitiesOf(declared));
    const container = around && symbols.indexOfEntity(around);
    const kind: UseKind = use.role === Role.Assignment ? "assignment" : "reference";
    for (const target of added.targets) {
      if (mentions.at(added.offset).some(({ symbol }) => symbol === target)) continue;
      mentions.add(target, container, siteOf(graph, use), kind, added.guess);
    }
  }

  private addOutsideMember(use: Use): void {
    const { receiver } = this.graph.meanings.ofUse(use);
    if (receiver?.kind !== "external") return;
    const offset = this.file.places.toReal(use.offset);
    this.taken.add(offset);
    const name = `${receiver.name}::${use.name}`;
    this.outsideMembers.push({ offset, length: Buffer.byteLength(use.name), name });
  }
}

/** The shard has all that such a call can mean. A macro's text or argument may make no edge. */
function isPlainCall({ role, inArguments, file }: Use, inside: Declared | undefined): boolean {
  return role === Role.Call && !inArguments && !file.isObjc && inside?.kind === Kind.Function;
}

function headingOf(
  { texts }: Graph,
  { file, kind, start, codeStart, end }: Declared,
): [number, number] {
  const brace =
    kind === Kind.Macro
      ? -1
      : (texts.indexed(file)?.subarray(codeStart, end).indexOf(OPEN_BRACE) ?? -1);
  return [file.places.toReal(start), file.places.toReal(brace < 0 ? end : codeStart + brace)];
}

function includesOf({ includes, files }: Graph, file: IndexedFile): Annotations["includes"] {
  const links = includes.includesOf(file.number);
  return file.record.includes.flatMap(({ operand, offset }, index) => {
    const own = links.filter(({ directive }) => directive === index);
    const target = own.length > 0 && files.get((own.find(({ certain }) => certain) ?? own[0]).to);
    if (!target || (own.length > 1 && !own.some(({ certain }) => certain))) return [];
    return {
      offset: file.places.toReal(offset),
      length: Buffer.byteLength(operand.replace(/^\+/, "")),
      line: file.place(offset).line,
      file: target.path,
    };
  });
}
