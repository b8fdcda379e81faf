/** Finds symbols and files by a part of their name. */
import { compareText } from "../../base/sorted";
import { namePiece } from "../shared/addresses";
import type { NameEntry, Page } from "../shared/facts";
import { GAPPED, Query } from "./query";
import { fileName, loadContents, loadPiece } from "./site";

export interface Match {
  page: Page;
  /** Undefined for a file. */
  entry?: NameEntry;
  /** For a file: the line or range that was typed after it. */
  lines?: string;
  /** The lower, the better. */
  rank: number;
}

const MAX_MATCHES = 50;
/** `event.c:1923`, `event.c:10-20`, and a compiler's `./event.c:1923:7:`. */
const PLACE = /^(?:\.\.?\/)*(.*?[^:]):(\d+(?:-\d+)?)(?::\d*)*$/;

/**
 * Yields better and better lists. The names that start with the query are in few pieces, and come
 * first. The other pieces are searched as well, unless the project is huge.
 */
export async function* search(text: string): AsyncGenerator<Match[]> {
  const [, path, lines] = PLACE.exec(text) ?? [];
  const query = new Query(path ?? text);
  const [{ nameLetters, namePieces }, pages] = await Promise.all([
    loadContents(),
    loadPiece<Page[]>("files"),
  ]);
  let matches = pages.flatMap((page): Match | [] => {
    const rank = query.rankOf(fileName(page), page);
    return rank === undefined ? [] : { page, lines, rank };
  });
  const addPieces = async (pieces: string[]): Promise<Match[]> => {
    for (const entries of await Promise.all(pieces.map(loadPiece<NameEntry[]>))) {
      for (const entry of entries) {
        const rank = query.rankOf(entry[0], entry[2]);
        if (rank !== undefined) matches.push({ page: entry[1], entry, rank });
      }
    }
    return (matches = matches.sort(compareMatches).slice(0, MAX_MATCHES));
  };
  if (lines) return yield await addPieces([]);

  const start = namePiece(text.split("::").findLast(Boolean) ?? "", nameLetters);
  const isWhole = start.length === namePiece("", 0).length + nameLetters;
  const likely = namePieces.filter((piece) =>
    isWhole ? piece.startsWith(start) : piece === start,
  );
  yield [...(await addPieces(likely))];
  if (nameLetters === 1 && matches.filter(({ rank }) => rank < GAPPED).length < MAX_MATCHES) {
    yield await addPieces(namePieces.filter((piece) => !likely.includes(piece)));
  }
}

function compareMatches(a: Match, b: Match): number {
  const nameOf = ({ entry, page }: Match): string => entry?.[0] ?? fileName(page);
  const isMinor = ({ entry }: Match): number =>
    Number(entry?.[3] === "field" || entry?.[3] === "enumerator");
  return (
    a.rank - b.rank ||
    isMinor(a) - isMinor(b) ||
    nameOf(a).length - nameOf(b).length ||
    compareText(a.entry?.[2] ?? "", b.entry?.[2] ?? "") ||
    compareText(a.page, b.page)
  );
}
