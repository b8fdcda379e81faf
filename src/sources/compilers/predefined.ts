/**
 * The macros that a compiler predefines, from the table that scripts/predefined-macros.mjs makes.
 * Where several rows may be the command's compiler, only what all of them agree on is known.
 */
import fs from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../../base/package";
import { isCpp, isObjc, type Language } from "../languages";
import type { Compiler } from "../model";
import { ANY, ANY_UNIX } from "./compiler";

/** What is known of one name. */
export interface Predefined {
  isDefined: boolean | undefined;
  /** Its value, or unless `isExact` a usual one. */
  text: string | undefined;
  isExact: boolean;
}

/** A *change* is a list of `NAME=VALUE` to define and `NAME` to remove, with `;` between them. */
interface Table {
  /** What each row's `macros` are a change of. */
  common: string;
  changes: string[];
  /** By family, processor and system. Its numbers are indexes into `changes`. */
  compilers: Record<string, Pick<Row, "macros" | "options">>;
}

interface Row {
  family: string;
  processor: string;
  system: string;
  macros: number;
  /** By a language, or by options that go together. Those of C++ start with `c++ `. */
  options: Record<string, number>;
  /** Room for `machineEntriesLike`. */
  machineEntries?: Entry[];
}

/** Leads a value that differs between versions of a compiler. */
const VARYING = "~";
/** The value of a macro that may or may not be defined. */
const OPEN = "?";

type Macros = Map<string, string>;
type Change = [name: string, value: string | undefined][];

let loaded: { table: Table; rows: Row[]; names: Set<string> } | undefined;

function load(): NonNullable<typeof loaded> {
  if (loaded) return loaded;
  const file = path.join(PACKAGE_ROOT, "data/predefined-macros.json");
  const table = JSON.parse(fs.readFileSync(file, "utf8")) as Table;
  const names = new Set([table.common, ...table.changes].join(";").match(/(?<=^|;)\w+/g));
  const rows = Object.entries(table.compilers).map(([key, row]) => {
    const [family, processor, system] = key.split(/[ -]/);
    return { family, processor, system, ...row };
  });
  return (loaded = { table, rows, names });
}

/** The function gives nothing for a name that no compiler of the table predefines. */
export function predefinedBy(
  compiler: Compiler,
  language: Language,
): (name: string) => Predefined | undefined {
  const { names } = load();
  const { rows, isListed } = rowsFor(compiler);
  // Another processor may be like one of these with any of its options.
  const hasOtherDefaults = compiler.hasOtherDefaults || !isListed;
  const candidates = rows.map((row) => macrosOf(row, { ...compiler, hasOtherDefaults }, language));
  return (name) => {
    const own = languageMacro(name, language);
    if (own === null) return agreedOn([undefined]);
    if (own !== undefined && (name !== "__cplusplus" || candidates.length === 0)) {
      return agreedOn([name === "__cplusplus" ? VARYING + own : own]);
    }
    return names.has(name) ? agreedOn(candidates.map((macros) => macros.get(name))) : undefined;
  };
}

/** The macros that say which language is being compiled. Null for one that is surely not defined. */
export function languageMacro(name: string, language: Language): string | null | undefined {
  if (name === "__cplusplus") return isCpp(language) ? "202002" : null;
  if (name === "__OBJC__") return isObjc(language) ? "1" : null;
  // The second is no compiler's, but the name that builds give their assembly by custom.
  if (name === "__ASSEMBLER__" || name === "__ASSEMBLY__") {
    return language === "assembly" ? "1" : null;
  }
  return undefined;
}

function agreedOn(values: (string | undefined)[]): Predefined {
  const [first] = values;
  const isOpen = values.length === 0 || values.includes(OPEN);
  const count = values.filter((value) => value !== undefined).length;
  return {
    isDefined: isOpen || (count > 0 && count < values.length) ? undefined : count > 0,
    text: first === OPEN ? undefined : first?.replace(VARYING, ""),
    isExact: values.every((value) => value === first && !value?.startsWith(VARYING)),
  };
}

function rowsFor({ family, processor, system }: Compiler): { rows: Row[]; isListed: boolean } {
  if (family === "other") return { rows: [], isListed: false };
  const all = load().rows;
  const ofSystem = all.filter((row) =>
    system === ANY_UNIX ? !/msvc|mingw|cygwin|none/.test(row.system) : row.system === system,
  );
  // Where there is no GCC, its names are those of clang.
  const hasGcc = !/^(?:darwin|msvc|android)$/.test(system);
  const families = family === "clang" || !hasGcc ? ["clang"] : family.split(" or ");
  const own = ofSystem.filter(
    (row) => families.includes(row.family) && row.processor === processor,
  );
  if (own.length === families.length && system !== ANY_UNIX) return { rows: own, isListed: true };
  // A target that the table lacks is like no one row, so all that differs among them stays unknown.
  const processors = new Set(ofSystem.map((row) => row.processor));
  const isLikeSome = processors.size > 2 && (processor === ANY || processors.has(processor));
  return { rows: isLikeSome ? ofSystem : all, isListed: false };
}

function macrosOf(row: Row, compiler: Compiler, language: Language): Macros {
  const { family, major } = compiler;
  const { table } = load();
  const macros: Macros = new Map();
  const apply = (change: Change): void => {
    for (const [name, value] of change) {
      if (value === undefined) macros.delete(name);
      else macros.set(name, value);
    }
  };
  apply(readChange(table.common));
  apply(readChange(table.changes[row.macros]));
  const ofLanguage = isCpp(language) ? "c++" : language === "assembly" && "assembler-with-cpp";
  if (ofLanguage) apply(readChange(table.changes[row.options[ofLanguage]] ?? ""));
  apply(changeByOptions(entriesOf(row, language), compiler, row));
  if (major !== undefined) {
    macros.set(macros.has("__clang__") ? "__clang_major__" : "__GNUC__", String(major));
  }
  // The row is of clang's imitation, which adds the macros of GCC's kind.
  for (const [name, value] of family === "msvc" ? macros : []) {
    if (name === "__cplusplus") macros.set(name, `${VARYING}199711L`);
    else if (name.startsWith("__STDC")) macros.set(name, OPEN);
    else if (name.startsWith("__") && value !== OPEN) macros.delete(name);
  }
  return macros;
}

/** Some options, and what they change when they are given together. */
interface Entry {
  options: string[];
  change: Change;
}

/** Those that count for a language, the longest first. */
function entriesOf(row: Row, language: Language): Entry[] {
  const { changes } = load().table;
  const entries = Object.entries(row.options).flatMap(([key, change]) => {
    const [first, ...rest] = key.split(" ");
    const isStandard = kindOf(first) === "-std";
    const options = first === "c++" ? (isCpp(language) ? rest : []) : [first, ...rest];
    const counts = options[0]?.startsWith("-") && !(isStandard && isCpp(language));
    return counts ? { options, change: readChange(changes[change]) } : [];
  });
  // An assembler's text has no standard.
  for (const entry of language === "assembly" ? entries : []) {
    entry.change = entry.change.filter(([name]) => name !== "__STDC_VERSION__");
  }
  return entries.sort((a, b) => b.options.length - a.options.length);
}

/** With no `options`, they are not known. */
function changeByOptions(
  entries: Entry[],
  { options, hasOtherDefaults }: Compiler,
  row: Row,
): Change {
  const opened = (some: Entry[]): Change =>
    some.flatMap(({ change }) => change.map(([name]): Change[number] => [name, OPEN]));
  if (!options) return opened(entries);
  // Of each kind, the last one counts.
  const left = new Set(new Map(options.map((option) => [kindOf(option), option])).values());
  // `-mno-avx` also takes back what other options have brought.
  const hasNegation =
    (left.size > 1 || hasOtherDefaults) && options.some((option) => option.startsWith("-mno-"));
  const exact = new Map<string, string | undefined>();
  for (const { options: own, change } of entries) {
    if (!own.every((option) => left.has(option)) || (hasNegation && isMachine(own[0]))) continue;
    for (const option of own) left.delete(option);
    for (const [name, value] of change) {
      exact.set(name, exact.has(name) && exact.get(name) !== value ? OPEN : value);
    }
  }
  const kinds = new Set([...left].map(kindOf));
  const unlisted = entries.filter((entry) => entry.options.some((own) => kinds.has(kindOf(own))));
  const ofMachine = hasOtherDefaults || [...left].some(isMachine) ? machineEntriesLike(row) : [];
  return [...opened([...unlisted, ...ofMachine]), ...exact];
}

/** Of all rows with its processor, as a compiler refuses some options for some systems. */
function machineEntriesLike(row: Row): Entry[] {
  const { rows } = load();
  return (row.machineEntries ??= rows
    .filter(({ processor }) => processor === row.processor)
    .flatMap((each) => entriesOf(each, "c"))
    .filter(({ options }) => isMachine(options[0])));
}

function isMachine(option: string): boolean {
  return option.startsWith("-m");
}

/** Options of one kind replace each other. */
function kindOf(option: string): string {
  if (option === "-ansi") return "-std";
  const [kind] = /^-O|^[^=]*/.exec(option.replace(/^(-[fm])no-/, "$1"))!;
  return kind
    .replace(/pi[ce]$/i, "pic")
    .replace("unsigned", "signed")
    .replace("-marm", "-mthumb");
}

function readChange(text: string): Change {
  return (text.match(/[^;]+/g) ?? []).map((item) => {
    const cut = item.indexOf("=");
    return cut < 0 ? [item, undefined] : [item.slice(0, cut), item.slice(cut + 1)];
  });
}
