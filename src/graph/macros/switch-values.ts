import { memo } from "../../base/memo";
import type { Language } from "../../sources/languages";
import { Seen } from "../../store/configuration";
import { MacroDefinition } from "../../syntax/macros/definition";
import { Expander, type Expansion, unlessUnexpandable } from "../../syntax/macros/expander";
import { Mark, type PpToken, spell, tokenize } from "../../syntax/macros/pp-token";
import { conditionValue } from "../files/condition-value";
import { languageMacro, likelyMacro } from "../files/conditions";
import { type Switch, UNKNOWN_VALUE } from "./directive-program";

/** The names that builds give their switches, and that system headers leave alone. */
const SWITCH =
  /^(?:N?DEBUG|WIN32)$|(?:^|_)(?:USE|WITH|WITHOUT|ENABLED?|DISABLED?|FEATURE|DEBUG)(?:_|$)/;
/** Those that a generated header gives. */
const CONFIGURED = /(?:^|_)(?:HAVE|CONFIG)_/;
/** What compilers define, be it that a project also does so somewhere. */
const PREDEFINED =
  /^__\w+__$|^_+(?:has_|cpp_|ARM|M_|MSC|MSV|WIN|LP64|ILP32|POSIX|GNU_|OPENMP)|^_*(?:linux|unix|sun|i386|mips|riscv|sparc)/;
/** How many outcomes of one test are kept, each with the switches that it read. */
const MAX_OUTCOMES = 4;

/** A definition; null if there surely is none; undefined if that is not known. */
type Value = MacroDefinition | null | undefined;

/** Where a macro may come from, if no indexed file has defined it so far. */
type Origin = "build" | "header" | "compiler" | "any";

/** Which standard `__cplusplus` gives, we do not know. */
const SOMEHOW_DEFINED = new MacroDefinition("", false, UNKNOWN_VALUE);

type Unseen = "none" | "system" | "own";

interface Outcome {
  read: [Switch, Value][];
  value: number | undefined;
}

/** The macros of the command that is being run, and the value of an `#if` under them. */
export class SwitchValues {
  /** The worst `#include` so far that leads to no indexed file. It may define anything. */
  private unseen: Unseen = "none";
  private run = 0;
  private language: Language = "c";
  private readonly switches = new Map<string, Switch>();
  private readonly outcomes = {
    sure: new Map<string, Outcome[]>(),
    likely: new Map<string, Outcome[]>(),
  };
  private readonly likelyValues = new Map<string, MacroDefinition>();
  private readonly origins = new Map<string, Origin>();

  constructor(private readonly isDefinedByProject: (name: string) => boolean) {}

  startRun(language: Language): void {
    this.run++;
    this.language = language;
    this.unseen = "none";
  }

  miss(header: Unseen): void {
    if (header === "own" || this.unseen === "none") this.unseen = header;
  }

  readonly switchOf = (name: string): Switch =>
    memo(this.switches, name, () => ({ name, run: 0, definition: undefined, isUnsure: false }));

  /** `seen` is how sure it is that the command gets to the directive. */
  set(subject: Switch, definition: MacroDefinition | undefined, seen: number): void {
    const wasSet = subject.run === this.run;
    if (seen !== Seen.On && wasSet && subject.definition?.text === definition?.text) return;
    if (seen !== Seen.Unknown) subject.definition = definition;
    else if (!wasSet) subject.definition = undefined;
    subject.run = this.run;
    subject.isUnsure = seen !== Seen.On;
  }

  decide(test: string): number {
    const value = this.remembering(test, "sure", (subject) => this.valueOf(subject));
    if (value !== undefined) return value === 0 ? Seen.Off : Seen.On;
    return this.remembering(test, "likely", (subject) => this.likelyValueOf(subject))
      ? Seen.Unknown | Seen.Likely
      : Seen.Unknown;
  }

  /** The name of the file that `#include SOME_MACRO` is likely to mean. */
  includedBy(operand: string): string | undefined {
    const tokens = expanded(operand, (name) => this.likelyValueOf(this.switchOf(name)))?.tokens;
    return tokens && /^["<](.+)[">]$/.exec(spell(tokens).replaceAll(" ", ""))?.[1];
  }

  /** Commands differ in few macros, so most tests come out as they did for an earlier one. */
  private remembering(
    test: string,
    way: "sure" | "likely",
    valueOf: (subject: Switch) => Value,
  ): number | undefined {
    const outcomes = memo(this.outcomes[way], test, () => []);
    const known = outcomes.find(({ read }) =>
      read.every(([subject, value]) => valueOf(subject) === value),
    );
    if (known) return known.value;
    const read: Outcome["read"] = [];
    const value = this.evaluate(test, (name) => {
      const subject = this.switchOf(name);
      read.push([subject, valueOf(subject)]);
      return read.at(-1)![1];
    });
    if (outcomes.unshift({ read, value }) > MAX_OUTCOMES) outcomes.pop();
    return value;
  }

  private likelyValueOf(subject: Switch): Value {
    if (subject.run === this.run) return subject.definition ?? null;
    const text = likelyMacro(subject.name, this.language);
    return text === null
      ? null
      : memo(this.likelyValues, text, () => new MacroDefinition("", false, text));
  }

  private evaluate(test: string, valueOf: (name: string) => Value): number | undefined {
    const known = (name: string): string | null | undefined => {
      const value = valueOf(name);
      return value && value.text;
    };
    // The operand of `defined` is not expanded, so it is settled first.
    const settled = test.replace(
      /\bdefined\b\s*(?:\(\s*([\w$]+)\s*\)|([\w$]+))/g,
      (_, bracketed, bare) => {
        const value = valueOf(bracketed ?? bare);
        return value === undefined ? `${UNKNOWN_VALUE} ` : value ? " 1 " : " 0 ";
      },
    );
    const expansion = expanded(settled, valueOf);
    // `IS_ENABLED(X)` pastes a name that we may know nothing of into one that we seem to know.
    const isUnsure = ({ offset, text, marks }: PpToken): boolean =>
      (marks & Mark.Word) !== 0 && expansion!.consumed.has(offset) && valueOf(text) === undefined;
    return !expansion || tokenize(settled).some(isUnsure)
      ? undefined
      : conditionValue(spell(expansion.tokens), known);
  }

  private valueOf(subject: Switch): Value {
    if (subject.run === this.run) {
      return subject.isUnsure ? undefined : (subject.definition ?? null);
    }
    const { name } = subject;
    const origin = memo(this.origins, name, () => this.originOf(name));
    if (origin === "compiler") {
      const text = languageMacro(name, this.language);
      return text ? SOMEHOW_DEFINED : (text as null | undefined);
    }
    const isOpen =
      origin === "any" ? this.unseen !== "none" : origin === "header" && this.unseen === "own";
    return isOpen ? undefined : null;
  }

  private originOf(name: string): Origin {
    if (PREDEFINED.test(name)) return "compiler";
    if (name.startsWith("_")) return this.isDefinedByProject(name) ? "any" : "compiler";
    if (CONFIGURED.test(name)) return "header";
    return SWITCH.test(name) ? "build" : "any";
  }
}

function expanded(
  text: string,
  valueOf: (name: string) => Value,
): Expansion<MacroDefinition> | undefined {
  return unlessUnexpandable(() =>
    new Expander((name) => valueOf(name) ?? undefined).expandAll(tokenize(text)),
  );
}
