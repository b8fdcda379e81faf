import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { MacroHint } from "../../store/macro-directory";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { hashName } from "../../syntax/name-hash";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { noteRead, type Read, READS } from "../files/reads";
import type { Tally } from "../files/tally";
import { Macro } from "./macro";

interface Needs {
  conditions: Conditions;
  files: Files;
  includes: IncludeGraph;
  snapshot: Snapshot;
  tally: Tally;
}

/** The macros of a command line. Null for a constant. */
interface Flags {
  byName: Map<string, Macro | null>;
  hashes: Set<number>;
}

interface Known {
  homes: number[];
  read: Read;
  inHeaders: Macro[] | undefined;
}

const NO_HOMES: number[] = [];

/** Which names are macros, and where they are defined. Constants are left out. */
export class MacroNames {
  private readonly byName = new Map<string, Known>();
  private readonly withConstants = new Map<string, number[]>();
  private readonly flags = new WeakMap<object, Flags>();

  constructor(private readonly parts: Needs) {}

  /** A quick test, by the hash of a name. */
  hints(file?: IndexedFile): (hash: number) => MacroHint {
    const directory = this.parts.snapshot.macros();
    const flags = file && this.flagsOf(file)?.hashes;
    return (hash) =>
      directory.hintFor(hash) || (flags?.has(hash) ? MacroHint.Plain : MacroHint.None);
  }

  mayExpand(file: IndexedFile, name: string): boolean {
    return this.homesOf(name).length > 0 || this.flagFor(file, name) !== undefined;
  }

  /** The files that may define it. */
  homesOf(name: string): number[] {
    return this.lookUp(name)?.homes ?? NO_HOMES;
  }

  homesWithConstants(name: string): number[] {
    noteRead(READS.macro(name));
    return memo(this.withConstants, name, () => {
      this.parts.tally.remembered++;
      return this.parts.snapshot.filesWith(name, Mention.DeclaresMacro);
    });
  }

  isHomeOf(name: string, file: IndexedFile): boolean {
    return this.homesOf(name).includes(file.number);
  }

  /** What the flags of a file define it as. Null for a constant. */
  flagFor(file: IndexedFile, name: string): Macro | null | undefined {
    return this.flagsOf(file)?.byName.get(name);
  }

  /** The files that do define it: postings still list one that has lost its definition. */
  *definers(name: string, wanted?: (path: string) => boolean): Generator<IndexedFile, void> {
    const { files, snapshot } = this.parts;
    const isWanted = wanted && ((file: number) => wanted(snapshot.pathOf(file)));
    for (const file of files.each(this.homesOf(name), isWanted)) {
      if (definitionsIn(file, name).length > 0) yield file;
    }
  }

  /** The definitions that another file could see, by path. */
  inHeaders(name: string): Macro[] {
    const { files, includes } = this.parts;
    const known = this.lookUp(name);
    if (!known) return [];
    if (known.inHeaders) return known.inHeaders;
    const headers: IndexedFile[] = [];
    for (const home of known.homes) {
      const header = includes.isIncluded(home) && files.get(home);
      if (header) headers.push(header);
    }
    headers.sort((a, b) => compareText(a.path, b.path));
    return (known.inHeaders =
      headers.length === 1
        ? macrosIn(headers[0], name)
        : headers.flatMap((file) => macrosIn(file, name)));
  }

  /** Whether no header's definition of it lasts. */
  isLeftToUsers(name: string): boolean {
    return this.inHeaders(name).every(
      ({ declared }) => declared!.file.undefinitionsOf(name).length > 0,
    );
  }

  /** The definitions that only this file can see. */
  onlyIn(file: IndexedFile, name: string): Macro[] {
    const isThere = !this.parts.includes.isIncluded(file.number) && this.isHomeOf(name, file);
    return isThere ? macrosIn(file, name) : [];
  }

  private lookUp(name: string): Known | undefined {
    let known = this.byName.get(name);
    noteRead(known?.read ?? READS.macro(name));
    if (known) return known;
    const hash = hashName(name);
    const directory = this.parts.snapshot.macros();
    if (directory.hintFor(hash) === MacroHint.None) return undefined;
    this.parts.tally.remembered++;
    this.byName.set(
      name,
      (known = { homes: directory.filesWith(hash), read: READS.macro(name), inHeaders: undefined }),
    );
    return known;
  }

  private flagsOf(file: IndexedFile): Flags | undefined {
    const commands = this.parts.conditions.commandsOf(file);
    if (commands.length === 0) return undefined;
    return memo(this.flags, commands, () => {
      const byName = new Map<string, Macro | null>();
      // The first command gives the values. The others' count in their own builds, as `MacroPlace.given`.
      for (const { macros } of commands.toReversed()) {
        for (const flag of macros) {
          const macro = Macro.ofFlag(flag);
          const counts = macros === commands[0].macros && flag.includes("=") && !macro.isConstant;
          byName.set(macro.name, counts ? macro : null);
        }
      }
      return { byName, hashes: new Set([...byName.keys()].map(hashName)) };
    });
  }
}

export function definitionsIn(file: IndexedFile, name: string): Declared[] {
  return file.named(name).filter(({ kind }) => kind === Kind.Macro);
}

function macrosIn(file: IndexedFile, name: string): Macro[] {
  return definitionsIn(file, name).map(Macro.of);
}
