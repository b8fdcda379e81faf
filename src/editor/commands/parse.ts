/** Reads the arguments of `:CallTree`, `:Cscope` and `:Cstag`. */
import { UserError } from "../../base/user-error";
import { EDGE_KINDS, QUERY_KINDS } from "../../graph/answers";
import { DIRECTIONS } from "../../graph/directions";
import type { Direction, EdgeKind, QueryKind } from "../../project/api";
import type { CommandName } from "../protocol";

export interface TreeFlags {
  depth?: number;
  edges?: EdgeKind[];
  hide: string[];
  writes?: true;
  hidesImplicit?: true;
}

export interface FindCommand {
  type: "find";
  kind: QueryKind;
  /** Empty for what the cursor is on. */
  pattern: string;
  /** Try the tags files if the index has nothing. */
  orTags?: true;
}

export type Command =
  | { type: "tree"; direction: Direction; target: string; flags: TreeFlags }
  /** With no `from`, the chains start at the function under the cursor. */
  | { type: "path"; from?: string; to: string; flags: TreeFlags }
  | FindCommand
  | { type: "index"; rebuild: boolean }
  | { type: "export"; file: string }
  | { type: Bare };

const BARE = ["explain", "status", "toggle", "follow", "cancel", "close"] as const;
type Bare = (typeof BARE)[number];

export const SUBCOMMANDS = [...DIRECTIONS, "path", "find", "index", "export", ...BARE];
export const CSCOPE_SUBCOMMANDS = ["find", "show", "reset"];

/** cscope's numbers for its queries. 5 changes text, and is none. */
const LETTER_BY_DIGIT = "sgdct efia";

export function flagsOf(subcommand: string | undefined): string[] {
  return [
    "--depth",
    "--edges",
    "--hide",
    "--no-implicit",
    ...(subcommand === "users" ? ["--writes"] : []),
  ];
}

export function parseCommand(name: CommandName, args: string): Command {
  if (name === "Cstag") {
    return { type: "find", kind: "definition", pattern: args.trim(), orTags: true };
  }
  return name === "Cscope" ? parseCscope(args) : parseCallTree(args);
}

/** A query by its letter, its word or its number. */
export function queryKindOf(word: string): QueryKind | undefined {
  const letter = /^\d$/.test(word) ? LETTER_BY_DIGIT[Number(word)] : word;
  return Object.entries(QUERY_KINDS).find((names) => names.includes(letter))?.[1];
}

function parseCallTree(args: string): Command {
  const [subcommand, rest] = firstWord(args);
  if (isOneOf(DIRECTIONS, subcommand)) return parseTree(subcommand, rest);
  if (isOneOf(BARE, subcommand)) {
    if (rest !== "") throw new UserError(`:CallTree ${subcommand} takes no argument.`);
    return { type: subcommand };
  }
  switch (subcommand) {
    case "find":
      return parseFind(rest);
    case "path": {
      const { words, flags } = readFlags(rest, flagsOf(subcommand));
      if (words.length < 1 || words.length > 2) throw usage("path [FROM] TO");
      return { type: "path", from: words.at(-2), to: words.at(-1)!, flags };
    }
    case "index":
      if (!["", "--rebuild"].includes(rest.trim())) throw usage("index [--rebuild]");
      return { type: "index", rebuild: rest !== "" };
    case "export":
      if (rest === "") throw usage("export FILE");
      return { type: "export", file: wordsOf(rest).join(" ") };
    default:
      return parseTree("callers", args);
  }
}

function parseCscope(args: string): Command {
  const [word, rest] = firstWord(args);
  // As in Vim, any start of a subcommand will do.
  switch (word && CSCOPE_SUBCOMMANDS.find((subcommand) => subcommand.startsWith(word))) {
    case "find":
      return parseFind(rest);
    case "show":
      return { type: "status" };
    case "reset":
      return { type: "index", rebuild: false };
    default:
      throw new UserError("Usage: :Cscope find KIND [pattern]. No database has to be added.");
  }
}

function parseTree(direction: Direction, args: string): Command {
  const { words, flags } = readFlags(args, flagsOf(direction));
  // `operator new` is one name.
  return { type: "tree", direction, target: words.join(" "), flags };
}

function parseFind(args: string): FindCommand {
  const [word, rest] = firstWord(args);
  const kind = queryKindOf(word);
  if (!kind) {
    throw usage(`find KIND [pattern], where KIND is one of ${Object.keys(QUERY_KINDS).join(" ")}`);
  }
  const keepsSpaces = kind === "text" || kind === "egrep";
  return { type: "find", kind, pattern: keepsSpaces ? rest : rest.trim() };
}

function readFlags(args: string, known: string[]): { words: string[]; flags: TreeFlags } {
  const words: string[] = [];
  const flags: TreeFlags = { hide: [] };
  const unread = wordsOf(args);
  for (let word = unread.shift(); word !== undefined; word = unread.shift()) {
    const [, flag, attached] = /^(--[^=]*)(?:=(.*))?$/.exec(word) ?? [];
    if (flag === undefined) words.push(word);
    else if (!known.includes(flag)) {
      throw new UserError(`There is no flag ${flag}. A tree takes ${known.join(", ")}.`);
    } else if (flag === "--writes") flags.writes = true;
    else if (flag === "--no-implicit") flags.hidesImplicit = true;
    else setFlag(flags, flag, attached ?? unread.shift());
  }
  return { words, flags };
}

function setFlag(flags: TreeFlags, flag: string, value = ""): void {
  if (value === "") throw new UserError(`${flag} needs a value.`);
  if (flag === "--hide") {
    flags.hide.push(value);
  } else if (flag === "--depth") {
    if (!/^\d+$/.test(value)) throw new UserError("--depth takes a whole number; 0 is no limit.");
    flags.depth = Number(value);
  } else {
    const kinds = value.split(",");
    if (!kinds.every((kind) => isOneOf(EDGE_KINDS, kind))) {
      throw new UserError(`--edges takes a list, with commas, of ${EDGE_KINDS.join(", ")}.`);
    }
    flags.edges = kinds;
  }
}

/** A backslash keeps a space in a word. Any other stays, for patterns and for Windows paths. */
export function wordsOf(args: string): string[] {
  return (args.match(/(?:\\ |\S)+/g) ?? []).map((word) => word.replaceAll("\\ ", " "));
}

function firstWord(args: string): [word: string, rest: string] {
  const [, word, rest] = /^\s*(\S*)\s*(.*)$/s.exec(args)!;
  return [word, rest];
}

function isOneOf<T extends string>(words: readonly T[], word: string): word is T {
  return (words as readonly string[]).includes(word);
}

function usage(form: string): UserError {
  return new UserError(`Usage: :CallTree ${form}`);
}
