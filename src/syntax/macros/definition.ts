import { memo } from "../../base/memo";
import { closingParen, type PpToken, tokenize } from "./pp-token";

export interface Parsed {
  parameters: string[];
  isVariadic: boolean;
  body: PpToken[];
  /** For each token of the body, which parameter it is, or -1. */
  parameterAt: number[];
  /** It has no `#`, `##` or `__VA_OPT__`. */
  isPlain: boolean;
}

const valueDefinitions = new Map<string, MacroDefinition>();

/** One `#define`. Its text is read when it is first expanded. */
export class MacroDefinition {
  /** The run of an `Expander` that is inside it, and so does not expand it again. */
  openIn = 0;
  private known?: Parsed;

  constructor(
    readonly name: string,
    readonly isFunctionLike: boolean,
    /** All that follows the name. */
    readonly text: string,
  ) {}

  /** For a predefined macro. Equal values are one object, so commands can share the outcome of an `#if`. */
  static ofValue(text: string): MacroDefinition {
    return memo(valueDefinitions, text, () => new MacroDefinition("", false, ` ${text}`));
  }

  /** From a `-D` flag: `NAME=VALUE` or `NAME(a,b)=BODY`. */
  static parseFlag(flag: string): [name: string, isFunctionLike: boolean, text: string] {
    const [, name, parameters = "", value] = /^([^(=]*)(\([^)]*\))?=?(.*)$/s.exec(flag)!;
    return [name, parameters !== "", `${parameters} ${value}`];
  }

  get parsed(): Parsed {
    return (this.known ??= this.parse());
  }

  /** Like `parsed`, for a look at one of the many macros that may never be expanded. */
  peek(): Parsed {
    return this.known ?? this.parse();
  }

  private parse(): Parsed {
    const tokens = tokenize(this.text, this);
    const close = this.isFunctionLike ? closingParen(tokens, 0) : -1;
    const list = tokens.slice(1, Math.max(1, close)).map(({ text }) => text);
    const isVariadic = list.at(-1) === "...";
    const parameters = list.filter((text) => text !== "," && text !== "...");
    // GNU's `rest...` has a name of its own.
    if (isVariadic && (list.at(-2) ?? ",") === ",") parameters.push("__VA_ARGS__");
    const body = tokens.slice(close + 1);
    return {
      parameters,
      isVariadic,
      body,
      isPlain: !body.some(({ text }) => text === "#" || text === "##" || text === "__VA_OPT__"),
      parameterAt: body.map(({ text }) => parameters.indexOf(text)),
    };
  }
}
