import { CodeMarker } from "../code/marker";
import { isPointerGroup } from "../code/variable";
import { type Declaration, DeclarationKind } from "../facts";
import { ObjcOutliner } from "../objc/outline";
import { matchAngles } from "../tokens/brackets";
import type { Seams } from "../tokens/conditionals";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { DeclarationList, type ReadBlock, type Statement } from "./declaration-list";
import { FunctionReader } from "./functions";
import { skipRequiresClause, wrapsHeader } from "./head";
import { NamespaceReader } from "./namespaces";
import { oldStyleBody } from "./old-style";
import { templateParameters } from "./signature";
import { matchTypeDefinition } from "./type-definition";
import { TypedStatementReader } from "./typed-statement";

/** Walks the scopes of a file, statement by statement, and records what each declares. */
export class Outliner {
  private readonly declarations: DeclarationList;
  private readonly marker: CodeMarker;
  private readonly functions: FunctionReader;
  private readonly namespaces: NamespaceReader;
  private readonly typed: TypedStatementReader;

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
    const { declarations, marker, functions } = this;
    const readBlock: ReadBlock = (brace, parent, className) =>
      this.readBlock(brace, parent, className);
    this.namespaces = new NamespaceReader(tokens, declarations, readBlock);
    this.typed = new TypedStatementReader(tokens, seams, {
      declarations,
      marker,
      functions,
      readBlock,
    });
  }

  read(): Declaration[] {
    const { tokens, declarations, marker } = this;
    const readC = (from: number, to: number): void => this.readScope(from, to, -1, -1);
    const readBlock: ReadBlock = (...place) => this.readBlock(...place);
    if (tokens.isObjc) {
      new ObjcOutliner(tokens, this.seams, { declarations, marker, readBlock, readC }).read();
    } else readC(1, tokens.count);
    return this.declarations.all;
  }

  private readScope(from: number, limit: number, parent: number, className: number): void {
    for (let index = from; index < limit;) {
      const statement = { from: index, limit, parent, className, templateParameters: undefined };
      index = Math.max(index + 1, this.readStatement(statement));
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
    if (kind[index] === Tok.Specifier && tokens.text(index) === "export") return index + 1;
    if (kind[index] === Tok.Specifier && kind[index + 1] === Tok.Namespace) index++;
    if (isModuleLine(tokens, index)) return tokens.seek(index, limit, Tok.Semicolon);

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
        return this.namespaces.readNamespace(statement, index);
      case Tok.Using:
        return this.namespaces.readUsing(statement, index);
      case Tok.Template:
        return tokens.seek(index, limit, Tok.Semicolon, Tok.OpenBrace);
      case Tok.StaticAssert:
        return this.functions.readExpansion(statement, index, tokens.skipWithArguments(index));
      case Tok.Extern:
        if (kind[index + 1] === Tok.String && kind[index + 2] === Tok.OpenBrace) return index + 2;
        break;
      case Tok.Identifier:
        if (this.isMacroWord(index) || (className >= 0 && isQtLabel(tokens, index + 1))) {
          return index + 1;
        }
        if (className >= 0 && isQtLabel(tokens, index)) return index + 2;
        if (this.isMacroOnItsOwn(statement, index)) {
          return this.functions.readExpansion(statement, index, tokens.skip(index + 1));
        }
        break;
      case Tok.Dot:
        if (tokens.text(index + 1) === "macro" && kind[index + 2] !== Tok.Assign) {
          return endOfAssemblerMacro(tokens, index, limit);
        }
        // Members of an initialiser whose braces are hidden in macros.
        return this.readLooseMember(index, limit);
    }
    return this.typed.read(statement, index);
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
    if (!startsStatement || !tokens.followsLineBreak(next) || isPointerGroup(tokens, name + 1)) {
      return false;
    }
    if (this.seams.has(next) && !tokens.looksLikeMacro(name)) return false;
    // In an event table the next line is indented too, and has parentheses of its own.
    const isAnnotation =
      tokens.looksLikeMacro(next) &&
      tokens.indentation(next) > tokens.indentation(name) &&
      !(tokens.looksLikeMacro(name) && tokens.kind[next + 1] === Tok.OpenParen);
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
    if (previous?.kind === DeclarationKind.Expansion) {
      previous.end = this.tokens.endOffset(Math.min(end, limit) - 1);
    }
    return end;
  }
}

function isQtLabel(tokens: Tokens, index: number): boolean {
  return tokens.kind[index + 1] === Tok.Colon && /^(?:signals|Q_SIGNALS)$/.test(tokens.text(index));
}

/** A header for assembly has the name of one for C. What is between `.macro` and `.endm` declares nothing. */
function endOfAssemblerMacro(tokens: Tokens, from: number, limit: number): number {
  for (let at = from; at < limit; at++) {
    if (tokens.kind[at] === Tok.Dot && /^endm(?:acro)?$/.test(tokens.text(at + 1))) return at + 2;
  }
  // With no end, only its first line is passed over.
  let end = from + 1;
  while (end < limit && !tokens.followsLineBreak(end)) end++;
  return end;
}

/** `module geo;` and `import geo;` declare no variable. */
function isModuleLine(tokens: Tokens, index: number): boolean {
  const mayBe =
    tokens.isCpp &&
    tokens.kind[index] === Tok.Identifier &&
    tokens.kind[index - 1] !== Tok.OpenBrace;
  return (
    mayBe && /^(?:module|import)$/.test(tokens.text(index)) && tokens.kind[index + 1] !== Tok.Star
  );
}

/** Whether a statement in a function's body declares a type or brings names into scope. */
export function startsLocalType(tokens: Tokens, from: number): boolean {
  const { kind } = tokens;
  let index = from;
  while (kind[index] === Tok.Static || kind[index] === Tok.Const) index++;
  if (kind[index] === Tok.Struct || kind[index] === Tok.Enum) {
    return matchTypeDefinition(tokens, index) !== undefined;
  }
  return kind[index] === Tok.Typedef || kind[index] === Tok.Using || kind[index] === Tok.Namespace;
}
