/**
 * Every branch of an `#if` is indexed, so the code is all branches one after another. Where
 * branches open or close brackets, only one of them may count: the others are made whole.
 */
import type { Branch } from "../facts";
import { MAX_NESTING, nestingError } from "../limits";
import { closerOf } from "./brackets";
import { isCloser, isOpener, Tok } from "./kinds";
import type { Directive, Lexer } from "./lexer";
import type { Tokens } from "./tokens";

export interface Conditionals {
  branches: Branch[];
  seams: Seams;
}

/**
 * By the first token after a branch that excludes what follows it: that branch's first token, and
 * whether it ends at an `#else`. A declaration that runs across a seam is two versions of one.
 */
export type Seams = Map<number, { branchStart: number; hasAlternative: boolean }>;

interface Arm {
  branch: Branch;
  from: number;
  to: number;
  /** Brackets opened less brackets closed; while the arm is being read, the depth at its start. */
  net: number;
}

export function readConditionals(lexer: Lexer): Conditionals {
  const { code } = lexer;
  const branches: Branch[] = [];
  const seams: [to: number, from: number, hasAlternative: boolean][] = [];
  const open: { arms: Arm[]; last: number }[] = [];
  const balancer = new Balancer(code);

  for (const directive of lexer.directives) {
    const { word, codeIndex } = directive;
    const opens = word.startsWith("if");
    if (!opens && word !== "endif" && !word.startsWith("el")) continue;
    const depth = balancer.depthAt(codeIndex);
    if (opens && open.push({ arms: [], last: -1 }) > MAX_NESTING) throw nestingError("#ifs");
    const group = open.at(-1);
    if (!group) continue;

    const arm = group.arms.at(-1);
    if (arm) {
      arm.branch.end = directive.start;
      arm.to = codeIndex;
      arm.net = depth - arm.net;
      const hasAlternative = word !== "endif";
      if (arm.to > arm.from && (hasAlternative || isDead(arm))) {
        seams.push([arm.to, arm.from, hasAlternative]);
      }
    }
    if (word === "endif") {
      balancer.balance(open.pop()!.arms);
    } else {
      const test = testOf(directive, lexer.directiveTokens);
      const branch = { start: directive.end, end: code.source.length, test, previous: group.last };
      group.last = branches.push(branch) - 1;
      group.arms.push({ branch, from: codeIndex, to: codeIndex, net: depth });
    }
  }
  const moved = balancer.insertClosers();
  return {
    branches,
    seams: new Map(
      seams.map(([to, from, hasAlternative]) => [
        moved(to),
        { branchStart: moved(from), hasAlternative },
      ]),
    ),
  };
}

function testOf({ word, from, to }: Directive, tokens: Tokens): string {
  if (word === "else") return "1";
  const text = tokens.spell(from, to);
  if (word.endsWith("ndef")) return `!defined(${text})`;
  return word.endsWith("def") ? `defined(${text})` : text;
}

function isDead(arm: Arm): boolean {
  return arm.branch.test === "0";
}

/** Each kind of bracket counts in digits of its own, so that `) {` does not pass for balanced. */
const DEPTH_STEP = new Float64Array(256);
for (const [place, opener] of [Tok.OpenParen, Tok.OpenBracket, Tok.OpenBrace].entries()) {
  DEPTH_STEP[opener] = 2 ** (16 * place);
  DEPTH_STEP[closerOf(opener)] = -DEPTH_STEP[opener];
}

class Balancer {
  private depth = 0;
  private position = 1;
  /** What has been taken as true or false, so that `#ifdef A` and `#ifndef A` never both count. */
  private readonly assumed = new Map<string, boolean>();
  private readonly closedOpeners = new Set<number>();
  private readonly closersBefore = new Map<number, Tok[]>();

  constructor(private readonly code: Tokens) {}

  /** The brackets open before a token. Tokens must be asked for in order. */
  depthAt(index: number): number {
    const { kind } = this.code;
    for (; this.position < index; this.position++) {
      this.depth += DEPTH_STEP[kind[this.position]];
    }
    return this.depth;
  }

  balance(arms: Arm[]): void {
    if (arms.every((arm) => arm.net === 0 && !isDead(arm))) return;
    const counted = this.choose(arms.filter((arm) => !isDead(arm)));
    for (const arm of arms) if (arm !== counted) this.makeWhole(arm);
  }

  /** Adds the closers that `makeWhole` asked for. Returns the map from old token indexes to new. */
  insertClosers(): (index: number) => number {
    if (this.closersBefore.size === 0) return (index) => index;
    const { code } = this;
    const { count } = code;
    const [kind, start, value] = [code.kind.slice(), code.start.slice(), code.value.slice()];
    const moved = new Int32Array(count + 1);
    code.reset(code.source);
    for (let index = 1; index <= count; index++) {
      // An added closer takes no room: it stands at the next token and ends where it starts.
      for (const closer of this.closersBefore.get(index) ?? []) {
        code.push(closer, start[index], start[index]);
      }
      moved[index] = code.count;
      if (index < count) code.push(kind[index], start[index], value[index]);
    }
    code.seal(start[count]);
    return (index) => moved[index];
  }

  private choose(arms: Arm[]): Arm | undefined {
    const last = arms.at(-1);
    if (last?.branch.test === "1" && arms.every((arm) => arm.net === last.net)) return last;
    return arms.find(({ branch: { test } }) => {
      const positive = !test.startsWith("!");
      const subject = positive ? test : test.slice(1);
      if (!this.assumed.has(subject)) this.assumed.set(subject, positive);
      return this.assumed.get(subject) === positive;
    });
  }

  private makeWhole({ from, to, net }: Arm): void {
    const { kind } = this.code;
    const open: number[] = [];
    for (let index = from; index < to; index++) {
      if (isOpener(kind[index]) && !this.closedOpeners.has(index)) open.push(index);
      else if (isCloser(kind[index]) && open.pop() === undefined) kind[index] = Tok.Other;
    }
    this.depth -= net;
    if (open.length === 0) return;
    for (const index of open) this.closedOpeners.add(index);
    const closers = open.reverse().map((index) => closerOf(kind[index]));
    this.closersBefore.set(to, [...(this.closersBefore.get(to) ?? []), ...closers]);
  }
}
