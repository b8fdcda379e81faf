/** A macro of the assembler's own: its parameters, and how its arguments get into its body. */
import type { Dialect } from "../dialect";
import { splitAtBlanks, splitAtCommas, unquoted } from "./arguments";
import type { Statement } from "./statements";

/** `alternate` is GNU's after `.altmacro`, in which a parameter needs no backslash. */
export type Style = "gnu" | "alternate" | "nasm" | "masm" | "keil";

interface Parameter {
  name: string;
  byDefault: string;
  takesRest: boolean;
}

export interface AssemblerMacro {
  name: string;
  style: Style;
  parameters: Parameter[];
  /** NASM has one macro of a name for each number of arguments. */
  counts?: [least: number, most: number];
  /** Keil's parameter for the label before a use. */
  label?: string;
  body: Statement[];
  /** It is written out in the file that is being expanded. */
  isOwn?: boolean;
}

/** A greater number of arguments counts as this one. */
export const MAX_COUNT = 32;

export function styleOf({ text }: Statement, { isBare, hasLabelColumn }: Dialect): Style {
  if (hasLabelColumn) return "keil";
  return !isBare ? "gnu" : /^\s*%/.test(text) ? "nasm" : "masm";
}

/** `body` is all between the first line and the last. Undefined for one that we cannot expand. */
export function readMacro(
  operands: string,
  body: Statement[],
  style: Style,
): AssemblerMacro | undefined {
  // Keil's name is on the next line. IAR's stands before the word, as in MASM.
  const isBelow = style === "keil" && operands === "";
  const head = isBelow ? (body[0]?.text ?? "") : operands;
  const [, label, name, rest] = /^(?:\$(\w+))?\s*([^\s,]+)[\s,]*(.*)$/.exec(head) ?? [];
  if (!name) return undefined;
  if (isBelow) return { name, style, label, parameters: readParameters(rest), body: body.slice(1) };
  if (style === "nasm") return readNasmMacro(name, rest, body);
  return { name, style: style === "keil" ? "masm" : style, parameters: readParameters(rest), body };
}

/** `a b=1, c:req, d:vararg`, or MASM's `b:=<1>`. */
function readParameters(list: string): Parameter[] {
  return splitAtBlanks(list.replace(/\s*:\s*/g, ":")).flatMap(({ text }) => {
    const [, name, kind, value = ""] = /^\$?(\w+)(?::(\w*))?\s*(?:=\s*(.*))?$/.exec(text) ?? [];
    return name ? { name, byDefault: unquoted(value), takesRest: /^vararg$/i.test(kind) } : [];
  });
}

/** `1-3+ eax, 0`: how many arguments, whether the last takes the rest, and the defaults. */
function readNasmMacro(name: string, list: string, body: Statement[]): AssemblerMacro | undefined {
  const [, from, to = from, plus, rest] = /^(\d+)(?:-(\d+|\*))?(\+?)\S*\s*(.*)$/.exec(list) ?? [];
  // After `%rotate` the numbers mean other arguments.
  if (!from || body.some(({ keyword }) => keyword === "rotate")) return undefined;
  const [least, length] = [from, to].map((count) =>
    Math.min(MAX_COUNT, Number(count.replace("*", "Infinity"))),
  );
  const defaults = splitAtCommas(rest);
  const parameters = Array.from({ length }, (_, index) => ({
    name: String(index + 1),
    byDefault: defaults[index - least] ?? "",
    takesRest: plus !== "" && index === length - 1,
  }));
  return { name, style: "nasm", parameters, counts: [least, plus ? MAX_COUNT : length], body };
}

/** What each parameter stands for in one use. */
export function bind({ parameters, style }: AssemblerMacro, operands: string): Map<string, string> {
  const bound = new Map(parameters.map(({ name, byDefault }) => [name, byDefault]));
  if (style === "gnu" || style === "alternate") {
    let position = 0;
    for (const { text, start } of splitAtBlanks(operands)) {
      const [, key, value] = /^(\w+)\s*=(?!=)\s*([^]*)$/.exec(text) ?? [];
      const parameter = parameters.find(({ name }) => name === key) ?? parameters[position++];
      if (!parameter) break;
      const given = parameter.name === key ? value : text;
      if (parameter.takesRest) return bound.set(parameter.name, operands.slice(start).trim());
      if (given) bound.set(parameter.name, unquoted(given));
    }
    return bound;
  }
  const given = splitAtCommas(operands);
  parameters.forEach(({ name, takesRest }, index) => {
    const text = takesRest ? given.slice(index).join(", ") : (given[index] ?? "");
    if (text) bound.set(name, style === "nasm" ? text.replace(/^\{(.*)\}$/, "$1") : unquoted(text));
  });
  if (style !== "nasm") return bound;
  const lastDefault = parameters.findLastIndex(({ byDefault }) => byDefault !== "");
  return bound.set("0", String(Math.max(given.length, lastDefault + 1)));
}

/** The first group that matches is a parameter's name. Marks that only join it to its neighbours go with it. */
const PARAMETER: Record<Style, RegExp> = {
  gnu: /\\(\w+|@)(?:\\\(\))?|\\\(\)/g,
  alternate: /\\(\w+|@)(?:\\\(\))?|\\\(\)|&?\b(\w+)\b&?/g,
  nasm: /%(\d+|%)|%\{(\d+)\}/g,
  masm: /&?([\w@$?]+)&?/g,
  keil: /\$(\w+)\.?/g,
};
const LOCAL_LINE = /^[ \t]*local[ \t]+([\w@$?, \t]+)$/gim;

/** `serial` differs from use to use, and makes the names of the macro's own labels. */
export function substitute(
  body: string,
  style: Style,
  bound: Map<string, string>,
  serial: number,
): string {
  const keyOf = (name: string): string => (style === "masm" ? name.toLowerCase() : name);
  const values = new Map([...bound].map(([name, value]) => [keyOf(name), value]));
  if (style === "nasm") values.set("%", `..@${serial}.`);
  else if (style !== "masm") values.set("@", String(serial));
  const takeLocals = (_: string, names: string): string => {
    for (const name of names.match(/[^,\s]+/g) ?? []) {
      values.set(keyOf(name), `.L${serial}_${name}`);
    }
    return "";
  };
  const hasLocals = style === "masm" || style === "alternate";
  return (hasLocals ? body.replace(LOCAL_LINE, takeLocals) : body).replace(
    PARAMETER[style],
    (whole, ...groups: unknown[]) => {
      const name = groups[0] ?? groups[1];
      return typeof name === "string" ? (values.get(keyOf(name)) ?? whole) : "";
    },
  );
}
