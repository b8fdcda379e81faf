import { Access, Role } from "../../syntax/facts";
import type { Expansion } from "../../syntax/macros/expander";
import { isSpelledAtUse, Mark, type PpToken } from "../../syntax/macros/pp-token";
import type { Macro } from "./macro";

export interface MadeName {
  token: PpToken;
  usage: number;
}

/**
 * The names that an expansion calls or hands on, and that no search of the text would find as such:
 * pasted ones, those of a `-D` flag, and arguments that it calls. `placeholder` stands for any part
 * of a name.
 */
export function madeNamesIn(
  { tokens, invocations }: Expansion<Macro>,
  placeholder = "\0",
): MadeName[] {
  const names: MadeName[] = [];
  const isNamable = ({ marks }: PpToken): boolean =>
    (marks & (Mark.Word | Mark.Unique)) === Mark.Word;
  // Constants are written in capitals, and are most of what is pasted.
  const mayBeFunction = ({ text }: PpToken): boolean =>
    /[a-z]|^[^A-Z]*$/.test(text.replaceAll(placeholder, ""));
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const isOfFlag = token.macro !== undefined && !(token.macro as Macro).declared;
    const isUnspelled = (token.marks & Mark.Made) !== 0 || isOfFlag;
    if (
      !isNamable(token) ||
      (!isUnspelled && (!isSpelledAtUse(token) || token.marks & Mark.Called))
    ) {
      continue;
    }
    const [before, after] = [tokens[at - 1]?.text, tokens[at + 1]?.text];
    const access = before === "." || before === "->" ? Access.Member : Access.Plain;
    if (after === "(" || (after === ")" && isCalledGroup(tokens, at))) {
      names.push({ token, usage: Role.MadeCall | access });
    } else if (isUnspelled && after === "=" && access === Access.Member) {
      names.push({ token, usage: Role.MadeAssignment | access });
    } else if (
      isUnspelled &&
      access === Access.Plain &&
      isHandedOn(tokens, at) &&
      mayBeFunction(token)
    ) {
      names.push({ token, usage: Role.MadeValue });
    }
  }
  for (const { name, macro } of invocations) {
    const isCall =
      name.marks & Mark.Made && macro.isFunctionLike && isNamable(name) && macro.habits.calls;
    if (isCall) names.push({ token: name, usage: Role.MadeCall });
  }
  return names;
}

/** `(*name)(…)` and `(a->name)(…)`, but no cast. */
function isCalledGroup(tokens: PpToken[], at: number): boolean {
  let after = at + 1;
  while (tokens[after]?.text === ")") after++;
  return tokens[after]?.text === "(" && /^(?:\*|\.|->)$/.test(tokens[at - 1]?.text);
}

/** Whether it is a whole value that is stored or passed. */
function isHandedOn(tokens: PpToken[], at: number): boolean {
  let [before, after] = [at - 1, at + 1];
  if (tokens[before]?.text === "&") before--;
  const isBracketed = (): boolean =>
    tokens[before]?.text === "(" &&
    tokens[after]?.text === ")" &&
    !(tokens[before - 1]?.marks & Mark.Word);
  while (isBracketed()) [before, after] = [before - 1, after + 1];
  const [lead, trail] = [tokens[before]?.text ?? "=", tokens[after]?.text ?? ";"];
  const isPassed = lead === "(" && (tokens[before - 1]?.marks & Mark.Word) !== 0;
  return (isPassed || /^(?:[=,{?:)]|return)$/.test(lead)) && /^[,;)}:]$/.test(trail);
}
