import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { isHeaderPath } from "../../sources/languages";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { hashName } from "../../syntax/name-hash";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import { type IncludeGraph, Sight } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import type { Tally } from "../files/tally";
import { Macro } from "./macro";

/** Where a name is met. */
export interface MacroPlace {
  file: IndexedFile;
  offset: number;
  /** Which `#include` the file is being read for. Without it, any. */
  includer?: MacroPlace;
  /** What is known to be set when the file is read. Null for an `#undef`. */
  given?: Map<string, Declared | null>;
  /** In a macro's text, which is read later than it stands. */
  isLate?: boolean;
}

/** A definition that may be in force at some place. */
export interface Choice {
  macro: Macro;
  /** `possible` is one of several that `#if` chooses among; a `guess` may be in the wrong header. */
  standing: "certain" | "possible" | "guess" | "inactive";
  isLikely: boolean;
  /** It comes from a file that includes this one. */
  isBorrowed: boolean;
}

interface Needs {
  conditions: Conditions;
  files: Files;
  includes: IncludeGraph;
  snapshot: Snapshot;
  tally: Tally;
}

const NONE: Choice[] = [];
const NO_HOMES: number[] = [];
const STANDINGS = ["certain", "possible", "guess", "inactive"];
/** How far a header's includers are asked, and how many of them. */
const MAX_INCLUDER_DEPTH = 3;
const MAX_INCLUDERS = 4;
const MANY_HOMES = 16;

/** Says which definitions of a macro a place may see: by the order of its file, its includes and `#if`. */
export class MacroTable {
  private readonly homes = new Map<number, { hash: number; homes: number[] }>();
  private readonly includedHomes = new WeakMap<number[], number[]>();
  private readonly headerMacros = new Map<string, Macro[]>();
  private readonly optional = new Map<IndexedFile, boolean>();
  private readonly alike = new Map<string, Choice[]>();
  private recent: { file?: IndexedFile; sights: Map<number, Sight> } = { sights: new Map() };
  private readonly includers = new Map<IndexedFile, MacroPlace[]>();
  private readonly flags = new WeakMap<
    object,
    { byName: Map<string, Macro | null>; hashes: Set<number> }
  >();

  constructor(private readonly parts: Needs) {}

  /** A quick test, by the hash of a name. False for constants. */
  mayExpand(file: IndexedFile): (hash: number) => boolean {
    const directory = this.parts.snapshot.macros();
    const flags = this.flagsOf(file)?.hashes;
    return (hash) => directory.mayHave(hash) || (flags?.has(hash) ?? false);
  }

  /** See `Trait.Busy`. */
  mayBeBusy(hash: number): boolean {
    return this.parts.snapshot.macros().mayHave(hash, true);
  }

  mayExpandName(file: IndexedFile): (name: string) => boolean {
    const flags = this.flagsOf(file)?.byName;
    return (name) => this.homesOf(name).length > 0 || (flags?.has(name) ?? false);
  }

  /** An offset of a record, as a place. In a file that has several instances, it says whose it is. */
  placeAt(file: IndexedFile, offset: number, isLate = false): MacroPlace {
    const { layout } = file.record;
    const [path, directive] = (layout && layout.stretchAt(offset).instance.includer) || [];
    const from = path === undefined ? undefined : this.parts.files.find(path);
    const includer = from && { file: from, offset: from.record.includes[directive!]?.offset ?? 0 };
    return { file, offset, isLate, includer };
  }

  /** The likeliest first. Constants are left out, unless they share a file with others. */
  expandable(name: string, place: MacroPlace): Choice[] {
    const homes = this.homesOf(name);
    return homes.length > 0 || this.flagsOf(place.file)?.byName.has(name)
      ? this.choose(name, place, homes)
      : NONE;
  }

  /** The likeliest first. */
  visible(name: string, place: MacroPlace): Choice[] {
    return this.choose(name, place, this.parts.snapshot.filesWith(name, Mention.DeclaresObject));
  }

  isInactive({ file, offset }: MacroPlace): boolean {
    return this.parts.conditions.isInactive(file, offset);
  }

  /** Every definition in the project, constants aside. */
  all(name: string): Macro[] {
    return [...this.parts.files.each(this.homesOf(name))].flatMap((file) =>
      definitionsIn(file, name).map(Macro.of),
    );
  }

  /** Those of `all` that another file could see. */
  inHeaders(name: string): Macro[] {
    const { files, includes } = this.parts;
    const homes = this.homesOf(name);
    if (homes.length === 0) return [];
    return memo(this.headerMacros, name, () =>
      [...files.each(homes, (home) => includes.isIncluded(home))]
        .sort((a, b) => compareText(a.path, b.path))
        .flatMap((file) => definitionsIn(file, name).map(Macro.of)),
    );
  }

  isHomeOf(name: string, file: IndexedFile): boolean {
    return this.homesOf(name).includes(file.number);
  }

  /** Those of `all` that only this file can see. */
  onlyIn(file: IndexedFile, name: string): Macro[] {
    const isThere =
      !this.parts.includes.isIncluded(file.number) && this.homesOf(name).includes(file.number);
    return isThere ? definitionsIn(file, name).map(Macro.of) : [];
  }

  /** The `#include`s of a file, by path. */
  includersOf(file: IndexedFile, most: number): MacroPlace[] {
    const { includes, files, snapshot } = this.parts;
    const pathOf = (number: number): string => snapshot.catalog[number]?.path ?? "";
    return includes
      .includersOf(file.number)
      .filter(({ from, directive }) => directive >= 0 && from !== file.number)
      .sort(
        (a, b) =>
          Number(b.certain) - Number(a.certain) ||
          compareText(pathOf(a.from), pathOf(b.from)) ||
          a.directive - b.directive,
      )
      .slice(0, most)
      .flatMap(({ from, directive }) => {
        const includer = files.get(from);
        const offset = includer?.record.includes[directive]?.offset;
        return offset === undefined ? [] : { file: includer!, offset };
      });
  }

  private homesOf(name: string): number[] {
    const hash = hashName(name);
    const directory = this.parts.snapshot.macros();
    if (!directory.mayHave(hash)) return NO_HOMES;
    // 30 bits fit a small integer. The lists of the few names that share them are not kept.
    const known = this.homes.get(hash >>> 2);
    if (known?.hash === hash) return known.homes;
    const homes = directory.filesWith(hash);
    this.homes.set(hash >>> 2, { hash, homes });
    this.parts.tally.remembered++;
    return homes;
  }

  private choose(name: string, place: MacroPlace, homes: number[]): Choice[] {
    // Most names are defined only in headers, and most files see those headers alike.
    const { file } = place;
    const isPlain =
      !place.given && !homes.includes(file.number) && file.undefinitionsOf(name).length === 0;
    if (homes.length > MANY_HOMES) homes = this.worthAsking(homes, file);
    const sights = isPlain ? this.sightsOf(place, homes, -1) : [];
    let key = "";
    sights.forEach((sight, index) => {
      if (sight !== Sight.None) key += ` ${homes[index]} ${sight}`;
    });
    key &&= `${name} ${file.language}${key}`;
    const known = this.alike.get(key);
    if (known) return known;
    const choices = this.inOrder(this.search(name, place, homes, 0), place);
    const isFromHeaders = choices.every(
      ({ macro, isBorrowed }) => macro.declared && !isBorrowed && macro.declared.file !== file,
    );
    if (key && isFromHeaders && choices.some(({ standing }) => standing !== "inactive")) {
      this.alike.set(key, choices);
    }
    return choices;
  }

  /** Thousands of sources may each define a name for themselves. */
  private worthAsking(homes: number[], file: IndexedFile): number[] {
    const { includes } = this.parts;
    const headers = memo(this.includedHomes, homes, () =>
      homes.filter((home) => includes.isIncluded(home)),
    );
    return includes.isIncluded(file.number) || headers.length === 0 ? homes : headers;
  }

  private inOrder(choices: Choice[], place: MacroPlace): Choice[] {
    if (choices.length < 2) return choices;
    const pathOf = ({ macro }: Choice): string => macro.declared?.file.path ?? "";
    return [...new Map(choices.toReversed().map((choice) => [choice.macro, choice])).values()]
      .reverse()
      .sort(
        (a, b) =>
          STANDINGS.indexOf(a.standing) - STANDINGS.indexOf(b.standing) ||
          Number(b.isLikely) - Number(a.isLikely) ||
          Number(b.macro.declared?.file === place.file) -
            Number(a.macro.declared?.file === place.file) ||
          compareText(pathOf(a), pathOf(b)),
      );
  }

  /** The file itself, then what it includes, then the flags, then what includes it. */
  private search(name: string, place: MacroPlace, homes: number[], depth: number): Choice[] {
    const { file } = place;
    const own = this.inOwnFile(name, place);
    const given = own.settledAt < 0 ? place.given?.get(name) : undefined;
    if (given !== undefined) return given ? [certainly(Macro.of(given))] : NONE;
    // An include after an `#undef` may define it again.
    const included = this.inIncluded(name, place, homes, own.settledAt);
    const choices = [...own.choices, ...included];
    if (own.settledAt >= 0 || included.some(({ standing }) => standing !== "inactive")) {
      return choices;
    }
    const flag = this.flagsOf(file)?.byName.get(name);
    if (flag) return [certainly(flag), ...choices];
    // Some header has a macro by nearly any short word, and a guarded one is meant to stand alone.
    const mayRely =
      place.isLate ||
      !/^[a-z]/.test(name) ||
      name.includes("_") ||
      !file.branches.isIncludeGuard(0);
    const mayBorrow = mayRely && homes.some((home) => home !== file.number);
    return mayBorrow ? [...choices, ...this.borrowed(name, place, homes, depth)] : choices;
  }

  /** `settledAt` is the last `#define` or `#undef` that surely counts, or -1. */
  private inOwnFile(name: string, place: MacroPlace): { choices: Choice[]; settledAt: number } {
    const { file, offset, isLate } = place;
    const { conditions } = this.parts;
    const definitions = definitionsIn(file, name);
    const counts = (at: number): boolean =>
      at < offset && !file.branches.excludeEachOther(at, offset);
    const settles = (at: number): boolean => counts(at) && conditions.isCertain(file, at, place);
    const undefinedAt = file.undefinitionsOf(name).findLast(settles) ?? -1;
    const last = definitions.findLast(({ nameOffset }) => settles(nameOffset))?.nameOffset ?? -1;
    const settledAt = Math.max(undefinedAt, last);
    const choices = definitions
      .filter(({ nameOffset: at }) =>
        at >= offset
          ? isLate && !file.branches.excludeEachOther(at, offset)
          : counts(at) &&
            (at >= settledAt || (at > undefinedAt && conditions.isInactive(file, at))),
      )
      .map((declared) => this.choiceOf(declared, place, Sight.Certain));
    // The latest first.
    return { choices: choices.reverse(), settledAt };
  }

  private inIncluded(name: string, place: MacroPlace, homes: number[], after: number): Choice[] {
    const choices: Choice[] = [];
    this.sightsOf(place, homes, after).forEach((sight, index) => {
      const header = sight === Sight.None ? undefined : this.parts.files.get(homes[index]);
      for (const declared of header ? this.exportedBy(header, name) : []) {
        choices.push(this.choiceOf(declared, place, sight));
      }
    });
    return withoutOverridden(choices);
  }

  /** How each home is reached by the `#include`s between an offset and the place. */
  private sightsOf({ file, offset, isLate }: MacroPlace, homes: number[], after: number): Sight[] {
    const directives = file.record.includes;
    const counts = (directive: number): boolean =>
      directive < 0
        ? after < 0
        : directives[directive]?.offset > after &&
          (isLate || directives[directive].offset < offset);
    const takesAll = after < 0 && counts(directives.length - 1);
    if (after >= 0 && !directives.some((_, index) => counts(index))) return [];
    if (takesAll && this.recent.file !== file) this.recent = { file, sights: new Map() };
    return homes.map((home) => {
      if (home === file.number) return Sight.None;
      let sight = takesAll ? this.recent.sights.get(home) : undefined;
      sight ??= this.parts.includes.reach(file.number, home, takesAll ? undefined : counts);
      if (takesAll) this.recent.sights.set(home, sight);
      return sight;
    });
  }

  /** The definitions that outlast their header, the latest first. */
  private exportedBy(header: IndexedFile, name: string): Declared[] {
    const { conditions } = this.parts;
    const undefinitions = header.undefinitionsOf(name);
    return definitionsIn(header, name)
      .filter(({ nameOffset }) => {
        const from = { file: header, offset: nameOffset };
        return !undefinitions.some(
          (at) => at > nameOffset && conditions.isCertain(header, at, from),
        );
      })
      .reverse();
  }

  private borrowed(name: string, place: MacroPlace, homes: number[], depth: number): Choice[] {
    const { includes } = this.parts;
    const { file, includer } = place;
    const isIncluded = includes.isIncluded(file.number);
    if (!isIncluded && !isHeaderPath(file.path)) return NONE;
    let choices: Choice[] = [];
    if (depth < MAX_INCLUDER_DEPTH && isIncluded) {
      const places = includer
        ? [includer]
        : memo(this.includers, file, () => this.includersOf(file, MAX_INCLUDERS));
      const offers = places
        .slice(0, MAX_INCLUDERS >> depth)
        .map((each) => this.search(name, each, homes, depth + 1));
      const isAgreed = offers.every((offer) => offer.length > 0);
      choices = offers
        .flat()
        .map((choice) =>
          isAgreed || choice.standing === "inactive"
            ? choice
            : { ...choice, standing: "guess", isLikely: false },
        );
    }
    // A header may be included in a way that we have missed. One definition leaves no doubt which.
    const isUnplaced = !isIncluded || place.isLate;
    const only = isUnplaced && depth === 0 && choices.length === 0 && this.soleHome(name, homes);
    if (only && isHeaderPath(only.path)) {
      choices = this.exportedBy(only, name).map((declared) =>
        this.choiceOf(declared, place, Sight.Possible),
      );
    }
    return choices.map((choice) => ({ ...choice, isBorrowed: true }));
  }

  /** Postings still list a file that has lost its definition. */
  private soleHome(name: string, homes: number[]): IndexedFile | undefined {
    let sole: IndexedFile | undefined;
    for (const file of this.parts.files.each(homes)) {
      if (definitionsIn(file, name).length === 0) continue;
      if (sole) return undefined;
      sole = file;
    }
    return sole;
  }

  private choiceOf(declared: Declared, from: MacroPlace, sight: Sight): Choice {
    const { conditions } = this.parts;
    const { file, nameOffset } = declared;
    const macro = Macro.of(declared);
    if (
      sight === Sight.Certain &&
      conditions.isCertain(file, nameOffset, from) &&
      (file === from.file || !this.isOptional(file))
    ) {
      return certainly(macro);
    }
    const isLikely = conditions.isLikely(file, nameOffset, from.file.language);
    const standing = conditions.isInactive(file, nameOffset)
      ? "inactive"
      : sight === Sight.Certain
        ? "possible"
        : "guess";
    return { macro, standing, isLikely, isBorrowed: false };
  }

  /** Whether each of its few `#include`s is under an `#if` that is left open, as a back end's is. */
  private isOptional(header: IndexedFile): boolean {
    const { conditions, includes } = this.parts;
    return memo(this.optional, header, () => {
      const count = includes.includersOf(header.number).length;
      const places = count > MAX_INCLUDERS ? [] : this.includersOf(header, MAX_INCLUDERS);
      return (
        places.length > 0 && !places.some(({ file, offset }) => conditions.isCertain(file, offset))
      );
    });
  }

  private flagsOf(
    file: IndexedFile,
  ): { byName: Map<string, Macro | null>; hashes: Set<number> } | undefined {
    const context = this.parts.conditions.flagsOf(file);
    return (
      context &&
      memo(this.flags, context, () => {
        const byName = new Map<string, Macro | null>();
        for (const flag of context.macros) {
          const macro = Macro.ofFlag(flag);
          byName.set(macro.name, flag.includes("=") && !macro.isConstant ? macro : null);
        }
        return { byName, hashes: new Set([...byName.keys()].map(hashName)) };
      })
    );
  }
}

function certainly(macro: Macro): Choice {
  return { macro, standing: "certain", isLikely: true, isBorrowed: false };
}

export function definitionsIn(file: IndexedFile, name: string): Declared[] {
  return file.named(name).filter(({ kind }) => kind === Kind.Macro);
}

/** Between headers: a default under `#ifndef` gives way, and so does what another `#undef`s first. */
function withoutOverridden(choices: Choice[]): Choice[] {
  if (choices.length < 2) return choices;
  const declaredOf = ({ macro }: Choice): Declared => macro.declared!;
  const isDefault = ({ macro }: Choice): boolean => macro.isDefault;
  const overrides = (choice: Choice): boolean => {
    const { file, name, nameOffset } = declaredOf(choice);
    return file.undefinitionsOf(name).some((at) => at < nameOffset);
  };
  const certain = choices.filter((choice) => choice.standing === "certain");
  const winners = certain.some(overrides)
    ? certain.filter(overrides)
    : certain.filter((each) => !isDefault(each));
  if (winners.length > 0) {
    return choices.filter(
      (each) =>
        winners.includes(each) ||
        each.standing === "inactive" ||
        (overrides(each) && each.standing === "possible"),
    );
  }
  return choices.map((each) =>
    isDefault(each) && each.standing !== "certain"
      ? {
          ...each,
          isLikely:
            each.isLikely &&
            choices.every(
              (other) => isDefault(other) || !other.isLikely || other.standing === "guess",
            ),
        }
      : each,
  );
}
