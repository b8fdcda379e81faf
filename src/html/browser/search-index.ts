/** Finds symbols and files by a part of their name. */
import { compareText } from "../../base/sorted";
import { namePiece } from "../shared/addresses";
import type { NameEntry, Page } from "../shared/facts";
import { fileName, loadContents, loadPiece } from "./site";

export interface Match {
  page: Page;
  /** Undefined for a file. */
  entry?: NameEntry;
  /** The lower, the better. */
  rank: number;
}

const MAX_MATCHES = 50;

/**
 * Yields better and better lists. The names that start with the query are in few pieces, and come
 * first. The other pieces are searched as well, unless the project is huge.
 */
export async function* search(query: string): AsyncGenerator<Match[]> {
  const wanted = query.toLowerCase();
  const [{ nameLetters, namePieces }, pages] = await Promise.all([
    loadContents(),
    loadPiece<Page[]>("files"),
  ]);
  let matches = pages.flatMap((page): Match | [] => {
    const rank = rankOf(fileName(page), page, query, "/");
    return rank < 0 ? [] : { page, rank };
  });
  const addPieces = async (pieces: string[]): Promise<Match[]> => {
    for (const entries of await Promise.all(pieces.map(loadPiece<NameEntry[]>))) {
      for (const entry of entries) {
        if (!entry[2].toLowerCase().includes(wanted)) continue;
        matches.push({ page: entry[1], entry, rank: rankOf(entry[0], entry[2], query, "::") });
      }
    }
    return (matches = matches.sort(compareMatches).slice(0, MAX_MATCHES));
  };

  const start = namePiece(query.split("::").findLast(Boolean) ?? "", nameLetters);
  const isWhole = start.length === namePiece("", 0).length + nameLetters;
  const likely = namePieces.filter((piece) =>
    isWhole ? piece.startsWith(start) : piece === start,
  );
  yield [...(await addPieces(likely))];
  if (nameLetters === 1 && matches.length < MAX_MATCHES) {
    yield await addPieces(namePieces.filter((piece) => !likely.includes(piece)));
  }
}

/** The whole name, then its start, then any part of it, then a part of its scope; else -1. */
function rankOf(name: string, whole: string, query: string, separator: string): number {
  const wanted = query.toLowerCase();
  if (!whole.toLowerCase().includes(wanted)) return -1;
  const last = query.split(separator).at(-1)!;
  const [lowerName, lowerLast] = [name.toLowerCase(), last.toLowerCase()];
  const tests = [
    name === last,
    lowerName === lowerLast,
    lowerName.startsWith(lowerLast),
    lowerName.includes(lowerLast),
    true,
  ];
  return tests.indexOf(true);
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
