/** C's macro expansion, one use at a time. It knows nothing of files: it asks what a name is defined as. */
import type { MacroDefinition } from "./definition";
import { madeToken, Mark, type PpToken, withMarks } from "./pp-token";
import { substitute } from "./substitution";

/** The tokens that one use may produce, or any macro or argument within it. */
export const MAX_EXPANSION_TOKENS = 200_000;
/** The tokens that it may read on the way. The `MAP` and `EVAL` idiom reads its result hundreds of times. */
const MAX_SCANNED_TOKENS = 1_500_000;
/** Macros within macros, or within their arguments. */
export const MAX_EXPANSION_DEPTH = 250;

export class ExpansionLimit extends Error {}

/** The text from a macro's name on. The expander takes as much of it as the use has. */
export interface TokenSource {
  next(): PpToken | undefined;
  nextIsOpenParen(): boolean;
}

export interface Invocation<Macro> {
  name: PpToken;
  macro: Macro;
}

export interface Expansion<Macro> {
  tokens: PpToken[];
  /** The first is the use itself. */
  invocations: Invocation<Macro>[];
  /** The offsets of the source's tokens that `#` or `##` have used up. */
  consumed: Set<number>;
}

/** Tokens that are being read. While they are, the macro that they came from is not expanded. */
interface Frame {
  tokens: readonly PpToken[];
  at: number;
  macro: MacroDefinition | undefined;
}

let runs = 0;

export class Expander<Macro extends MacroDefinition> {
  private frames: Frame[] = [];
  private openMacros = 0;
  private source: TokenSource | undefined;
  private result!: Expansion<Macro>;
  private produced = 0;
  private depth = 0;
  private run = 0;

  /** What `__LINE__` and `__COUNTER__` give. It need only differ from use to use. */
  uniqueNumber: () => number = () => 0;

  /** For `#if`: what a word such as `defined` comes to. It reads its operand with `next`, unexpanded. */
  operator?: (word: PpToken, next: () => PpToken | undefined) => PpToken | undefined;

  /** The value of a macro that `definitionOf` leaves out as a constant, should `##` need it. */
  constantOf?: (name: string) => string | undefined;

  constructor(private readonly definitionOf: (name: string) => Macro | undefined) {}

  /** Expands the first token of `source`. Throws `ExpansionLimit` past the budget. */
  expandUse(source: TokenSource): Expansion<Macro> {
    return this.start([source.next()!], source);
  }

  /** Expands all of some tokens. Throws `ExpansionLimit` past the budget. */
  expandAll(tokens: readonly PpToken[]): Expansion<Macro> {
    return this.start(tokens, undefined);
  }

  private start(tokens: readonly PpToken[], source: TokenSource | undefined): Expansion<Macro> {
    this.result = { tokens: [], invocations: [], consumed: new Set() };
    this.produced = this.depth = 0;
    this.openMacros = 0;
    this.run = ++runs;
    this.result.tokens = this.rescan(tokens, source);
    return this.result;
  }

  /** Expands until no frame is left. A call that the frames leave open goes on in `source`. */
  private rescan(tokens: readonly PpToken[], source: TokenSource | undefined): PpToken[] {
    const { frames: outerFrames, source: outerSource } = this;
    this.frames = [{ tokens, at: 0, macro: undefined }];
    this.source = source;
    const out: PpToken[] = [];
    for (let token = this.take(); token; token = this.take()) {
      if ((token.marks & (Mark.Word | Mark.Painted)) !== Mark.Word) out.push(token);
      else this.expandName(token, out);
      if (out.length > MAX_EXPANSION_TOKENS) throw new ExpansionLimit();
    }
    this.frames = outerFrames;
    this.source = outerSource;
    return out;
  }

  private expandName(name: PpToken, out: PpToken[]): void {
    const result = this.operator?.(name, () => this.takeAny());
    if (result) return void out.push(result);
    const macro = this.definitionOf(name.text);
    if (macro?.openIn === this.run) return void out.push(withMarks(name, Mark.Painted));
    if (!macro || (macro.isFunctionLike && !this.nextIsOpenParen())) {
      const isNumber = !macro && (name.text === "__LINE__" || name.text === "__COUNTER__");
      out.push(isNumber ? madeToken(String(this.uniqueNumber()), Mark.Unique) : name);
      return;
    }
    if (this.depth + this.openMacros > MAX_EXPANSION_DEPTH) throw new ExpansionLimit();
    this.result.invocations.push({ name, macro });
    const { body, isPlain } = macro.parsed;
    const tokens = isPlain && !macro.isFunctionLike ? body : this.substitute(macro);
    this.charge(body.length + 1);
    this.frames.push({ tokens, at: 0, macro });
    macro.openIn = this.run;
    this.openMacros++;
  }

  private substitute(macro: Macro): PpToken[] {
    const written = macro.isFunctionLike ? this.readArguments(macro) : [];
    const expanded = new Array<PpToken[]>(macro.parsed.parameters.length);
    let size = 0;
    return substitute(macro, {
      written,
      expanded: (index) => {
        expanded[index] ??= this.expandArgument(written[index] ?? []);
        this.charge(expanded[index].length);
        if ((size += expanded[index].length) > MAX_EXPANSION_TOKENS) throw new ExpansionLimit();
        return expanded[index];
      },
      consume: (token) => token.macro || this.result.consumed.add(token.offset),
      pastedText: ({ text, marks }) => (marks & Mark.Scanned && this.constantOf?.(text)) || text,
    });
  }

  private readonly mayChange = ({ text, marks }: PpToken): boolean =>
    (marks & Mark.Word) !== 0 && (text.startsWith("__") || this.definitionOf(text) !== undefined);

  private expandArgument(tokens: PpToken[]): PpToken[] {
    let expanded = tokens;
    if (tokens.some(this.mayChange)) {
      this.depth++;
      expanded = this.rescan(tokens, undefined);
      this.depth--;
    }
    const mayBeConstant = this.constantOf && expanded.length === 1 && expanded[0].marks & Mark.Word;
    return mayBeConstant ? [withMarks(expanded[0], Mark.Scanned)] : expanded;
  }

  /** The arguments that are left out have no entry: GNU's comma tells them from empty ones. */
  private readArguments({ parsed }: Macro): PpToken[][] {
    const last = parsed.isVariadic ? parsed.parameters.length : Infinity;
    let argument: PpToken[] = [];
    const written = [argument];
    this.takeAny();
    for (let depth = 0; ;) {
      const token = this.takeAny();
      // A macro may open a call that another closes. Alone, it cannot be expanded.
      if (!token) throw new UnclosedCall();
      if (token.text === "(") depth++;
      else if (token.text === ")" && depth-- === 0) break;
      if (token.text === "," && depth === 0 && written.length < last) written.push((argument = []));
      else argument.push(token);
      this.charge(1);
    }
    return last === 1 && written[0].length === 0 ? [] : written;
  }

  private charge(tokens: number): void {
    if ((this.produced += tokens) > MAX_SCANNED_TOKENS) throw new ExpansionLimit();
  }

  /** The innermost frame that has tokens left. */
  private current(): Frame | undefined {
    const { frames } = this;
    for (let frame = frames[frames.length - 1]; frame; frame = frames[frames.length - 1]) {
      if (frame.at < frame.tokens.length) return frame;
      if (frame.macro) {
        frame.macro.openIn = 0;
        this.openMacros--;
      }
      frames.pop();
      if (frames.length === 0) break;
    }
    return undefined;
  }

  private take(): PpToken | undefined {
    const frame = this.frames.length > 0 ? this.current() : undefined;
    return frame?.tokens[frame.at++];
  }

  private takeAny(): PpToken | undefined {
    const token = this.take();
    if (!token) return this.source?.next();
    const isInsideItself =
      token.marks & Mark.Word && this.definitionOf(token.text)?.openIn === this.run;
    return isInsideItself ? withMarks(token, Mark.Painted) : token;
  }

  private nextIsOpenParen(): boolean {
    const frame = this.frames.length > 0 ? this.current() : undefined;
    return frame ? frame.tokens[frame.at].text === "(" : (this.source?.nextIsOpenParen() ?? false);
  }
}

export class UnclosedCall extends Error {}

export function unlessUnexpandable<T>(expand: () => T): T | undefined {
  try {
    return expand();
  } catch (error) {
    if (error instanceof ExpansionLimit || error instanceof UnclosedCall) return undefined;
    throw error;
  }
}
