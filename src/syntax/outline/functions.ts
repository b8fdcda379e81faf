import type { CodeMarker } from "../code/marker";
import { type Declaration, DeclarationKind, type Detail, Role, Trait } from "../facts";
import type { Seams } from "../tokens/conditionals";
import { isCloser, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { typeText } from "../type-text";
import { isWeak, markAliasTarget } from "./attributes";
import { type DeclarationList, qualifierText, type Statement } from "./declaration-list";
import type { Subject } from "./declarator";
import { Ending, type Head } from "./head";
import { oldStyleBody } from "./old-style";
import { macroUseNames, parameterTypes } from "./signature";

/** Records functions, and the uses of macros that stand where declarations do. */
export class FunctionReader {
  /** Headers whose body goes on under the next `#else`, and the token where that starts. */
  private awaitingBody: Declaration[] = [];
  private awaitedAt = -1;
  private readonly macroNames = new Set<string>();

  constructor(
    private readonly tokens: Tokens,
    private readonly declarations: DeclarationList,
    private readonly marker: CodeMarker,
    private readonly seams: Seams,
    private readonly keepsParameters: boolean,
  ) {}

  /** Returns the index after the body, or that of the `,` or `;` if it has none. */
  readFunction(statement: Statement, head: Head, subject: Subject, baseType: string): number {
    const { tokens } = this;
    const { kind } = tokens;
    const bodyEnd = this.bodyEnd(head, subject.open, statement.limit);
    const end =
      bodyEnd ||
      (head.ending === Ending.Punctuator
        ? tokens.seek(head.end, statement.limit, Tok.Semicolon, Tok.Comma)
        : head.end);
    let traits = head.traits | this.trailingTraits(subject.open, head.end);
    if (bodyEnd) traits |= Trait.Definition;
    if (kind[head.end] === Tok.Assign && kind[head.end + 1] === Tok.Case) {
      traits |= Trait.Definition | Trait.Defaulted;
    }
    traits |= this.linkTraits(head, subject);

    const detail: Detail = {
      type:
        head.trailingType < 0
          ? baseType + subject.suffix
          : typeText(tokens, head.trailingType, this.trailingTypeEnd(head)),
      qualifier: qualifierText(tokens, subject.from, subject.last),
      parameters: this.keepsParameters ? parameterTypes(tokens, subject.open) : undefined,
      templateParameters: statement.templateParameters,
    };
    const isPlainName = kind[subject.last] === Tok.Identifier;
    if (isPlainName && subject.nameEnd > subject.last + 1) {
      detail.specialization = tokens.spell(subject.last + 1, subject.nameEnd);
    }
    const text = isPlainName ? undefined : tokens.spell(subject.last, subject.nameEnd);
    const declaration = this.declarations.add(
      DeclarationKind.Function,
      traits,
      subject.last,
      statement,
      detail,
      text,
    );
    this.finish(declaration, statement, head, subject.open, end);
    return end;
  }

  /** `extern typeof(old) name __attribute__((alias("old")));`. Returns whether the head is that. */
  readAlias(statement: Statement, head: Head, subject: Subject, baseType: string): boolean {
    const traits = baseType === "?" && head.isExtern ? this.linkTraits(head, subject) : 0;
    if (!(traits & Trait.Alias)) return false;
    const alias = this.declarations.add(
      DeclarationKind.Function,
      head.traits | traits,
      subject.last,
      statement,
    );
    this.declarations.span(alias, subject.nameEnd, head.end);
    return true;
  }

  private linkTraits(
    { from, end, hasAnnotations }: Head,
    { last, open, nameEnd }: Subject,
  ): number {
    if (!hasAnnotations) return 0;
    const isAlias = markAliasTarget(this.tokens, nameEnd, end) >= 0;
    return (
      (isWeak(this.tokens, from, end, last, open) ? Trait.Weak : 0) |
      (isAlias ? Trait.Alias | Trait.Definition : 0)
    );
  }

  /** Returns the index after it. */
  readMacroUse(statement: Statement, head: Head, subject: Subject): number {
    const { tokens } = this;
    const bodyEnd = this.bodyEnd(head, subject.open, statement.limit);
    const hasBody = bodyEnd > 0 || head.ending === Ending.Seam;
    if (!hasBody) {
      const end =
        head.ending === Ending.Punctuator
          ? tokens.seek(head.end, statement.limit, Tok.Semicolon)
          : head.end;
      return this.readExpansion(statement, subject.last, end);
    }
    const [short, full] = macroUseNames(tokens, subject.last, subject.nameEnd);
    const name = this.macroNames.has(short) ? full : short;
    this.macroNames.add(short);
    const traits = head.traits | Trait.MacroHeaded | (bodyEnd ? Trait.Definition : 0);
    // The body of `TEST_F(Fixture, Case)` or `METHOD(Class, name)` is as if it were in that class.
    const first = subject.nameEnd + 1;
    const bases =
      tokens.kind[first] === Tok.Identifier && tokens.isCpp ? [tokens.text(first)] : undefined;
    const declaration = this.declarations.add(
      DeclarationKind.Function,
      traits,
      subject.last,
      statement,
      { bases },
      name,
    );
    const end = bodyEnd || head.end;
    this.finish(declaration, statement, head, subject.open, end);
    return end;
  }

  /** `NAME(…)` and whatever else stands before `end`. */
  readExpansion(statement: Statement, name: number, end: number): number {
    const { tokens } = this;
    const text =
      tokens.kind[name + 1] === Tok.OpenParen
        ? macroUseNames(tokens, name, name + 1)[0]
        : tokens.text(name);
    const declaration = this.declarations.add(
      DeclarationKind.Expansion,
      Trait.Static,
      name,
      statement,
      undefined,
      text,
    );
    this.declarations.span(declaration, name, end);
    if (tokens.kind[name] === Tok.Identifier) tokens.usage[name] = Role.Call;
    this.marker.markCode(name, end, false, -1);
    return end;
  }

  private finish(
    declaration: Declaration,
    statement: Statement,
    head: Head,
    open: number,
    end: number,
  ): void {
    const { tokens } = this;
    const index = this.declarations.lastIndex;
    this.declarations.span(declaration, open, end);
    const earlier = this.awaitedAt === statement.from ? this.awaitingBody : [];
    const closerWasAdded =
      isCloser(tokens.kind[end - 1]) && tokens.value[end - 1] === tokens.start[end - 1];
    if ((head.ending === Ending.Seam || closerWasAdded) && this.seams.get(end)?.hasAlternative) {
      earlier.push(declaration);
      [this.awaitingBody, this.awaitedAt] = [earlier, end];
    } else if (declaration.traits & Trait.Definition) {
      for (const header of earlier) {
        header.traits |= Trait.Definition | Trait.SharesBody;
        header.end = declaration.end;
        declaration.traits |= header.traits & Trait.Static;
      }
    }
    this.marker.markFunction(open, end, index);
  }

  /** The index after the function's body, or 0 if it has none. */
  private bodyEnd(head: Head, open: number, limit: number): number {
    const { tokens } = this;
    const { kind } = tokens;
    let index = oldStyleBody(tokens, open) || head.end;
    if (index >= limit || head.ending !== Ending.Punctuator) return 0;
    if (kind[index] === Tok.Colon) {
      // Among member initialisers, a brace after a name is one of them.
      const followsName = (at: number): boolean =>
        kind[at - 1] === Tok.Identifier ||
        kind[at - 1] === Tok.CloseAngle ||
        kind[at - 1] === Tok.Greater;
      const isInitializer = (at: number): boolean =>
        followsName(at) &&
        (kind[tokens.skip(at)] === Tok.Comma || kind[tokens.skip(at)] === Tok.OpenBrace);
      do index = tokens.seek(tokens.skip(index), limit, Tok.OpenBrace, Tok.Semicolon);
      while (index < limit && kind[index] === Tok.OpenBrace && isInitializer(index));
    }
    if (index >= limit || kind[index] !== Tok.OpenBrace) return 0;
    index = tokens.skip(index);
    while (kind[index] === Tok.Control && tokens.text(index) === "catch") {
      index = tokens.skip(tokens.skipWithArguments(index));
    }
    return Math.min(index, limit);
  }

  private trailingTraits(open: number, to: number): number {
    const { tokens } = this;
    let traits = tokens.kind[tokens.skip(open)] === Tok.Const ? Trait.Const : 0;
    if (tokens.kind[tokens.skip(open) + Number(traits !== 0)] === Tok.AndAnd) {
      traits |= Trait.OnRvalue;
    }
    for (let index = tokens.skip(open); index < to; index = tokens.skip(index)) {
      if (this.isVirtualSpecifier(index)) traits |= Trait.Virtual;
    }
    return traits;
  }

  private trailingTypeEnd({ trailingType, end }: Head): number {
    let index = trailingType;
    while (
      index < end &&
      !this.isVirtualSpecifier(index) &&
      this.tokens.kind[index] !== Tok.Requires
    ) {
      index = this.tokens.skip(index);
    }
    return index;
  }

  private isVirtualSpecifier(index: number): boolean {
    const { tokens } = this;
    return (
      tokens.kind[index] === Tok.Identifier && /(^|_)(override|final)$/i.test(tokens.text(index))
    );
  }
}
