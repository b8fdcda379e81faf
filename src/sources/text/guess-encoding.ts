/** Guesses the encoding of text that is not valid Unicode. The same bytes give the same answer. */
import type * as Detector from "jschardet";
import { decodeAs } from "./code-pages";

const WESTERN = "windows-1252";

/** The second byte of a character in these may be that of `\`, `[` or a letter. */
const OVERLAPPING_ASCII = ["cp932", "gb18030", "big5", "cp949"];

/** Those that sources are commonly saved in. With more to choose from, the detector errs more. */
const CANDIDATES = [
  ...[WESTERN, "windows-1250", "iso-8859-2", "windows-1254", "windows-1257"],
  ...["windows-1251", "koi8-r", "ibm866", "windows-1253", "windows-1255", "windows-1256", "cp874"],
  ...OVERLAPPING_ASCII,
  "euc-jp",
];

/** A lone `°` or `ü` fits many encodings, so the commonest starts ahead. */
const WESTERN_LEAD = { factor: 1.1, confidence: 0.004 };

const SAMPLE_LINES = 200;
const SAMPLE_LINE_BYTES = 400;

/**
 * A comment, a literal with its closing quote if it has one, or a name. Groups repeat up to a bound,
 * since each round takes room on the stack.
 */
const TOKEN = new RegExp(
  [
    /\/\*[^]*?(?:\*\/|$)/,
    /\/\/[^\n]*(?:(?<=\\\r?)\n[^\n]*){0,999}/,
    /"(?:[^"\\\n]+|\\\r?[^]){0,9999}("?)/,
    /'(?:[^'\\\n]+|\\[^]){0,9}('?)/,
    /([\w$\u0080-\uffff]+)/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);

export function guessEncoding(bytes: Buffer): string {
  if (isDamagedUtf8(bytes)) return "utf-8";
  const ranked = rankByLanguage(sampleLines(bytes));
  // All the other encodings leave ASCII alone, so the best of them stands for the rest.
  const plain = ranked.find((encoding) => !OVERLAPPING_ASCII.includes(encoding));
  const readings = ranked
    .filter((encoding) => encoding === plain || OVERLAPPING_ASCII.includes(encoding))
    .map((encoding) => ({ encoding, text: decodeAs(bytes, encoding) }));
  if (readings.length <= 1) return ranked[0] ?? WESTERN;
  // A `\` that is swallowed, or made up, hides the code after it. That outweighs the language.
  return readings
    .map(({ encoding, text }) => ({ encoding, ...readAsCode(text) }))
    .sort((a, b) => a.openLiterals - b.openLiterals || b.names - a.names)[0].encoding;
}

function isDamagedUtf8(bytes: Buffer): boolean {
  let balance = 0;
  for (const [char] of bytes.toString().matchAll(/[^\0-\x7f]/g)) {
    balance += char === "\ufffd" ? -2 : 1;
  }
  return balance > 0;
}

/** The lines that are not ASCII. The rest is code, and would make every file look English. */
function sampleLines(bytes: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (const line of bytes.toString("latin1").split(/[\r\n]/)) {
    const first = line.search(/[\x80-\xff]/);
    if (first < 0) continue;
    const start = Math.max(0, first - SAMPLE_LINE_BYTES / 10);
    let end = Math.min(line.length, start + SAMPLE_LINE_BYTES);
    // The cut must not fall inside a character.
    while (end < line.length && line[end] > "/") end++;
    lines.push(Buffer.from(`${line.slice(start, end)}\n`, "latin1"));
    if (lines.length === SAMPLE_LINES) break;
  }
  return lines;
}

/** The encodings in which nearly all the lines are valid, the likeliest first. */
function rankByLanguage(lines: Buffer[]): string[] {
  const damaged = new Set<Buffer>();
  const fitting = CANDIDATES.filter((encoding) => {
    const invalid = lines.filter((line) => decodeAs(line, encoding).includes("\ufffd"));
    if (invalid.length > lines.length / 10) return false;
    // The detector would rule an encoding out for one character that an editor cut in half.
    for (const line of invalid) damaged.add(line);
    return true;
  });
  if (fitting.length <= 1) return fitting;

  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it takes 0.1 s to load
  const { detectAll } = require("jschardet") as typeof Detector;
  const sample = Buffer.concat(lines.filter((line) => !damaged.has(line)));
  const results = detectAll(sample, { detectEncodings: CANDIDATES, minimumThreshold: 0 });
  const scores = new Map(results.map((one) => [one.encoding?.toLowerCase(), one.confidence]));
  const scoreOf = (encoding: string): number => {
    const score = scores.get(encoding) ?? 0;
    return encoding === WESTERN ? score * WESTERN_LEAD.factor + WESTERN_LEAD.confidence : score;
  };
  return fitting.sort((a, b) => scoreOf(b) - scoreOf(a));
}

/** Only ASCII names count: a wrong reading cuts the others into more. */
function readAsCode(text: string): { openLiterals: number; names: number } {
  const counts = { openLiterals: 0, names: 0 };
  for (const [, doubleQuote, singleQuote, name] of text.matchAll(TOKEN)) {
    if (doubleQuote === "" || singleQuote === "") counts.openLiterals++;
    else if (name !== undefined && /^[\w$]+$/.test(name)) counts.names++;
  }
  return counts;
}
