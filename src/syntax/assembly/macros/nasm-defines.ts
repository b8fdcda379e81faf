/** NASM's macros of one line: `%define`, `%xdefine`, `%assign` and `%undef`. */
import { MacroDefinition } from "../../macros/definition";
import { ExpansionLimit, unlessUnexpandable } from "../../macros/expander";
import { Definitions, type Setting } from "./conditionals";
import { NASM_TOKEN, replaceDefines } from "./defines";
import type { Statement } from "./statements";

const PASTE = /\s*%\s?\+\s*/g;
const INDIRECTION = /%\[([^[\]]*)\]/g;
/** `%xdefine A A A` doubles a text with each line. */
const MAX_TEXT = 10_000;

export class NasmDefines {
  private readonly definitions = new Definitions<MacroDefinition>();

  read(
    { keyword, operands }: Statement,
    setting: Setting,
    valueOf: (expression: string) => bigint | undefined,
  ): void {
    const [, name, parameters = "", text] =
      /^([^\s(]+)(\([^)]*\))?(.*)$/.exec(this.nameIn(operands)) ?? [];
    if (!name) return;
    let value: string | undefined = keyword === "undef" ? undefined : text;
    if (keyword.endsWith("assign")) value = valueOf(text)?.toString();
    else if (keyword.includes("x")) value = unlessUnexpandable(() => this.replace(text).text);
    const macro =
      value === undefined || value.length > MAX_TEXT
        ? undefined
        : new MacroDefinition(name, parameters !== "", `${parameters} ${value}`);
    this.definitions.set(name, macro, setting);
  }

  isSure(name: string): boolean {
    return this.definitions.sure(name) !== undefined;
  }

  /** Where `%if` leaves a name open it has its `preferred` definition, or none if the result must be sure. */
  replace(statement: string, mustBeSure = false): { text: string; used: MacroDefinition[] } {
    const { definitions } = this;
    if (definitions.isEmpty) return { text: statement, used: [] };
    const used: MacroDefinition[] = [];
    const once = (text: string): string => {
      const replaced = replaceDefines(text, NASM_TOKEN, (name) =>
        mustBeSure ? definitions.sure(name) : preferred(definitions.possible(name)),
      );
      for (const macro of replaced.used) used.push(macro);
      if (replaced.text.length > text.length + MAX_TEXT) throw new ExpansionLimit();
      return replaced.text;
    };
    const text = once(statement.replace(INDIRECTION, (_, inner: string) => once(inner)));
    const pasted = text.replace(PASTE, "");
    return { text: pasted === text ? text : once(pasted), used };
  }

  /** `%define entry%[i] …` */
  private nameIn(operands: string): string {
    return operands.replace(/^\S*%\[\S*/, (name) =>
      name.replace(INDIRECTION, (whole) => this.replace(whole).text),
    );
  }
}

/** The first, unless that only puts the underscore of some object formats before a name of C. */
function preferred(rivals: MacroDefinition[]): MacroDefinition | undefined {
  return rivals.find(({ text }) => !/^(\([^)]*\))?\s*_\s*%\+/.test(text)) ?? rivals[0];
}
