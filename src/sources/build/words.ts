/** Splits command lines into words. Nothing is expanded or run, and no input is an error. */

export type Quoting = "posix" | "windows";

/** A word, or one of the shell's `&&`, `||`, `;`, `|`, `&`, `(` and `)`. */
export type Token = string | { operator: string };

const ORDINARY = /[^ \t\r\n"'\\&|;()]+/y;
const BLANK = " \t\r\n";
const OPERATORS = "&|;()";

/** The words of one command. */
export function splitCommand(text: string, quoting: Quoting): string[] {
  return new Splitter(text, quoting, false).split() as string[];
}

/** The words and operators of a line that may hold several commands. */
export function splitShellLine(text: string, quoting: Quoting): Token[] {
  return new Splitter(text, quoting, true).split();
}

/** Windows shows in a drive letter, or in the program that a line starts with. */
export function guessQuoting(line: string, directory: string): Quoting {
  const windowsProgram = /^\s*("?[a-z]:\\|("[^"]*|\S*)\.exe\b|(clang-)?cl\s)/i;
  return /^([a-z]:|\\\\)/i.test(directory) || windowsProgram.test(line) ? "windows" : "posix";
}

class Splitter {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly quoting: Quoting,
    private readonly hasOperators: boolean,
  ) {}

  split(): Token[] {
    const { text } = this;
    const tokens: Token[] = [];
    while (this.at < text.length) {
      const char = text[this.at];
      if (BLANK.includes(char)) this.at++;
      else if (this.quoting === "posix" && text.startsWith("\\\n", this.at)) this.at += 2;
      else if (!this.isOperator(char)) tokens.push(this.word());
      else {
        const doubled = (char === "&" || char === "|") && text[this.at + 1] === char;
        tokens.push({ operator: doubled ? char + char : char });
        this.at += doubled ? 2 : 1;
      }
    }
    return tokens;
  }

  private isOperator(char: string): boolean {
    // Windows tools print `-DCALL(x)=x` and `/IC:\a;b` bare, and join commands with `&&` alone.
    return this.hasOperators && (this.quoting === "posix" ? OPERATORS : "&").includes(char);
  }

  private word(): string {
    const { text } = this;
    let word = "";
    let quoted = false;
    while (this.at < text.length) {
      ORDINARY.lastIndex = this.at;
      if (ORDINARY.test(text)) {
        word += text.slice(this.at, ORDINARY.lastIndex);
        this.at = ORDINARY.lastIndex;
        continue;
      }
      const char = text[this.at];
      if (!quoted && (BLANK.includes(char) || this.isOperator(char))) break;
      this.at++;
      if (char === '"') quoted = !quoted;
      else if (this.quoting === "windows") word += char === "\\" ? this.backslashes() : char;
      else if (char === "\\") word += this.escaped(quoted);
      else word += char === "'" && !quoted ? this.singleQuoted() : char;
    }
    return word;
  }

  private escaped(quoted: boolean): string {
    const char = this.text[this.at];
    if (char === undefined || (quoted && !'"\\$`\n'.includes(char))) return "\\";
    this.at++;
    return char === "\n" ? "" : char;
  }

  private singleQuoted(): string {
    const start = this.at;
    const close = this.text.indexOf("'", start);
    this.at = close < 0 ? this.text.length : close + 1;
    return this.text.slice(start, close < 0 ? undefined : close);
  }

  /** Backslashes are literal on Windows, but before a quote they pair up and an odd one escapes it. */
  private backslashes(): string {
    let count = 1;
    for (; this.text[this.at] === "\\"; this.at++) count++;
    if (this.text[this.at] !== '"') return "\\".repeat(count);
    if (count % 2 === 0) return "\\".repeat(count / 2);
    this.at++;
    return `${"\\".repeat((count - 1) / 2)}"`;
  }
}
