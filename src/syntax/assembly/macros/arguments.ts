/** Cuts the operands of a macro's use into its arguments. */

export interface Argument {
  text: string;
  /** In the operands. */
  start: number;
}

const PIECE = /"(?:\\.|[^"])*"?|\s+|[^]/g;
/** Beside one of these, a blank is inside an expression. */
const OPERATOR_BEFORE = /[-+*/=|&<>^]$/;
const OPERATOR_AFTER = /^(?:[+/=|&<>^]|[-*]\s)/;

/** GNU as parts them by blanks as well as by commas. */
export function splitAtBlanks(operands: string): Argument[] {
  return split(operands, "([", ")]", true);
}

/** The other assemblers'. `<a, b>` and `{a, b}` are one argument. */
export function splitAtCommas(operands: string): string[] {
  const hasAngles = /(^|[,=])\s*<(?!<)/.test(operands);
  const all = split(operands, hasAngles ? "{<" : "{", hasAngles ? "}>" : "}", false);
  return all.map(({ text }) => text);
}

export function unquoted(argument: string): string {
  return /^("[^]*"|<[^]*>)$/.test(argument) ? argument.slice(1, -1) : argument;
}

function split(operands: string, open: string, close: string, atBlanks: boolean): Argument[] {
  const all: Argument[] = [];
  let [start, depth] = [0, 0];
  const finish = (end: number, next: number): void => {
    all.push({ text: operands.slice(start, end).trim(), start });
    start = next;
  };
  for (const { 0: piece, index } of operands.matchAll(PIECE)) {
    const next = index + piece.length;
    if (open.includes(piece)) depth++;
    else if (close.includes(piece)) depth = Math.max(0, depth - 1);
    else if (depth > 0) continue;
    else if (piece === ",") finish(index, next);
    else if (atBlanks && piece.trim() === "" && index > start) {
      const after = operands.slice(next, next + 2);
      const isInside = OPERATOR_BEFORE.test(operands[index - 1]) || OPERATOR_AFTER.test(after);
      if (!isInside && /^[^,]/.test(after)) finish(index, next);
    }
  }
  if (operands.trim() !== "") finish(operands.length, operands.length);
  return all;
}
