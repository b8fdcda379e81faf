import { CodeMarker } from "../code/marker";
import { expressionEnd, isPointerGroup } from "../code/variable";
import { Access, type Declaration, DeclarationKind, Role, Trait } from "../facts";
import { lastIdentifier, matchAngles, skipName } from "../tokens/brackets";
import { isWord, Tok } from "../tokens/kinds";
import type { Seams } from "../tokens/conditionals";
import type { Tokens } from "../tokens/tokens";
import { baseTypeText, typeText } from "../type-text";
import { DeclarationList, qualifierText, type Statement } from "./declaration-list";
import type { Subject } from "./declarator";
import { FunctionReader } from "./functions";
import { Ending, type Head, scanHead, skipRequiresClause, wrapsHeader } from "./head";
import { MacroNamespaces } from "./namespace-macros";
import { oldStyleBody } from "./old-style";
import { templateParameters } from "./signature";
import { findSubject } from "./subject";
import { matchTypeDefinition, type TypeDefinition } from "./type-definition";

/** Walks the scopes of a file, statement by statement, and records what each declares. */
export class Outliner {
  private readonly declarations: DeclarationList;
  private readonly marker: CodeMarker;
  private readonly functions: FunctionReader;

  constructor(
    private readonly tokens: Tokens,
    private readonly seams: Seams,
    keepsParameters: boolean,
  ) {
    this.declarations = new DeclarationList(tokens);
    this.marker = new CodeMarker(tokens, {
      readLocalType: (from, to, owner) => this.readLocalType(from, to, owner),
    });
    this.functions = new FunctionReader(
      tokens,
      this.declarations,
      this.marker,
      seams,
      keepsParameters,
    );
  }

  read(): Declaration[] {
    this.readScope(1, this.tokens.count, -1, -1);
    return this.declarations.all;
  }

  private readScope(from: number, limit: number, outer: number, className: number): void {
    const { tokens } = this;
    const mayHaveNamespaces = tokens.cpp && className < 0;
    const macros = mayHaveNamespaces
      ? new MacroNamespaces(tokens, this.declarations, outer, limit)
      : undefined;
    for (let index = from; index < limit;) {
      const afterMacro = macros?.read(index) ?? index;
      const parent = macros?.parent ?? outer;
      const statement = { from: index, limit, parent, className, templateParameters: undefined };
      index = afterMacro > index ? afterMacro : Math.max(index + 1, this.readStatement(statement));
    }
  }

  private readBlock(brace: number, parent: number, className: number): number {
    this.readScope(brace + 1, this.tokens.partner[brace], parent, className);
    return this.tokens.skip(brace);
  }

  private readLocalType(from: number, limit: number, owner: number): number {
    if (!startsLocalType(this.tokens, from)) return from;
    return this.readStatement({
      from,
      limit,
      parent: owner,
      className: -1,
      templateParameters: undefined,
    });
  }

  /** Returns the index after the statement. */
  private readStatement(statement: Statement): number {
    const { tokens } = this;
    const { kind } = tokens;
    const { limit, parent, className } = statement;
    let index = statement.from;
    while (kind[index] === Tok.Template && matchAngles(tokens, index + 1, false)) {
      statement.templateParameters = [
        ...(statement.templateParameters ?? []),
        ...templateParameters(tokens, index + 1),
      ];
      index = tokens.skip(index + 1);
      if (kind[index] === Tok.Requires) index = skipRequiresClause(tokens, index);
    }
    if (kind[index] === Tok.Specifier && kind[index + 1] === Tok.Namespace) index++;

    switch (kind[index]) {
      case Tok.Semicolon:
      case Tok.Colon:
        return index + 1;
      case Tok.OpenBrace:
        if (kind[index - 1] !== Tok.CloseParen) return this.readBlock(index, parent, className);
        // The body of a function whose header could not be read declares nothing.
        this.marker.markCode(index, Math.min(limit, tokens.skip(index)));
        return tokens.skip(index);
      case Tok.AccessLabel:
        return tokens.seek(index, Math.min(limit, index + 3), Tok.Colon);
      case Tok.Namespace:
        return this.readNamespace(statement, index);
      case Tok.Using:
        return this.readUsing(statement, index);
      case Tok.Template:
        return tokens.seek(index, limit, Tok.Semicolon, Tok.OpenBrace);
      case Tok.StaticAssert:
        return this.functions.readExpansion(statement, index, tokens.skipWithArguments(index));
      case Tok.Extern:
        if (kind[index + 1] === Tok.String && kind[index + 2] === Tok.OpenBrace) return index + 2;
        break;
      case Tok.Identifier:
        if (this.isMacroWord(index)) return index + 1;
        if (this.isMacroOnItsOwn(statement, index)) {
          return this.functions.readExpansion(statement, index, tokens.skip(index + 1));
        }
        break;
      case Tok.Dot:
        // Members of an initialiser whose braces are hidden in macros.
        return this.readLooseMember(index, limit);
    }
    return this.readDeclarations(statement, index);
  }

  /** `Q_OBJECT` or `WARNINGS_OFF` alone on a line, before another such word. */
  private isMacroWord(name: number): boolean {
    const { tokens } = this;
    const isAlone = (index: number): boolean =>
      tokens.looksLikeMacro(index) &&
      tokens.followsLineBreak(index + 1) &&
      isWord(tokens.kind[index + 1]);
    return isAlone(name) && isAlone(name + 1);
  }

  /** `REGISTER(net)` with no semicolon, and the next statement on the next line. */
  private isMacroOnItsOwn({ className, limit }: Statement, name: number): boolean {
    const { tokens } = this;
    if (tokens.kind[name + 1] !== Tok.OpenParen || tokens.value[name] === className) return false;
    const next = tokens.skip(name + 1);
    if (wrapsHeader(tokens, name)) return false;
    if (next >= limit) return true;
    const startsStatement =
      isWord(tokens.kind[next]) || tokens.kind[next] === Tok.Dot || tokens.kind[next] === Tok.Tilde;
    if (!startsStatement || !tokens.followsLineBreak(next) || isPointerGroup(tokens, name + 1))
      return false;
    if (this.seams.has(next) && !tokens.looksLikeMacro(name)) return false;
    const isAnnotation =
      tokens.looksLikeMacro(next) && tokens.indentation(next) > tokens.indentation(name);
    return !isAnnotation && oldStyleBody(tokens, name + 1) === 0;
  }

  private readLooseMember(from: number, limit: number): number {
    let end = from + 1;
    while (
      end < limit &&
      this.tokens.kind[end - 1] !== Tok.Comma &&
      this.tokens.indentation(end) !== 0
    ) {
      end = this.tokens.skip(end);
    }
    this.marker.markCode(from, Math.min(end, limit));
    const previous = this.declarations.all.at(-1);
    if (previous?.kind === DeclarationKind.Expansion)
      previous.end = this.tokens.endOffset(Math.min(end, limit) - 1);
    return end;
  }

  private readNamespace(statement: Statement, keyword: number): number {
    const { tokens, declarations } = this;
    const { kind } = tokens;
    const end = tokens.seek(keyword, statement.limit, Tok.OpenBrace, Tok.Semicolon);
    if (kind[keyword + 1] === Tok.Identifier && kind[keyword + 2] === Tok.Assign) {
      const type = tokens.spell(keyword + 3, end);
      declarations.add(DeclarationKind.Typedef, Trait.Definition, keyword + 1, statement, { type });
    }
    if (end >= statement.limit || kind[end] !== Tok.OpenBrace) return end;
    const traits = Trait.Definition | (keyword > statement.from ? Trait.Transparent : 0);
    const opened: Declaration[] = [];
    let { parent } = statement;
    for (let name = keyword + 1; kind[name] === Tok.Identifier; name += 2) {
      opened.push(
        declarations.add(DeclarationKind.Namespace, traits, name, { from: statement.from, parent }),
      );
      parent = declarations.lastIndex;
      if (kind[name + 1] !== Tok.Scope) break;
    }
    if (opened.length === 0) {
      const unnamed = Trait.Transparent | Trait.Static;
      opened.push(
        declarations.add(
          DeclarationKind.Namespace,
          unnamed,
          keyword,
          statement,
          undefined,
          "(unnamed)",
        ),
      );
      parent = declarations.lastIndex;
    }
    for (const namespace of opened) declarations.span(namespace, end, tokens.skip(end));
    return this.readBlock(end, parent, -1);
  }

  private readUsing(statement: Statement, keyword: number): number {
    const { tokens, declarations } = this;
    const { kind } = tokens;
    const end = tokens.seek(keyword, statement.limit, Tok.Semicolon);
    const assign = tokens.seek(keyword, end, Tok.Assign);
    if (assign < end && kind[keyword + 1] === Tok.Identifier) {
      const detail = {
        type: typeText(tokens, assign + 1, end),
        templateParameters: statement.templateParameters,
      };
      const alias = declarations.add(
        DeclarationKind.Typedef,
        Trait.Definition,
        keyword + 1,
        statement,
        detail,
      );
      declarations.span(alias, assign, end);
      return end;
    }
    const from =
      isWord(kind[keyword + 1]) && kind[keyword + 1] !== Tok.Identifier ? keyword + 2 : keyword + 1;
    const nameEnd = skipName(tokens, from, false);
    if (nameEnd === from || nameEnd !== end) return end;
    const name = lastIdentifier(tokens, nameEnd);
    const isDirective = kind[keyword + 1] === Tok.Namespace;
    const what = isDirective ? DeclarationKind.UsingNamespace : DeclarationKind.UsingName;
    declarations.add(
      what,
      0,
      name,
      statement,
      { type: tokens.spell(from, nameEnd) },
      isDirective ? "(using)" : tokens.text(name),
    );
    return end;
  }

  /** A statement that declares variables, functions or typedefs, and may define a type on the way. */
  private readDeclarations(statement: Statement, from: number): number {
    const { tokens } = this;
    const { limit, className } = statement;
    const first = scanHead(tokens, from, limit, this.seams);
    let head = first;
    let baseType: string | undefined;
    const nextHead = (at: number): Head => {
      const next = scanHead(tokens, at, limit, this.seams);
      return Object.assign(next, {
        traits: next.traits | first.traits,
        isTypedef: first.isTypedef,
        isExtern: first.isExtern,
      });
    };
    if (first.definition) {
      head = nextHead(tokens.skip(first.definition.brace));
      baseType = this.readType(statement, first.definition, head);
    }
    for (;;) {
      if (head.ending === Ending.TypeDefinition) return head.from;
      const subject = findSubject(tokens, head, { typed: baseType !== undefined, className });
      if (subject?.isMacroUse) return this.functions.readMacroUse(statement, head, subject);
      let end = head.end;
      if (subject) {
        baseType ??= baseTypeText(tokens, from, subject.typeEnd);
        if (subject.open >= 0 && !head.isTypedef) {
          end = this.functions.readFunction(statement, head, subject, baseType);
        } else if (head.ending === Ending.Punctuator && end < limit && !this.opensScope(head)) {
          end = this.readVariable(statement, head, subject, baseType);
        }
      } else if (tokens.kind[end] === Tok.Assign) {
        end = expressionEnd(tokens, end, limit);
        this.marker.markCode(head.end, end);
      }
      if (end >= limit || tokens.kind[end] !== Tok.Comma) return end;
      head = nextHead(end + 1);
    }
  }

  /** `SOME_NAMESPACE name { … }`, as against `T name{…};` */
  private opensScope({ end }: Head): boolean {
    const { kind } = this.tokens;
    const after = kind[this.tokens.skip(end)];
    return kind[end] === Tok.OpenBrace && after !== Tok.Semicolon && after !== Tok.Comma;
  }

  private readVariable(
    statement: Statement,
    head: Head,
    subject: Subject,
    baseType: string,
  ): number {
    const { tokens, declarations } = this;
    const end = expressionEnd(tokens, head.end, statement.limit);
    if (tokens.kind[subject.last] !== Tok.Identifier) return end;
    const isMember = statement.className >= 0;
    const hasValue =
      tokens.kind[head.end] === Tok.Assign || tokens.kind[head.end] === Tok.OpenBrace;
    const defines = hasValue || !(head.isExtern || (isMember && head.traits & Trait.Static));
    const kind = head.isTypedef
      ? DeclarationKind.Typedef
      : isMember
        ? DeclarationKind.Field
        : DeclarationKind.Variable;
    const declaration = declarations.add(
      kind,
      head.traits | (defines ? Trait.Definition : 0),
      subject.last,
      statement,
      {
        type: baseType + subject.suffix + (subject.open >= 0 ? "()" : ""),
        qualifier: qualifierText(tokens, subject.from, subject.last),
      },
    );
    if (hasValue)
      tokens.usage[subject.last] = Role.Initialization | (tokens.usage[subject.last] & Access.Mask);
    const afterName = tokens.kind[subject.nameEnd];
    const code =
      afterName === Tok.OpenBracket || (afterName === Tok.OpenParen && subject.open < 0)
        ? subject.nameEnd
        : head.end;
    declarations.span(declaration, code, end);
    if (code < end) this.marker.markCode(code, end, false, declarations.lastIndex);
    return end;
  }

  /** Returns the text by which declarators in `after` name the type. */
  private readType(statement: Statement, definition: TypeDefinition, after: Head): string {
    const { tokens, declarations } = this;
    const { keyword, name, nameFrom, nameTo, brace, bases } = definition;
    const isEnum = tokens.kind[keyword] === Tok.Enum;
    let traits: number = Trait.Definition | (tokens.text(keyword) === "union" ? Trait.Union : 0);
    if (isEnum && tokens.kind[keyword + 1] !== Tok.Struct) traits |= Trait.Transparent;
    let text: string | undefined;
    if (name < 0) {
      // A type with no tag goes by its typedef, or by its variable in parentheses.
      const declared = findSubject(tokens, after, { typed: true, className: -1 });
      const alias = declared ? tokens.text(declared.last) : "unnamed";
      text = after.isTypedef && declared?.suffix === "" ? alias : `(${alias})`;
      traits = declared ? traits & ~Trait.Definition : Trait.Transparent | (traits & Trait.Union);
    }
    const declaration = declarations.add(
      isEnum ? DeclarationKind.Enum : DeclarationKind.Class,
      traits,
      name < 0 ? keyword : name,
      statement,
      {
        qualifier: qualifierText(tokens, nameFrom, name),
        bases: isEnum || bases.length === 0 ? undefined : bases,
        templateParameters: statement.templateParameters,
        specialization: nameTo > name + 1 ? tokens.spell(name + 1, nameTo) : undefined,
      },
      text,
    );
    declarations.span(declaration, brace, tokens.skip(brace));
    if (isEnum) this.readEnumerators(brace, declarations.lastIndex);
    else this.readBlock(brace, declarations.lastIndex, declaration.name);
    return text ?? tokens.text(name);
  }

  private readEnumerators(brace: number, parent: number): void {
    const { tokens, declarations } = this;
    const { kind } = tokens;
    const close = tokens.partner[brace];
    for (let from = brace + 1; from < close;) {
      const statement = {
        from,
        limit: close,
        parent,
        className: -1,
        templateParameters: undefined,
      };
      if (kind[from] !== Tok.Identifier) {
        from = tokens.skip(from);
      } else if (kind[from + 1] === Tok.OpenParen) {
        const after = tokens.skip(from + 1);
        from = this.functions.readExpansion(
          statement,
          from,
          kind[after] === Tok.Assign ? expressionEnd(tokens, after, close) : after,
        );
      } else {
        const end = expressionEnd(tokens, from, close);
        declarations.span(
          declarations.add(DeclarationKind.Enumerator, Trait.Definition, from, statement),
          from + 1,
          end,
        );
        if (end > from + 1) this.marker.markCode(tokens.seek(from, end, Tok.Assign), end);
        from = end;
      }
    }
  }
}

/** Whether a statement in a function's body declares a type or brings names into scope. */
export function startsLocalType(tokens: Tokens, from: number): boolean {
  const { kind } = tokens;
  let index = from;
  while (kind[index] === Tok.Static || kind[index] === Tok.Const) index++;
  if (kind[index] === Tok.Struct || kind[index] === Tok.Enum)
    return matchTypeDefinition(tokens, index) !== undefined;
  return kind[index] === Tok.Typedef || kind[index] === Tok.Using || kind[index] === Tok.Namespace;
}
