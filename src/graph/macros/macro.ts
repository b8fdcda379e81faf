import { Trait } from "../../syntax/facts";
import { MacroDefinition, type Parsed } from "../../syntax/macros/definition";
import { Mark } from "../../syntax/macros/pp-token";
import type { Declared } from "../files/declared";

const CONTROL_WORDS = /^(?:if|for|while|switch|catch|foreach|__attribute__)$|for_?each/i;

/** One definition of a macro: a `#define` of the project, or a `-D` flag. */
export class Macro extends MacroDefinition {
  /** Room for what `Summaries` makes of it. */
  summary: unknown = undefined;
  onlyRegisters: boolean | undefined = undefined;
  private knownHabits?: Habits;

  private constructor(
    name: string,
    isFunctionLike: boolean,
    text: string,
    readonly declared?: Declared,
  ) {
    super(name, isFunctionLike, text);
  }

  static of(declared: Declared): Macro {
    const { name, detail } = declared;
    return (declared.macro ??= new Macro(
      name,
      declared.has(Trait.FunctionLike),
      detail.type ?? "",
      declared,
    )) as Macro;
  }

  static ofFlag(flag: string): Macro {
    return new Macro(...MacroDefinition.parseFlag(flag));
  }

  /** Expanding it would tell us nothing. */
  get isConstant(): boolean {
    return this.declared?.has(Trait.Constant) ?? this.text.trim().startsWith('"');
  }

  /** It stands under `#ifndef` of its own name. */
  get isDefault(): boolean {
    const { declared, name } = this;
    const { branches } = declared?.file ?? {};
    return (
      branches
        ?.around(declared!.nameOffset)
        .some((branch) => branches.all[branch].test === `!defined(${name})`) ?? false
    );
  }

  get mentionsItself(): boolean {
    return this.parsed.body.some(({ text }) => text === this.name);
  }

  get habits(): Habits {
    return (this.knownHabits ??= habitsOf(this.parsed));
  }
}

/** What a macro's own text does. */
interface Habits {
  pastes: boolean;
  callsParameter: boolean;
  /** It calls a member, or stores in one. */
  usesMember: boolean;
  calls: boolean;
  /** It has a function's body in it, whose calls are that function's. */
  definesFunction: boolean;
}

export function habitsOf({ body, parameterAt }: Parsed): Habits {
  const habits: Habits = {
    pastes: false,
    callsParameter: false,
    usesMember: false,
    calls: false,
    definesFunction: false,
  };
  const opened: number[] = [];
  let blocks = 0;
  body.forEach(({ text, marks }, at) => {
    const [before, after] = [body[at - 1]?.text, body[at + 1]?.text];
    const isCalled =
      marks & Mark.Word &&
      (after === "(" || (after === ")" && body[at + 2]?.text === "(" && !isCast(at)));
    habits.pastes ||= text === "##" && before !== ",";
    habits.calls ||= Boolean(isCalled);
    habits.callsParameter ||= Boolean(isCalled) && parameterAt[at] >= 0;
    habits.usesMember ||=
      (before === "." || before === "->") && (Boolean(isCalled) || after === "=");
    if (text === "(") opened.push(at);
    else if (text === "{") blocks++;
    else if (text === "}") blocks--;
    if (text !== ")") return;
    const open = opened.pop() ?? 0;
    const [type, name] = [body[open - 2], body[open - 1]];
    const opensBody =
      after === "{" || (/^(?:const|override|noexcept)$/.test(after) && body[at + 2]?.text === "{");
    const isHead =
      name &&
      name.marks & Mark.Word &&
      !CONTROL_WORDS.test(name.text) &&
      type &&
      !/^[;{})]$|^(?:else|do)$/.test(type.text);
    habits.definesFunction ||= Boolean(opensBody && isHead) && opened.length === 0 && blocks === 0;
  });
  return habits;

  /** `(type)(value)` is far commoner than a call of `(f)`, unless a `*` or `->` is in there. */
  function isCast(at: number): boolean {
    return body[at - 1]?.text === "(" && /type|^[tT]$/i.test(body[at].text);
  }
}
