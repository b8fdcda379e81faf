/**
 * The kinds of difference from cscope that doc/cscope.md lists. Each is recognised from the source
 * text alone, so that neither program judges itself.
 */
import fs from "node:fs";
import path from "node:path";

/** A result that only one program gives, or that they give with different scopes. */
export interface Difference {
  query: string;
  pattern: string;
  file: string;
  line: number;
  theirs?: string;
  ours?: string;
}

/** C sources without their comments. */
export class Sources {
  readonly lines = new Map<string, string[]>();
  readonly macros = new Set<string>();
  readonly functions = new Set<string>();

  constructor(root: string, files: string[]) {
    for (const file of files) {
      const text = fs
        .readFileSync(path.join(root, file), "utf8")
        .replace(/"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\*[^]*?\*\/|\/\/.*/g, (token) =>
          token.startsWith("/") ? token.replace(/[^\n]/g, "") : token,
        );
      this.lines.set(file, text.split(/\r?\n/));
      for (const [, name] of text.matchAll(/^\s*#\s*define\s+(\w+)/gm)) this.macros.add(name);
      for (const [, name] of text.matchAll(/^\w[\w *]*?\b(\w+)\(/gm)) this.functions.add(name);
    }
  }

  /** What a rule may look at. */
  around(difference: Difference) {
    const lines = this.lines.get(difference.file).slice(0, difference.line);
    const start = lines.findLastIndex((_, at) => !lines[at - 1]?.endsWith("\\"));
    const macro = /^\s*#\s*define\s+(\w+)/.exec(lines[start])?.[1];
    const text = lines.at(-1);
    // In the usual layout, whatever is at file scope starts in the first column.
    const head = lines.findLastIndex((line) => /^[A-Za-z_]\w*(?!\w|:)/.test(line));
    const statement = lines.slice(head).join("\n");
    const { query, pattern, theirs, ours } = difference;
    const name = query === "2" ? (theirs ?? ours) : pattern;
    return {
      ...difference,
      name,
      text,
      macro,
      directive: /^\s*#\s*(\w+)/.exec(lines[start])?.[1],
      /** The declaration or function that the line is in, up to the line. */
      statement,
      has: (shape: string) => new RegExp(shape.replaceAll("NAME", `\\b${name}\\b`)).test(text),
      isMacro: (word: string) => this.macros.has(word),
      isFunction: (word: string) => this.functions.has(word),
      isParameter: (word: string) => new RegExp(`^[^{]*[(,][^{]*\\b${word}[,)]`).test(statement),
      /** cscope takes the word for a function that the line is in, and it is not. */
      isFalseFunction: (word?: string) =>
        NOT_FUNCTIONS.has(word) || (this.macros.has(word) && word !== macro),
    };
  }
}

type Place = ReturnType<Sources["around"]>;

const NOT_FUNCTIONS = new Set(["defined", "__attribute__", "__declspec", "__volatile__"]);
const POINTER_DECLARATOR = /\(\s*\w*\s*\*\s*\w+\)\s*\(/;

const onlyTheirs = (at: Place, queries: string) => !at.ours && queries.includes(at.query);
const onlyOurs = (at: Place, queries: string) => !at.theirs && queries.includes(at.query);
const isInBody = (at: Place) => /^(?!typedef)[^{]*\)\s*\{/.test(at.statement);

/** By their titles in the manual. `reply` is every difference in the same reply. */
export const KINDS: Record<string, (at: Place, reply: Place[]) => boolean> = {
  "Qualified scopes": ({ ours, theirs }) => ours?.endsWith(`::${theirs}`),

  "Functions that a macro defines": (at) =>
    at.ours?.startsWith(`${at.theirs}(`) || (onlyOurs(at, "12") && at.ours.includes("(")),

  "Names that a macro makes": (at) =>
    onlyOurs(at, "01") && !at.has("NAME") && (at.text.match(/\w+/g) ?? []).some(at.isMacro),

  "The scope of a `#define`": (at) => !!at.theirs && !!at.macro && at.ours === at.macro,

  "False functions": (at) => {
    if (onlyTheirs(at, "2")) return at.isFalseFunction(at.pattern) || NOT_FUNCTIONS.has(at.theirs);
    if (onlyTheirs(at, "3")) return NOT_FUNCTIONS.has(at.pattern);
    return at.isFalseFunction(at.theirs) && (!!at.ours || at.query === "1");
  },

  Prototypes: (at) =>
    (onlyTheirs(at, "23") || (at.query === "0" && at.theirs === at.name)) &&
    !isInBody(at) &&
    at.has("^(\\w.*)?NAME\\s*\\("),

  "Lost ends of functions": (at) => {
    if (onlyTheirs(at, "2")) return !at.statement.includes(at.pattern);
    if (!at.theirs || !at.ours || at.statement.includes(`${at.theirs}(`)) return false;
    return at.statement.includes(`${at.ours}(`) || (at.ours === "<global>" && !isInBody(at));
  },

  "False definitions": (at) => {
    if (!onlyTheirs(at, "1")) return false;
    if (isInBody(at)) return at.has("^\\s");
    if (POINTER_DECLARATOR.test(at.statement)) return !at.has("\\*\\s*NAME\\)\\s*\\(");
    return at.has("^typedef \\w+\\(NAME\\)|^struct NAME;|^typedef NAME |\\(NAME \\*");
  },

  "Missed definitions": (at) =>
    onlyOurs(at, "1") &&
    !at.isMacro(at.name) &&
    !at.has("^extern") &&
    at.has("NAME\\s*([=;,[:)]|\\([^;]*($|\\{)|$)"),

  "Missed calls": (at) =>
    onlyOurs(at, "23") &&
    at.has("NAME\\)?\\s*\\(") &&
    (at.isMacro(at.name) || isInBody(at) || !!at.macro),

  "Macro aliases": (at) => onlyOurs(at, "23") && at.has("define\\s+\\w+\\s+NAME\\s*$"),

  "Pointers named like functions": (at) =>
    onlyTheirs(at, "3") &&
    at.isFunction(at.name) &&
    (at.has("(->|\\.)NAME") || at.isParameter(at.name)),

  "Pasted names": (at) => onlyTheirs(at, "01239") && at.has("##\\s*NAME|NAME\\s*##"),

  "Words that are not names": (at) =>
    onlyTheirs(at, "02") &&
    (["pragma", "error", "warning"].includes(at.directive) ||
      NOT_FUNCTIONS.has(at.name) ||
      at.name.endsWith("_cast")),

  "Arrays and enumerators": (at) =>
    (onlyOurs(at, "9") && at.has("NAME\\s*\\[.*=")) ||
    (onlyTheirs(at, "9") && /\benum\b/.test(at.statement)),

  "Missed text": (at) => onlyOurs(at, "46") && new RegExp(at.pattern).test(at.text),

  "Garbled replies": (_, reply) =>
    reply.some(
      (at) => onlyTheirs(at, "012389") && !at.text.includes(at.query === "8" ? "include" : at.name),
    ),
};
