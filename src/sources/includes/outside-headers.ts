/**
 * The headers that commands include and the index leaves out, such as the system's. They are read
 * only for the names that they may define, so that an `#if` on any other name can be decided.
 */
import type { Context } from "../context";
import type { Outside } from "../model";
import { readSourceOrNothing } from "../read-source";
import { type Operand, Operands } from "./operand";
import type { SearchPath } from "./search-path";

/** A `#define` that names a header counts as an `#include` of it. */
const DIRECTIVE =
  /^[ \t]*#[ \t]*(?:(define|undef)[ \t]+([\w$]+)|include(?:_next)?|import)[ \t]*("[^"\n]+"|<[^>\n]+>)?/gm;

export class OutsideHeaders {
  private readonly operands = new Operands();
  /** By an operand as it is written. Null where commands differ. */
  private readonly found = new Map<string, boolean | null>();
  private readonly probes = new Map<string, boolean | null>();
  /** By a header: the first search path that has led to it, among those with the same standard folders. */
  private readonly pending = new Map<string, { file: string; searchPath: SearchPath }>();

  constructor(private readonly context: Context) {}

  /** Of an `#include` that brings no file into the index. `file` is where it leads, if that is known. */
  noteInclude(operand: Operand, file: string | undefined, searchPath: SearchPath): void {
    const header = file ?? searchPath.findStandard(operand);
    agree(this.found, operand.written, header !== undefined);
    if (header !== undefined) this.add(header, searchPath);
  }

  /** Of a `__has_include`. */
  noteProbe(operand: Operand, isFound: boolean, searchPath: SearchPath): void {
    const isThere = isFound || (searchPath.isWhole ? !!searchPath.findStandard(operand) : null);
    agree(this.probes, operand.written, isThere);
  }

  async read(): Promise<Outside> {
    const { disk, pacer } = this.context;
    const [defined, undone] = [new Set<string>(), new Set<string>()];
    for (const { file, searchPath } of this.pending.values()) {
      if (pacer.due) await pacer.pause();
      const text = readSourceOrNothing(disk.dependOn(file), () => "latin1").toString("latin1");
      for (const [, word, name, written] of text.matchAll(DIRECTIVE)) {
        if (word) (word === "define" ? defined : undone).add(name);
        const operand = written && this.operands.get(written);
        if (!operand) continue;
        // All that have the name, as any of them may be the next for an `#include_next`.
        const beside = operand.quoted ? disk.folderOf(file).walk(operand.parts) : undefined;
        for (const header of typeof beside === "string" ? [beside] : searchPath.findAll(operand)) {
          this.add(header, searchPath);
        }
      }
    }
    return {
      headers: [...this.found].flatMap(([written, isFound]) => (isFound ? written : [])).sort(),
      defined: [...defined].sort().join(" "),
      undone: [...undone].sort().join(" "),
      probes: [...this.probes]
        .filter((probe): probe is [string, boolean] => probe[1] !== null)
        .sort(),
    };
  }

  private add(file: string, searchPath: SearchPath): void {
    const key = `${searchPath.standard[0]?.path} ${file}`;
    if (!this.pending.has(key)) this.pending.set(key, { file, searchPath });
  }
}

function agree(
  answers: Map<string, boolean | null>,
  question: string,
  answer: boolean | null,
): void {
  answers.set(question, answers.has(question) && answers.get(question) !== answer ? null : answer);
}
