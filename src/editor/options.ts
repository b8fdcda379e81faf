/** The options of `g:calltree`. doc/calltree.txt describes each. */
import { UserError } from "../base/user-error";
import { EDGE_KINDS, type EdgeKind } from "../graph/answers";
import type { Position } from "./protocol";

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
  ["hide", listOf(TEXT)],
  ["root", TEXT],
  ["index", TEXT],
  // The editor reads these itself.
  ["keymaps", FLAG],
  ["cscope", FLAG],
  ["node", TEXT],
  ["remote_host", FLAG],
]);

export function readOptions(given: unknown): Options {
  if (typeof given !== "object" || given === null) {
    throw new UserError("g:calltree must be a dictionary. See :help calltree-options.");
  }
  for (const [name, value] of Object.entries(given)) {
    const rule = RULES.get(name);
    if (!rule) throw new UserError(`There is no option "${name}". See :help calltree-options.`);
    const [wanted, accepts] = rule;
    if (!accepts(value)) throw new UserError(`The option "${name}" must be ${wanted}.`);
  }
  const options = { ...DEFAULTS, ...given };
  return { ...options, ascii: Boolean(options.ascii) };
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
