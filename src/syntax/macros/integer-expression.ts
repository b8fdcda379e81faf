/** The arithmetic of `#if`: 64 bits, signed or unsigned, with operands that may be unknown. */
import { closingParen, madeToken, Mark, type PpToken } from "./pp-token";

/** Each part is undefined where it is not known. */
export interface Operand {
  /** As an unsigned number. */
  bits: bigint | undefined;
  isUnsigned: boolean | undefined;
}

export interface Meanings {
  word(text: string): Operand;
  isCharUnsigned(): boolean | undefined;
}

export const UNKNOWN: Operand = { bits: undefined, isUnsigned: undefined };

const WIDTH = 64;
const MAX_NESTING = 256;

/** Undefined for what C leaves undefined. */
type Operator = (a: bigint, b: bigint) => bigint | boolean | undefined;

const isShiftCount = (count: bigint): boolean => count >= 0 && count < WIDTH;

/** The binary operators, the loosest first. */
const LEVELS: Record<string, Operator>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b },
  {
    "<<": (a, b) => (isShiftCount(b) ? a << b : undefined),
    ">>": (a, b) => (isShiftCount(b) ? a >> b : undefined),
  },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  {
    "*": (a, b) => a * b,
    "/": (a, b) => (b === 0n ? undefined : a / b),
    "%": (a, b) => (b === 0n ? undefined : a % b),
  },
];
const LEVEL_OF = new Map(
  LEVELS.flatMap((level, index) => Object.keys(level).map((text) => [text, index])),
);
const GIVES_BOOLEAN = /^(?:\|\||&&|[=!]=|[<>]=?)$/;

export const SPELLED_OUT = new Map(
  Object.entries({
    and: "&&",
    or: "||",
    not: "!",
    not_eq: "!=",
    bitand: "&",
    bitor: "|",
    xor: "^",
    compl: "~",
  }),
);

export function truthOf({ bits }: Operand): boolean | undefined {
  return bits === undefined ? undefined : bits !== 0n;
}

/** Of tokens whose macros are expanded. What is no valid expression is unknown. */
export function evaluate(tokens: PpToken[], meanings: Meanings): Operand {
  const reader = new Reader(withShifts(tokens), meanings);
  const value = reader.sequence();
  return reader.isAtValidEnd ? value : UNKNOWN;
}

/** The lexer keeps the two signs of `>>` apart, as they may close two templates. */
function withShifts(tokens: PpToken[]): PpToken[] {
  const joined: PpToken[] = [];
  for (const token of tokens) {
    const isSecond =
      token.text === ">" && token.marks & Mark.Attached && joined.at(-1)?.text === ">";
    if (isSecond) joined[joined.length - 1] = madeToken(">>");
    else joined.push(token);
  }
  return joined;
}

class Reader {
  private at = 0;
  private depth = 0;
  private isValid = true;

  constructor(
    private readonly tokens: PpToken[],
    private readonly meanings: Meanings,
  ) {}

  get isAtValidEnd(): boolean {
    return this.isValid && this.at === this.tokens.length;
  }

  sequence(): Operand {
    let value = this.conditional();
    while (this.takes(",")) value = this.conditional();
    return value;
  }

  private conditional(): Operand {
    const test = this.binary(0);
    if (!this.takes("?")) return test;
    const yes = this.nested(() => this.sequence());
    this.isValid &&= this.takes(":");
    const no = this.nested(() => this.conditional());
    const holds = yes.bits === no.bits || truthOf(test);
    return {
      bits: holds === undefined ? undefined : (holds ? yes : no).bits,
      isUnsigned: either(yes.isUnsigned, no.isUnsigned),
    };
  }

  private binary(lowest: number): Operand {
    let left = this.nested(() => this.unary());
    for (let level; (level = LEVEL_OF.get(this.next) ?? -1) >= lowest;) {
      const operator = this.next;
      this.at++;
      left = apply(operator, left, this.binary(level + 1));
    }
    return left;
  }

  private unary(): Operand {
    const text = this.next;
    const token = this.tokens.at(this.at++);
    if (/^[-+~!]$/.test(text)) {
      const operand = this.nested(() => this.unary());
      if (text === "!") return apply("==", operand, signed(0n));
      return text === "~" ? apply("^", operand, signed(-1n)) : apply(text, signed(0n), operand);
    }
    if (text === "(") {
      const value = this.sequence();
      this.isValid &&= this.takes(")");
      return value;
    }
    if (/^\d/.test(text)) return integerOf(text);
    if (text.endsWith("'")) return characterOf(text, this.meanings);
    if (!token || !(token.marks & Mark.Word)) return this.invalid();
    if (this.next !== "(") return this.meanings.word(text);
    // A compiler's own operator, such as `__has_builtin(x)`.
    this.at = closingParen(this.tokens, this.at) + 1;
    return UNKNOWN;
  }

  private get next(): string {
    const text = this.tokens.at(this.at)?.text ?? "";
    return SPELLED_OUT.get(text) ?? text;
  }

  private takes(text: string): boolean {
    const isThere = this.next === text;
    if (isThere) this.at++;
    return isThere;
  }

  private nested(read: () => Operand): Operand {
    const value = ++this.depth > MAX_NESTING ? this.invalid() : read();
    this.depth--;
    return value;
  }

  private invalid(): Operand {
    this.isValid = false;
    this.at = this.tokens.length;
    return UNKNOWN;
  }
}

function apply(operator: string, left: Operand, right: Operand): Operand {
  const isShift = operator === "<<" || operator === ">>";
  const converted = isShift ? left.isUnsigned : either(left.isUnsigned, right.isUnsigned);
  const isUnsigned = GIVES_BOOLEAN.test(operator) ? false : converted;
  const [a, b] = [left.bits, right.bits];
  if (a === undefined || b === undefined) return { bits: decidedBy(operator, a ?? b), isUnsigned };
  // Where it is not known whether they are signed, the result counts if it is the same both ways.
  const results = (converted === undefined ? [false, true] : [converted]).map((asUnsigned) => {
    const read = (bits: bigint): bigint => (asUnsigned ? bits : BigInt.asIntN(WIDTH, bits));
    const result = LEVELS[LEVEL_OF.get(operator)!][operator](read(a), read(b));
    return result === undefined ? undefined : BigInt.asUintN(WIDTH, BigInt(result));
  });
  return { bits: results[0] === results.at(-1) ? results[0] : undefined, isUnsigned };
}

/** The result, if one operand decides it whatever the other is. */
function decidedBy(operator: string, known: bigint | undefined): bigint | undefined {
  if (operator === "||") return known ? 1n : undefined;
  return known === 0n && /^(?:&&?|\*)$/.test(operator) ? 0n : undefined;
}

function either(a: boolean | undefined, b: boolean | undefined): boolean | undefined {
  return a || b || (a === false && b === false ? false : undefined);
}

function signed(value: bigint): Operand {
  return { bits: BigInt.asUintN(WIDTH, value), isUnsigned: false };
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?(?:ll?|z|wb|i\d+)?|(?:ll?|z|wb)u)$/;

function integerOf(text: string): Operand {
  const [, digits, suffix] = INTEGER.exec(text.toLowerCase().replaceAll("'", "")) ?? [];
  if (digits === undefined) return UNKNOWN;
  const bits = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  if (bits >> BigInt(WIDTH)) return UNKNOWN;
  return { bits, isUnsigned: suffix.includes("u") || bits >> BigInt(WIDTH - 1) > 0 };
}

const CHARACTER = /\\(?:x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[0-7]{1,3}|.)|./gsu;
const ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 }));

function characterOf(text: string, meanings: Meanings): Operand {
  const [, prefix, inside = ""] = /^(\w*)'(.*)'$/s.exec(text) ?? [];
  const pieces = inside.match(CHARACTER) ?? [];
  const codes = pieces.map(codeOf);
  if (prefix) {
    // Whether `wchar_t` is signed depends on the target, and so does its width.
    const isKnown = codes.length === 1 && (prefix !== "L" || codes[0] < 0x8000);
    const isUnsigned = prefix === "u" || prefix === "U" || undefined;
    const isByte = prefix === "u8" && codes[0] >= 0x80;
    return { bits: isKnown && !isByte ? BigInt(codes[0]) : undefined, isUnsigned };
  }
  const isEncoded = (piece: string, at: number): boolean =>
    codes[at] > (/^\\[x\d]/.test(piece) ? 0xff : 0x7f);
  if (codes.length === 0 || pieces.some(isEncoded)) return UNKNOWN;
  const isUnsigned = meanings.isCharUnsigned();
  if (codes.length > 1) {
    const joined = codes.reduce((value, code) => (value << 8) | code, 0);
    return {
      bits: signed(BigInt(joined)).bits,
      isUnsigned: isUnsigned === false ? false : undefined,
    };
  }
  const [code] = codes;
  if (code < 0x80 || isUnsigned) return { bits: BigInt(code), isUnsigned };
  return isUnsigned === undefined ? UNKNOWN : signed(BigInt(code - 0x100));
}

function codeOf(piece: string): number {
  if (piece[0] !== "\\" || piece.length === 1) return piece.codePointAt(0)!;
  if (/^\\[xuU]./.test(piece)) return parseInt(piece.slice(2), 16);
  if (/^\\[0-7]/.test(piece)) return parseInt(piece.slice(1), 8);
  return ESCAPES.get(piece[1]) ?? piece.codePointAt(1)!;
}
