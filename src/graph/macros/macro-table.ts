import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { isGenerator, isHeaderPath, type Language, languageOfName } from "../../sources/languages";
import type { MacroSetting } from "../../store/configuration";
import type { Snapshot } from "../../store/snapshot";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { Included } from "../files/include-closures";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { noteRead, READS, TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import { Macro } from "./macro";
import { definitionsIn, type MacroNames } from "./macro-names";

/** What is known to be set when a file is read. Null for an `#undef`. */
type Given = Map<string, Macro | null>;

/** Where a name is met. */
export interface MacroPlace {
  file: IndexedFile;
  offset: number;
  /** Which `#include` the file is being read for. Without it, any. */
  includer?: MacroPlace;
  given?: Given;
  /** In a macro's text, which is read later than it stands. */
  isLate?: boolean;
}

/** For an offset of the real text. The stored record may be of an earlier expansion of that text. */
export function placeIn(file: IndexedFile, real: number): MacroPlace {
  return { file, offset: file.places.layout?.toSpliced(real) ?? real };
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

/** A header's number, and two bits for its `Sight`. */
type Sighting = number;

/** What a name is in all the files that see its homes so. */
interface Alike {
  sightings: Sighting[];
  language: Language;
  choices: Choice[];
}

/** What a file has included up to some place. Most places of a file have the same view. */
interface View extends Pick<MacroPlace, "includer" | "given" | "isLate"> {
  includeCount: number;
  seen: Included[] | undefined;
  /** For the names that the file itself neither defines nor undefines. */
  expandable: TrackedCache<string, Choice[]>;
  visible: TrackedCache<string, Choice[]>;
}

interface Needs {
  conditions: Conditions;
  files: Files;
  includes: IncludeGraph;
  macroNames: MacroNames;
  snapshot: Snapshot;
}

const NONE: Choice[] = [];
const STANDINGS = ["certain", "possible", "guess", "inactive"];
/** How far a header's includers are asked, and how many of them. */
export const MAX_INCLUDER_DEPTH = 3;
export const MAX_INCLUDERS = 4;
const MANY_HOMES = 16;
const MAX_ALIKE = 32;
const MAX_VIEWS = 64;

/** Says which definitions of a macro a place may see: by the order of its file, its includes and `#if`. */
export class MacroTable {
  private readonly includedHomes = new WeakMap<number[], number[]>();
  private readonly optional = new Map<IndexedFile, boolean>();
  private readonly alike = new Map<string, Alike[]>();
  private readonly includers = new Map<IndexedFile, MacroPlace[]>();
  private readonly given = new WeakMap<MacroSetting[], Given>();
  private readonly views = new Map<IndexedFile, View>();

  constructor(private readonly parts: Needs) {}

  /** They may have moved, though the directives are the same. */
  forgetPlaces(): void {
    this.includers.clear();
    this.views.clear();
  }

  /** An offset of a record, as a place. In a file that has several instances, it says whose it is. */
  placeAt(file: IndexedFile, offset: number, isLate = false): MacroPlace {
    const { layout } = file.places;
    const [path, directive] = (layout && layout.stretchAt(offset).instance.includer) || [];
    const from = path === undefined ? undefined : this.parts.files.find(path);
    const includer = from && { file: from, offset: offsetOfInclude(from, directive!) ?? 0 };
    const build = isLate ? undefined : this.parts.conditions.buildAt(file, offset);
    return { file, offset, isLate, includer, given: build && this.givenBy(build.macros) };
  }

  givenBy(settings: MacroSetting[]): Given {
    const macroOf = ([name, source, which]: MacroSetting): Macro | null => {
      if (typeof source === "string") return Macro.ofFlag(source);
      const file = source < 0 ? undefined : this.parts.files.get(source);
      const declared = file && definitionsIn(file, name)[which!];
      return declared ? Macro.of(declared) : null;
    };
    return memo(
      this.given,
      settings,
      () => new Map(settings.map((each) => [each[0], macroOf(each)])),
    );
  }

  /** The likeliest first. Constants are left out, unless they share a file with others. */
  expandable(name: string, place: MacroPlace): Choice[] {
    const { macroNames } = this.parts;
    const find = (): Choice[] => {
      const isMacro = macroNames.mayExpand(place.file, name);
      return isMacro ? this.choose(name, place, macroNames.homesOf(name)) : NONE;
    };
    return this.viewAt(place).expandable.of(name, find, () => !place.file.saysOfMacro(name));
  }

  /** The likeliest first. */
  visible(name: string, place: MacroPlace): Choice[] {
    const find = (): Choice[] =>
      this.choose(name, place, this.parts.macroNames.homesWithConstants(name));
    return this.viewAt(place).visible.of(name, find, () => !place.file.saysOfMacro(name));
  }

  isInactive({ file, offset }: MacroPlace): boolean {
    return this.parts.conditions.isInactive(file, offset);
  }

  /** The `#include`s of a file, by path. A grammar has the macros of the file that is generated from it. */
  includersOf(file: IndexedFile, most: number): MacroPlace[] {
    const { includes, files, snapshot } = this.parts;
    const isGrammar = isGenerator(languageOfName(file.path));
    return includes
      .includersOf(file.number)
      .filter(({ from, directive }) => (directive >= 0 || isGrammar) && from !== file.number)
      .sort(
        (a, b) =>
          Number(b.certain) - Number(a.certain) ||
          compareText(snapshot.pathOf(a.from), snapshot.pathOf(b.from)) ||
          a.directive - b.directive,
      )
      .slice(0, isGrammar ? 1 : most)
      .flatMap(({ from, directive }) => {
        const includer = files.get(from);
        const offset = includer && offsetOfInclude(includer, directive);
        return offset === undefined ? [] : { file: includer!, offset };
      });
  }

  private choose(name: string, place: MacroPlace, all: number[]): Choice[] {
    const { file } = place;
    const homes = all.length > MANY_HOMES ? this.worthAsking(all, file) : all;
    const sightings = this.sightings(place, homes, -1);
    const mayBeUnseen =
      sightings.length === 0 &&
      !place.given &&
      !this.mayBorrow(name, place) &&
      !this.parts.macroNames.flagFor(file, name);
    if (mayBeUnseen && !all.includes(file.number)) return NONE;

    // Most names are defined only in headers, and most files see those headers alike.
    const isPlain = sightings.length > 0 && !place.given && !file.saysOfMacro(name);
    const known = isPlain ? memo(this.alike, name, () => []) : [];
    for (const each of known) {
      if (each.language === file.language && areSame(each.sightings, sightings)) {
        return each.choices;
      }
    }
    const choices = this.inOrder(this.search(name, place, homes, 0), place);
    const isFromHeaders = choices.every(({ macro, isBorrowed }) => macro.declared && !isBorrowed);
    if (isFromHeaders && choices.some(({ standing }) => standing !== "inactive")) {
      known.length = Math.min(known.length, MAX_ALIKE);
      known.unshift({ sightings, language: file.language, choices });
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
    if (given !== undefined) return given ? [certainly(given)] : NONE;
    // An include after an `#undef` may define it again.
    const included = this.inIncluded(name, place, homes, own.settledAt);
    const choices = [...own.choices, ...included];
    if (own.settledAt >= 0 || included.some(({ standing }) => standing !== "inactive")) {
      return choices;
    }
    const flag = this.parts.macroNames.flagFor(file, name);
    if (flag) return [certainly(flag), ...choices];
    return this.mayBorrow(name, place) && homes.some((home) => home !== file.number)
      ? [...choices, ...this.borrowed(name, place, homes, depth)]
      : choices;
  }

  /** Whether a file may rely on its includer for a name. */
  private mayBorrow(name: string, { file, isLate }: MacroPlace): boolean {
    if (!this.parts.includes.isIncluded(file.number) && !isHeaderPath(file.path)) return false;
    // Some header has a macro by nearly any short word, and a guarded one is meant to stand alone.
    return isLate || !/^[a-z]/.test(name) || name.includes("_") || !file.branches.isIncludeGuard(0);
  }

  /** `settledAt` is the last `#define` or `#undef` that surely counts, or -1. */
  private inOwnFile(name: string, place: MacroPlace): { choices: Choice[]; settledAt: number } {
    const { file, offset, isLate } = place;
    if (!file.saysOfMacro(name)) return { choices: NONE, settledAt: -1 };
    const { conditions } = this.parts;
    const definitions = definitionsIn(file, name);
    const counts = (at: number): boolean =>
      at < offset &&
      !file.branches.excludeEachOther(at, offset) &&
      !file.isTakenBack(name, at, offset);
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
    for (const sighting of this.sightings(place, homes, after)) {
      const header = this.parts.files.get(sighting >> 2);
      for (const declared of header ? this.exportedBy(header, name) : []) {
        choices.push(this.choiceOf(declared, place, sighting & 3));
      }
    }
    return withoutOverridden(choices);
  }

  /** The homes that the `#include`s between an offset and the place reach. */
  private sightings(place: MacroPlace, homes: number[], after: number): Sighting[] {
    const { closures } = this.parts.includes;
    const seen =
      after < 0
        ? (this.viewAt(place).seen ??= this.seenBetween(after, place))
        : this.seenBetween(after, place);
    const sightings: Sighting[] = [];
    for (const home of homes) {
      const sight = closures.sightIn(seen, home);
      if (sight !== Sight.None && home !== place.file.number) sightings.push((home << 2) | sight);
    }
    return sightings;
  }

  private viewAt(place: MacroPlace): View {
    const { file, offset, includer, given, isLate } = place;
    const includeCount = file.includesBefore(isLate ? Infinity : offset);
    let view = this.views.get(file);
    const isSame = view?.includer === includer && view?.given === given && view?.isLate === isLate;
    if (isSame && view?.includeCount === includeCount) return view;
    if (this.views.size === MAX_VIEWS) this.views.clear();
    view = {
      includer,
      given,
      isLate,
      includeCount,
      seen: undefined,
      expandable: new TrackedCache(),
      visible: new TrackedCache(),
    };
    this.views.set(file, view);
    return view;
  }

  private seenBetween(after: number, { file, offset, isLate }: MacroPlace): Included[] {
    const to = file.includesBefore(isLate ? Infinity : offset);
    const from = after < 0 ? -1 : file.includesBefore(after);
    return this.parts.includes.closures.seenBy(file.number, from, to);
  }

  /** The definitions that outlast their header, the latest first. */
  private exportedBy(header: IndexedFile, name: string): Declared[] {
    const { conditions } = this.parts;
    const undefinitions = header
      .undefinitionsOf(name)
      .filter((at) => !header.isTakenBack(name, at));
    return definitionsIn(header, name)
      .filter(({ nameOffset }) => !header.isTakenBack(name, nameOffset))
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
    let choices: Choice[] = [];
    noteRead(READS.includers(file.number));
    if (depth < MAX_INCLUDER_DEPTH && isIncluded) {
      const places = includer
        ? [includer]
        : memo(this.includers, file, () => this.includersOf(file, MAX_INCLUDERS));
      const offers = places.slice(0, MAX_INCLUDERS >> depth).map((each) => {
        noteRead(READS.includes(each.file.number));
        noteRead(READS.lent(each.file.number, name));
        return this.search(name, each, homes, depth + 1);
      });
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
  isOptional(header: IndexedFile): boolean {
    const { conditions, includes } = this.parts;
    return memo(this.optional, header, () => {
      const count = includes.includersOf(header.number).length;
      const places = count > MAX_INCLUDERS ? [] : this.includersOf(header, MAX_INCLUDERS);
      return (
        places.length > 0 && !places.some(({ file, offset }) => conditions.isCertain(file, offset))
      );
    });
  }
}

/** A generated file has no directive for its grammar, and lends it all its macros. */
function offsetOfInclude({ record }: IndexedFile, directive: number): number | undefined {
  return directive < 0 ? Infinity : record.includes[directive]?.offset;
}

function certainly(macro: Macro): Choice {
  return { macro, standing: "certain", isLikely: true, isBorrowed: false };
}

function areSame(a: Sighting[], b: Sighting[]): boolean {
  return a.length === b.length && a.every((each, index) => each === b[index]);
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
