/** The assembler's macros in included files. The index does not have their text, so it is read anew. */
import type { LRUCache } from "lru-cache";
import { boundedCache } from "../../base/bounded-cache";
import { memo } from "../../base/memo";
import { ASSEMBLY_INCLUDES_KEY, assemblesKey, Mention } from "../../store/mentions";
import type { Dialect } from "../../syntax/assembly/dialect";
import { readStatements, type Statement } from "../../syntax/assembly/macros/statements";
import type { IndexedFile } from "../files/indexed-file";
import { Sight } from "../files/sights";
import type { SourceTexts } from "../files/source-texts";
import type { MacroGraph } from "../macro-graph";
import type { PlannerNeeds } from "./file-reading";
import { placeIn } from "./macro-table";

/** A header that has none of these is all C, or only for the preprocessor. */
const DEFINES_FOR_ASSEMBLER = /^[ \t]*\.(?:macro|purgem|set|equ|equiv)[ \t]+[\w.]/im;
const BYTES_PER_STATEMENT = 200;

/** Most files of assembly in a project include the same headers. There is one `SourceTexts` for a snapshot. */
const caches = new WeakMap<SourceTexts, LRUCache<string, Statement[]>>();

function newCache(): LRUCache<string, Statement[]> {
  return boundedCache(32, ({ length }) => (length + 1) * BYTES_PER_STATEMENT);
}

/** Follows the includes of one file of assembly, and enters each other file once. */
export class AssemblerIncludes {
  private readonly entered: Set<number>;

  constructor(
    private readonly parts: PlannerNeeds,
    private readonly file: IndexedFile,
    /** Gets the keys by which `assemblyUsersOf` finds the file. */
    private readonly needs: Set<string>,
  ) {
    this.entered = new Set([file.number]);
  }

  /** For one of the file's includes, or with -1 for the flags. A file comes after those that it includes. */
  broughtBy(directive: number, dialect: Dialect): Statement[][] {
    const found: Statement[][] = [];
    const stack = [{ file: this.file, next: this.targetsOf(this.file, directive) }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const number = top.next.shift();
      if (number === undefined) {
        stack.pop();
        const statements = stack.length > 0 ? this.statementsOf(top.file, dialect) : [];
        if (statements.length === 0) continue;
        this.needs.add(assemblesKey(top.file.path));
        found.push(statements);
      } else if (this.entered.size < this.entered.add(number).size) {
        this.needs.add(ASSEMBLY_INCLUDES_KEY);
        const file = this.parts.files.get(number);
        if (file) stack.push({ file, next: this.targetsOf(file) });
      }
    }
    return found;
  }

  /** All of the file that an include names, if that is read as C and so has no assembly in the index. */
  headerAt(
    directive: number,
    dialect: Dialect,
  ): { file: IndexedFile; statements: Statement[] } | undefined {
    const [file] = this.parts.files.each(this.targetsOf(this.file, directive));
    if (!file || file.language === "assembly") return undefined;
    this.needs.add(assemblesKey(file.path));
    return { file, statements: this.read(file, this.parts.texts.readOnce(file), dialect) };
  }

  /** An include that may be any of several files, as of several architectures, brings none. */
  private targetsOf(from: IndexedFile, only?: number): number[] {
    const links = this.parts.includes.includesOf(from.number);
    const isAlone = (directive: number): boolean =>
      directive < 0 || links.filter((link) => link.directive === directive).length === 1;
    return links
      .filter(({ directive }) => directive === (only ?? directive) && isAlone(directive))
      .map(({ to }) => to);
  }

  private statementsOf(file: IndexedFile, dialect: Dialect): Statement[] {
    const { texts } = this.parts;
    const key = `${file.number} ${JSON.stringify(dialect)}`;
    return memo(memo(caches, texts, newCache), key, () => {
      const source = texts.readOnce(file);
      return mayDefineForAssembler(file, source) ? this.read(file, source, dialect) : [];
    });
  }

  private read(file: IndexedFile, source: Buffer, dialect: Dialect): Statement[] {
    const isOff = (offset: number): boolean => this.parts.macros.isInactive(placeIn(file, offset));
    return readStatements(source, dialect, isOff).filter((statement) => !statement.isOff);
  }
}

function mayDefineForAssembler({ language }: IndexedFile, source: Buffer): boolean {
  return language === "assembly" || DEFINES_FOR_ASSEMBLER.test(source.toString("latin1"));
}

/** The files of assembly that have taken macros from a file that has changed, or may do so now. */
export function assemblyUsersOf(
  { snapshot, includes, texts }: MacroGraph,
  file: IndexedFile,
): number[] {
  if (!includes.isIncluded(file.number)) return [];
  const includers = snapshot.filesWith(ASSEMBLY_INCLUDES_KEY, Mention.Any);
  return includers.length > 0 && mayDefineForAssembler(file, texts.readOnce(file))
    ? includers.filter((number) => includes.reach(number, file.number) !== Sight.None)
    : snapshot.filesWith(assemblesKey(file.path), Mention.Any);
}
