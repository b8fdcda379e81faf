/** The options of `g:calltree`. doc/calltree.txt describes each. */
import { closest, distance } from "fastest-levenshtein";
import { EDGE_KINDS, type EdgeKind } from "../graph/answers";
import { hiddenBy } from "../graph/queries/hiding";
import type { Position } from "./protocol";
import { ACTION_NAMES, type KeyChanges } from "./tree/keys";

export interface Options {
  depth: number;
  page_size: number;
  position: Position | "auto";
  /** 0 is a share of the screen. */
  size: number;
  ascii: boolean;
  picker: "quickfix" | "select";
  edges?: EdgeKind[];
  hide: string[];
  keys: KeyChanges;
  implicit: boolean;
  background: boolean;
  root?: string;
  index?: string;
}

const DEFAULTS: Options = {
  depth: 3,
  page_size: 100,
  position: "auto",
  size: 0,
  ascii: false,
  picker: "quickfix",
  hide: [],
  keys: {},
  implicit: true,
  background: true,
};

type Rule = [wanted: string, accepts: (value: unknown) => boolean];

const FLAG: Rule = ["true or false", (value) => [true, false, 1, 0].includes(value as never)];
const TEXT: Rule = ["a string", (value) => typeof value === "string" && value !== ""];

const RULES = new Map<string, Rule>([
  ["depth", wholeNumberFrom(0)],
  ["page_size", wholeNumberFrom(1)],
  ["position", oneOf(["auto", "left", "right", "top", "bottom"])],
  ["size", wholeNumberFrom(0)],
  ["ascii", FLAG],
  ["picker", oneOf(["quickfix", "select"])],
  ["edges", listOf(oneOf(EDGE_KINDS))],
  ["hide", listOf(["a name or a regex", isPattern])],
  ["keys", ["a dictionary from keys to actions", isDictionary]],
  ["implicit", FLAG],
  ["background", FLAG],
  ["root", TEXT],
  ["index", TEXT],
  // The editor reads these itself.
  ["keymaps", FLAG],
  ["tagfunc", FLAG],
  ["cscope", FLAG],
  ["node", TEXT],
  ["remote_host", FLAG],
]);

/** An option that is wrong is told to `onFault` and left at its default. The others still count. */
export function readOptions(given: unknown, onFault: (text: string) => void): Options {
  if (!isDictionary(given)) {
    onFault("g:calltree must be a dictionary. See :help calltree-options.");
    return DEFAULTS;
  }
  const sound = Object.entries(given).filter(([name, value]) => {
    const fault = faultOf(name, value);
    if (fault) onFault(fault);
    return !fault;
  });
  const options: Options = { ...DEFAULTS, ...Object.fromEntries(sound) };
  const keys = Object.entries(options.keys).filter(([key, action]) => {
    const isSound = key !== "" && (!action || ACTION_NAMES.includes(action));
    if (!isSound) onFault(`"${key}" in the option "keys" has no action. See :help calltree-keys.`);
    return isSound;
  });
  return { ...options, ascii: Boolean(options.ascii), keys: Object.fromEntries(keys) };
}

function faultOf(name: string, value: unknown): string | undefined {
  const rule = RULES.get(name);
  if (rule) return rule[1](value) ? undefined : `The option "${name}" must be ${rule[0]}.`;
  const nearest = closest(name, [...RULES.keys()]);
  const advice =
    distance(name, nearest) <= 2 ? `Did you mean "${nearest}"?` : "See :help calltree-options.";
  return `There is no option "${name}". ${advice}`;
}

/** Lua has one empty table for both a list and a dictionary. */
function isDictionary(value: unknown): value is object {
  return typeof value === "object" && value !== null && !(Array.isArray(value) && value.length > 0);
}

function isPattern(value: unknown): boolean {
  if (!TEXT[1](value)) return false;
  try {
    hiddenBy({ hide: [value as string] });
    return true;
  } catch {
    return false;
  }
}

function wholeNumberFrom(least: number): Rule {
  return [
    `a whole number from ${least}`,
    (value) => Number.isInteger(value) && (value as number) >= least,
  ];
}

function oneOf(words: readonly string[]): Rule {
  return [`one of ${words.join(", ")}`, (value) => words.includes(value as string)];
}

function listOf([wanted, accepts]: Rule): Rule {
  return [`a list, each item ${wanted}`, (value) => Array.isArray(value) && value.every(accepts)];
}
