import { lastAtOrBefore } from "../../base/sorted";
import {
  Access,
  type Branch,
  type Declaration,
  DeclarationKind,
  type Occurrence,
  Role,
  Trait,
} from "../facts";
import { MAX_LOOKAHEAD } from "../limits";
import { accessorsAt, selectorExpressionAt } from "../objc/expressions";
import { lowerObjc } from "../objc/lowering";
import { markMethod, readMethodHeader } from "../objc/method-header";
import { markReplacement } from "../outline/directives";
import { startsLocalType } from "../outline/outliner";
import { parameterTypes } from "../outline/signature";
import { lastIdentifier, matchAngles, matchBrackets } from "../tokens/brackets";
import { readConditionals } from "../tokens/conditionals";
import { isCloser, Tok } from "../tokens/kinds";
import type { Lexer } from "../tokens/lexer";
import type { Tokens } from "../tokens/tokens";
import { baseTypeText, suffixText } from "../type-text";
import { DestinationFinder } from "./destination";
import { type Effect, effectAt, type Holds } from "./effect";
import {
  type Destination,
  type Expression,
  type ExpressionOf,
  type Initializer,
  type LocalVariable,
  NO_INITIALIZER,
  type Step,
  UNKNOWN,
} from "./expression";
import { ExpressionReader } from "./expression-reader";
import type { Local } from "./locals";
import { CodeMarker } from "./marker";
import { operandStart } from "./operands";
import { skipLaunch } from "./operators";
import { usageInHead } from "./roles";
import { StatementReader } from "./statement-reader";
import { expressionEnd } from "./variable";

/**
 * A closer look at one function, macro or initialiser, taken when a query needs more than the index
 * holds: a receiver, the arguments of an overload, or where a function's address goes. Its methods
 * take the token of a name.
 */
export class CodeAnalysis {
  private readonly tokens: Tokens;
  private readonly reader: ExpressionReader;
  private readonly localOfToken = new Map<number, Local>();
  /** The name of a local, by the token after its declarator. */
  private readonly localEndingAt = new Map<number, number>();
  private readonly localStartingAt = new Map<number, Local>();
  private readonly variables = new Map<Local, LocalVariable>();
  private readonly otherVersions = new Map<Local, { local: Local; from: number }>();
  private destinations?: DestinationFinder;

  /** `lexer` has read the code. `isInactive` says whether the build turns an offset of it off. */
  constructor(
    lexer: Lexer,
    { kind, traits }: Pick<Declaration, "kind" | "traits">,
    isInactive: (offset: number) => boolean,
  ) {
    const { branches } = readConditionals(lexer);
    const tokens = (this.tokens = lexer.code);
    this.reader = new ExpressionReader(tokens, (token) => this.localAt(token));
    const marker = new CodeMarker(tokens, {
      onLocal: (token, local) => {
        if (token === local.name && local.shadowed) {
          this.settleVersions(local, branches, isInactive);
        }
        this.localOfToken.set(token, local);
        if (token === local.name && !this.localEndingAt.has(local.declaratorEnd)) {
          this.localEndingAt.set(local.declaratorEnd, token);
          this.localStartingAt.set(local.declaratorStart, local);
        }
      },
      // The index has the local types, and their methods are analysed by themselves.
      readLocalType: (from, to) =>
        startsLocalType(tokens, from) ? tokens.seek(from, to, Tok.Semicolon) : from,
    });
    if (kind === DeclarationKind.Macro) {
      markReplacement(tokens, marker, 1, tokens.count, (traits & Trait.FunctionLike) !== 0);
      return;
    }
    matchBrackets(tokens, 1, tokens.count);
    if (tokens.isObjc) lowerObjc(tokens, 1, tokens.count);
    const header = traits & Trait.Method ? readMethodHeader(tokens, 1) : undefined;
    if (header) markMethod(tokens, marker, header, 0);
    else if (kind === DeclarationKind.Function && tokens.kind[1] === Tok.OpenParen) {
      marker.markFunction(1, tokens.count, 0);
    } else {
      marker.markCode(1, tokens.count, kind === DeclarationKind.Expansion);
    }
  }

  /** Roughly the bytes that it holds. */
  get size(): number {
    return 5000 + this.tokens.kind.length * 40;
  }

  /** The name with its qualifier, template arguments and receiver: all of `a->b().c<int>`. */
  expressionAt(token: number): Expression {
    const { tokens, reader } = this;
    const sent = tokens.isObjc && selectorExpressionAt(tokens, token, reader.read.bind(reader));
    if (sent) return sent;
    const end = this.nameEnd(token);
    return this.reader.read(operandStart(this.tokens, end - 1), end);
  }

  accessorsAt(token: number): { gets: boolean; sets: boolean } {
    return accessorsAt(this.tokens, token);
  }

  /** Of the call or construction that the name makes. */
  argumentsAt(token: number): Expression[] {
    const { tokens } = this;
    const { kind } = tokens;
    let next = skipLaunch(tokens, this.nameEnd(token));
    const isDeclaration = kind[next] === Tok.Identifier;
    // Past the variable in `S x(1)`, or the bracket in `make_unique<S>(1)` and `(f)(1)`.
    if (isDeclaration || kind[next] === Tok.CloseAngle || kind[next] === Tok.CloseParen) next++;
    if (kind[next] === Tok.OpenParen || kind[next] === Tok.OpenBrace) {
      return this.reader.listAt(next)();
    }
    return [];
  }

  /** What a function does; with `block`, what a lambda or a `({ … })` in it does. */
  steps(block?: ExpressionOf<"lambda" | "block">): Step[] {
    const statements = new StatementReader(this.tokens, this.reader, (token) => {
      const local = this.localStartingAt.get(token);
      return local && { variable: this.variableOf(local), end: local.declaratorEnd };
    });
    if (!block) return this.tokens.kind[1] === Tok.OpenParen ? statements.readFunction(1) : [];
    return statements.readBlock(block.token, block.kind === "lambda" ? block.captures : 0);
  }

  /** The last identifier of a local's type, as the `Lock` of `base::Lock<M> guard(m)`. */
  typeNameOf(local: number): number {
    return lastIdentifier(this.tokens, this.localOfToken.get(local)?.typeEnd ?? 1);
  }

  /** Of a function. The index keeps them only where there may be overloads. */
  parameterTypes(): string[] {
    return parameterTypes(this.tokens, 1);
  }

  defaultArgument(position: number): Expression {
    const { tokens } = this;
    let from = 2;
    for (let skipped = 0; skipped < position; skipped++) {
      from = expressionEnd(tokens, from, tokens.count) + 1;
    }
    const end = expressionEnd(tokens, from, tokens.count);
    return this.reader.read(tokens.seek(from, end, Tok.Assign) + 1, end);
  }

  /** Where any token starts. */
  offsetOf(token: number): number {
    return this.tokens.start[token];
  }

  /** The names in whose parentheses a token stands, the innermost first. */
  callsAround(token: number): number[] {
    const { kind, partner } = this.tokens;
    const calls: number[] = [];
    for (let index = token - 1; index > 1 && token - index < MAX_LOOKAHEAD; index--) {
      if (isCloser(kind[index])) index = partner[index];
      else if (kind[index] === Tok.OpenParen && kind[index - 1] === Tok.Identifier) {
        calls.push(index - 1);
      } else if (kind[index] === Tok.Semicolon) break;
    }
    return calls;
  }

  /** Whether a name's call is called in turn: `choose(kind)(x)`. */
  isResultCalled(token: number): boolean {
    const open = this.nameEnd(token);
    const { kind } = this.tokens;
    return kind[open] === Tok.OpenParen && kind[this.tokens.skip(open)] === Tok.OpenParen;
  }

  /** Of a variable or field that is no local. */
  initializer(): Initializer {
    let index = 1;
    while (this.tokens.kind[index] === Tok.OpenBracket) index = this.tokens.skip(index);
    return this.reader.initializerAt(index);
  }

  /** The names from one to the end of the expression that it starts. With none, those of the whole. */
  namesAfter(token: number | undefined): number[] {
    const { tokens } = this;
    let from = token ?? 0;
    while (tokens.kind[from + 1] === Tok.CloseParen) from++;
    const end = token ? expressionEnd(tokens, from + 1, tokens.count) : tokens.count;
    const names: number[] = [];
    for (let index = (token ?? 0) + 1; index < end; index++) {
      if (tokens.kind[index] === Tok.Identifier) names.push(index);
    }
    return names;
  }

  /** Whether nothing but closing brackets follows a token. */
  isLast(token: number): boolean {
    const { kind } = this.tokens;
    let next = token + 1;
    while (
      kind[next] === Tok.CloseParen &&
      kind[this.tokens.partner[next] - 1] !== Tok.Identifier
    ) {
      next++;
    }
    return kind[next] === Tok.End;
  }

  occurrenceAt(token: number): Occurrence {
    const { tokens } = this;
    const usage = tokens.usage[token] || usageInHead(tokens, token);
    const name = tokens.text(token);
    return {
      offset: tokens.start[token],
      name,
      role: usage & Role.Mask,
      access: usage & Access.Mask,
      inArguments: false,
    };
  }

  effectAt(token: number, holds: Holds): Effect {
    return effectAt(this.tokens, token, holds);
  }

  roleAt(token: number): Role {
    return this.tokens.usage[token] & Role.Mask;
  }

  /** The name that starts at an offset. */
  tokenAt(offset: number): number | undefined {
    const { start, kind, count } = this.tokens;
    const token = lastAtOrBefore(start, count, offset);
    return start[token] === offset && kind[token] === Tok.Identifier ? token : undefined;
  }

  destinationsAt(token: number): Destination[] {
    return this.finder.find(token);
  }

  designatedAt(token: number): Destination[] | undefined {
    return this.finder.designated(token);
  }

  private get finder(): DestinationFinder {
    return (this.destinations ??= new DestinationFinder(this.tokens, (end) =>
      this.targetBefore(end),
    ));
  }

  /** Where `#if` gives a local two declarations, the one that is off must not hide the other. */
  private settleVersions(
    local: Local,
    branches: Branch[],
    isInactive: (offset: number) => boolean,
  ): void {
    const { start, count } = this.tokens;
    const around = ({ name }: Local): Branch | undefined =>
      branches.findLast((each) => each.start <= start[name] && start[name] < each.end);
    const [own, other] = [around(local), around(local.shadowed!)];
    if (!own || !other || own === other || local.scopeEnd !== local.shadowed!.scopeEnd) return;
    const end = lastAtOrBefore(start, count, own.end) + 1;
    if (isInactive(start[local.name])) local.scopeEnd = Math.min(local.scopeEnd, end);
    else if (!isInactive(start[local.shadowed!.name])) {
      this.otherVersions.set(local, { local: local.shadowed!, from: end });
    }
  }

  private targetBefore(end: number): Expression {
    const { tokens } = this;
    const variable = this.localAt(this.localEndingAt.get(end) ?? 0);
    if (variable) return { kind: "local", variable, token: variable.token };
    const start = operandStart(tokens, end - 1);
    const target = this.reader.read(start, end);
    if (tokens.kind[end] === Tok.OpenBrace && target.kind === "name") {
      return { kind: "cast", type: target.text, initializer: NO_INITIALIZER, token: end };
    }
    return tokens.kind[start - 1] === Tok.Star
      ? { kind: "dereference", base: target, token: start - 1 }
      : target;
  }

  private nameEnd(token: number): number {
    return matchAngles(this.tokens, token + 1, true) ? this.tokens.skip(token + 1) : token + 1;
  }

  localAt(token: number): LocalVariable | undefined {
    const local = this.localOfToken.get(token);
    const variable = local && this.variableOf(local);
    const other = local && this.otherVersions.get(local);
    return other && token >= other.from
      ? { ...variable!, otherVersion: this.variableOf(other.local) }
      : variable;
  }

  private variableOf(local: Local): LocalVariable {
    let variable = this.variables.get(local);
    if (!variable) {
      const { tokens } = this;
      const isBinding = tokens.kind[local.typeEnd] === Tok.OpenBracket;
      const suffix = isBinding
        ? ""
        : suffixText(tokens, local.declaratorStart, local.declaratorEnd);
      variable = {
        name: tokens.text(local.name),
        token: local.name,
        type: local.isCapture
          ? `auto${suffix}`
          : baseTypeText(tokens, local.typeStart, local.typeEnd) + suffix,
        parameter: local.parameter,
        scopeEnd: local.scopeEnd,
        isStatic: tokens.seek(local.typeStart, local.typeEnd, Tok.Static) < local.typeEnd,
        initializer: () => {
          const base = this.firstValueAt(local.declaratorEnd);
          return isBinding
            ? { kind: "binding", base, position: (local.name - local.typeEnd - 1) / 2 }
            : base;
        },
      };
      this.variables.set(local, variable);
    }
    return variable;
  }

  private firstValueAt(from: number): Expression {
    const { tokens, reader } = this;
    if (tokens.kind[from] !== Tok.Colon) return reader.initializerAt(from).values()[0] ?? UNKNOWN;
    const base = reader.read(from + 1, expressionEnd(tokens, from + 1, tokens.count));
    return { kind: "element", base };
  }
}
