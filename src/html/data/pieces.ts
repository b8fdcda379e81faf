/** Cuts the data into pieces. Each is a script, because a page from `file://` may not fetch. */
import { memo } from "../../base/memo";
import type { OutputWriter } from "../output-folder";
import { DATA_FOLDER, namePiece, ownPiece, symbolPiece } from "../shared/addresses";
import { type Contents, type Fact, type NameEntry, PIECE_CALLBACK } from "../shared/facts";
import { KEY_LENGTH, KEY_RADIX } from "../shared/key";
import { inAscii, type Spool, takeBin } from "./spool";

export type Grain = Pick<Contents, "keyDigits" | "nameLetters">;

const KILOBYTE = 1 << 10;
const MEGABYTE = 1 << 20;
/** The facts are about as large as the source. */
const SOURCE_BYTES_PER_PIECE = 64 * KILOBYTE;
const MAX_SHARING_CHARACTERS = 24 * KILOBYTE;
const NAME_BIN = "names-";

/** Coarse steps, so that a project that grows seldom has all its pieces renamed. */
export function grainFor(sourceBytes: number): Grain {
  let keyDigits = 1;
  while (KEY_RADIX ** keyDigits * SOURCE_BYTES_PER_PIECE < sourceBytes) keyDigits++;
  const nameLetters = [4, 64, 512].filter((limit) => sourceBytes > limit * MEGABYTE).length;
  return { keyDigits, nameLetters };
}

export function spoolFacts(spool: Spool, facts: Fact[]): void {
  for (const fact of facts) spool.add(fact[0][0], fact);
}

export function spoolNames(spool: Spool, entries: NameEntry[], { nameLetters }: Grain): void {
  for (const entry of entries) {
    const piece = namePiece(entry[0], Math.min(nameLetters, 1));
    spool.add(NAME_BIN + piece.slice(piece.indexOf("/") + 1), entry);
  }
}

/** Returns the names of the pieces that the search must know of. */
export function writeBin(
  writer: OutputWriter,
  scratch: string,
  bin: string,
  grain: Grain,
): string[] {
  const lines = takeBin(scratch, bin);
  const isNames = bin.startsWith(NAME_BIN);
  const pieces = isNames ? cutNames(lines, grain) : cutFacts(lines, grain);
  for (const [name, own] of pieces) writeScript(writer, name, `[\n${own.join(",\n")}\n]`);
  return isNames ? [...pieces.keys()] : [];
}

export function writePiece(writer: OutputWriter, name: string, data: unknown): void {
  writeScript(writer, name, inAscii(JSON.stringify(data)));
}

function writeScript(writer: OutputWriter, name: string, data: string): void {
  writer.write(`${DATA_FOLDER}/${name}.js`, `${PIECE_CALLBACK}("${name}", ${data});\n`);
}

function cutNames(lines: string[], { nameLetters }: Grain): Map<string, string[]> {
  const pieces = new Map<string, string[]>();
  for (const line of lines) {
    const [name] = JSON.parse(line) as NameEntry;
    memo(pieces, namePiece(name, nameLetters), () => []).push(line);
  }
  return pieces;
}

/** A line starts `["KEY","tag"`, so the sorted lines of one symbol stand together. */
function cutFacts(lines: string[], { keyDigits }: Grain): Map<string, string[]> {
  const pieces = new Map<string, string[]>();
  const tagStart = KEY_LENGTH + 5;
  const isBulky = (line: string): boolean =>
    line.startsWith("uses", tagStart) || line.startsWith("calls", tagStart);
  for (let start = 0, end = 0; start < lines.length; start = end) {
    const key = lines[start].slice(2, 2 + KEY_LENGTH);
    let characters = 0;
    while (end < lines.length && lines[end].startsWith(key, 2)) characters += lines[end++].length;
    const shared = memo(pieces, symbolPiece(key, keyDigits), () => []);
    const own: string[] = [];
    const isLarge = characters > MAX_SHARING_CHARACTERS;
    for (let at = start; at < end; at++) {
      (isLarge && isBulky(lines[at]) ? own : shared).push(lines[at]);
    }
    if (own.length === 0) continue;
    pieces.set(ownPiece(key), own);
    shared.push(JSON.stringify([key, "apart"] satisfies Fact));
  }
  return pieces;
}
