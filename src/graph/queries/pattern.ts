/** Users' regular expressions: POSIX extended ones, run under a time limit. */
import vm from "node:vm";
import { UserError } from "../../base/user-error";

/** For one file, or one batch of names. A sound expression takes milliseconds. */
export const MAX_MATCH_MS = 3000;

const CLASSES = new Map(
  Object.entries({
    alpha: "A-Za-z",
    alnum: "A-Za-z0-9",
    upper: "A-Z",
    lower: "a-z",
    digit: "0-9",
    xdigit: "0-9A-Fa-f",
    space: "\\s",
    blank: " \\t",
    punct: "!-/:-@\\[-`{-~",
    print: " -~",
    graph: "!-~",
    cntrl: "\\x00-\\x1f\\x7f",
  }),
);

export function isRegular(pattern: string): boolean {
  return /[\\^$.*+?()[\]{}|]/.test(pattern);
}

export function escapeRegular(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

/** With `whole`, it must match all of a line. */
export function compilePattern(pattern: string, flags: string, whole = false): RegExp {
  const source = pattern.replace(/\\[<>]|\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]/g, (piece) => {
    if (piece === "\\<" || piece === "\\>") return "\\b";
    if (piece.startsWith("\\")) return piece;
    const inside = piece.replace(/^(\[\^?)\]/, "$1\\]").replace(/\\(?![\]swdt])/g, "\\\\");
    return inside.replace(/\[:(\w+):\]/g, (text, name: string) => CLASSES.get(name) ?? text);
  });
  try {
    new RegExp(source);
    return new RegExp(whole ? `^(?:${source})$` : source, flags);
  } catch (error) {
    const reason = (error as Error).message.split(": ").at(-1)!.toLowerCase();
    throw new UserError(
      `${pattern} is not a regular expression (${reason}); put a backslash before a character that is meant as it is`,
    );
  }
}

/**
 * The longest word that every match of a `whole` expression contains: `alloc` for `xfs_.*alloc.*`.
 * It is "" if there are alternatives, or escapes such as `\x41` whose letters are not meant as such.
 */
export function requiredWord({ source }: RegExp): string {
  let rest = source.slice("^(?:".length, -")$".length);
  if (/\\[ckux\d]/.test(rest)) return "";
  // Escapes, brackets and groups become `.`, and a count becomes `*`, which drops the letter before it.
  rest = rest.replace(/\\.|\[(?:\\.|[^\]])*\]/g, ".").replace(/\{[\d,]*\}/g, "*");
  while (GROUP.test(rest)) rest = rest.replace(GROUP, ".");
  const words = rest.includes("|") ? [] : rest.split(/\w[*?]|\W/);
  return words.reduce((longest, word) => (word.length > longest.length ? word : longest), "");
}

const GROUP = /\([^()]*\)/;

let sandbox: { script: vm.Script; context: vm.Context } | undefined;

/** Runs some matching, and stops it if it backtracks without end. A call costs about 0.1 ms. */
export function withinTimeLimit<T>(pattern: string, match: () => T): T {
  sandbox ??= { script: new vm.Script("match()"), context: vm.createContext() };
  sandbox.context.match = match;
  try {
    return sandbox.script.runInContext(sandbox.context, { timeout: MAX_MATCH_MS }) as T;
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    throw new UserError(
      `matching ${pattern} takes over ${MAX_MATCH_MS / 1000} s; write it without nested repetition`,
    );
  } finally {
    sandbox.context.match = undefined;
  }
}
