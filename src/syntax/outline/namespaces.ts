import { type Declaration, DeclarationKind, Trait } from "../facts";
import { lastIdentifier, skipName } from "../tokens/brackets";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { typeText } from "../type-text";
import type { DeclarationList, ReadBlock, Statement } from "./declaration-list";

/** Records the statements that start with `namespace` or `using`. Each method returns their end. */
export class NamespaceReader {
  constructor(
    private readonly tokens: Tokens,
    private readonly declarations: DeclarationList,
    private readonly readBlock: ReadBlock,
  ) {}

  readNamespace(statement: Statement, keyword: number): number {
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

  readUsing(statement: Statement, keyword: number): number {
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
}
