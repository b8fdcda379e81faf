/** cscope's command line, read by getopt's rules. */
import { parseArgs } from "node:util";
import { UserError } from "../base/user-error";
import { statIfAny } from "../sources/paths";
import { makeQuery, QUERIES_BY_DIGIT, type Query } from "./queries";

/** Of these, `c e k q T U F p` are accepted and change nothing. */
const SWITCHES = new Set("bCcdehkLlqRTUuVvX");
const VALUED = new Set([..."FfIiPps", ...QUERIES_BY_DIGIT.keys()]);
const LONG_NAMES = new Map([
  ["help", "h"],
  ["version", "V"],
]);

export interface Options {
  mode: "help" | "version" | "build" | "query" | "prompt" | "screen";
  database: string;
  /** False with `-d`. */
  update: boolean;
  query?: Query;
  ignoreCase: boolean;
  verbose: boolean;
  prefix?: string;
  removeOnExit: boolean;
  rebuild: boolean;
  recursive: boolean;
  nameFile?: string;
  files: string[];
  sourceFolders: string[];
  includeFolders: string[];
}

const MODES = [
  ["h", "help"],
  ["V", "version"],
  ["b", "build"],
  ["L", "query"],
  ["l", "prompt"],
] as const;

export function parseOptions(args: string[]): Options {
  const { flags, operands } = splitArguments(rejoinDatabasePath(args));
  const all = (letter: string): string[] =>
    flags.filter((flag) => flag.letter === letter).map((flag) => flag.value);
  const has = (letter: string): boolean => all(letter).length > 0;
  const queries = flags.flatMap(({ letter, value }) => {
    const kind = QUERIES_BY_DIGIT.get(letter);
    return kind ? makeQuery(kind, value) : [];
  });
  return {
    mode: MODES.find(([letter]) => has(letter))?.[1] ?? "screen",
    database: all("f").at(-1) ?? "cscope.out",
    update: !has("d"),
    query: queries.at(-1),
    ignoreCase: has("C"),
    verbose: has("v"),
    prefix: all("P").at(-1),
    removeOnExit: has("X"),
    rebuild: has("u"),
    recursive: has("R"),
    nameFile: all("i").at(-1),
    files: operands,
    sourceFolders: all("s").flatMap((list) => list.split(":")),
    includeFolders: all("I").flatMap((list) => list.split(":")),
  };
}

interface Flag {
  letter: string;
  value: string;
}

function splitArguments(args: string[]): { flags: Flag[]; operands: string[] } {
  const options = Object.fromEntries(
    [...VALUED].map((name) => [name, { type: "string" } as const]),
  );
  // Strict parsing would refuse a pattern that starts with a dash.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const flags = tokens.flatMap((token) => {
    if (token.kind !== "option") return [];
    const letter = LONG_NAMES.get(token.name) ?? token.name;
    if (!SWITCHES.has(letter) && !VALUED.has(letter)) {
      throw new UserError(`There is no option ${token.rawName}. -h lists the options.`);
    }
    if (VALUED.has(letter) && token.value === undefined) {
      throw new UserError(`The option ${token.rawName} needs a value. -h lists the options.`);
    }
    return { letter, value: token.value ?? "" };
  });
  return { flags, operands: positionals };
}

/** Vim runs `-dl -f PATH` through a shell without quotes, so a path with spaces comes in pieces. */
function rejoinDatabasePath(args: string[]): string[] {
  const start = args.indexOf("-f") + 1;
  if (args[start - 2] !== "-dl") return args;
  for (let end = start + 1; end <= args.length; end++) {
    const joined = args.slice(start, end).join(" ");
    if (statIfAny(joined)?.isFile()) return args.toSpliced(start, end - start, joined);
  }
  return args;
}
