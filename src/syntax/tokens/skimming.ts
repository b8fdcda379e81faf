import {
  blockCommentEnd,
  Byte,
  isContinued,
  lineCommentEnd,
  quotedEnd,
  rawStringEnd,
  STRING_PREFIX,
  WORD_BYTE,
} from "./spans";

const STOPS = new Uint8Array(256);
for (const byte of [Byte.Slash, Byte.Quote, Byte.Apostrophe, Byte.Hash]) STOPS[byte] = 1;

/** Where the lexer would find the next directive, else `end`. It makes no tokens on the way. */
export function nextDirective(source: Buffer, from: number, end: number): number {
  /** The last comment, which a directive may follow on its line. */
  let [commentEnd, commentLeads] = [-1, false];
  const leadsItsLine = (start: number): boolean => {
    let at = start - 1;
    for (
      ;
      at >= 0 &&
      at !== commentEnd - 1 &&
      (source[at] <= Byte.Space || source[at] === Byte.Backslash);
      at--
    ) {
      if (source[at] === Byte.LineFeed && !isContinued(source, at)) return true;
    }
    return at < 0 || (at === commentEnd - 1 && commentLeads);
  };
  for (let at = from; at < end;) {
    const byte = source[at];
    if (STOPS[byte] === 0) {
      at++;
    } else if (byte === Byte.Hash) {
      if (leadsItsLine(at)) return at;
      at++;
    } else if (byte !== Byte.Slash) {
      at = literalEnd(source, at, end);
    } else if (source[at + 1] === Byte.Star) {
      commentLeads = leadsItsLine(at);
      at = commentEnd = blockCommentEnd(source, at, end);
    } else {
      at = source[at + 1] === Byte.Slash ? lineCommentEnd(source, at, end) : at + 1;
    }
  }
  return end;
}

function literalEnd(source: Buffer, quote: number, end: number): number {
  let start = quote;
  while (
    WORD_BYTE[source[start - 1]] ||
    (start < quote && source[start - 1] === Byte.Apostrophe && WORD_BYTE[source[start - 2]])
  ) {
    start--;
  }
  if (start === quote) return quotedEnd(source, quote, end);
  const word = source.toString("latin1", start, quote);
  // `1'000`
  if (source[quote] === Byte.Apostrophe && /^\d/.test(word) && WORD_BYTE[source[quote + 1]]) {
    return quote + 1;
  }
  const isRaw = source[quote] === Byte.Quote && word.endsWith("R") && STRING_PREFIX.test(word);
  return (isRaw ? rawStringEnd : quotedEnd)(source, quote, end);
}
