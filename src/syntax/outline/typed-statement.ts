import type { CodeMarker } from "../code/marker";
import { expressionEnd } from "../code/variable";
import { Access, DeclarationKind, Role, Trait } from "../facts";
import type { Seams } from "../tokens/conditionals";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { baseTypeText } from "../type-text";
import {
  type DeclarationList,
  qualifierText,
  type ReadBlock,
  type Statement,
} from "./declaration-list";
import type { Subject } from "./declarator";
import type { FunctionReader } from "./functions";
import { Ending, type Head, scanHead } from "./head";
import { findSubject } from "./subject";
import type { TypeDefinition } from "./type-definition";

/** The parts of the outliner that this one hands on to. */
interface Outline {
  declarations: DeclarationList;
  marker: CodeMarker;
  functions: FunctionReader;
  readBlock: ReadBlock;
}

/** Records a statement that declares variables, functions or typedefs, and may define a type on the way. */
export class TypedStatementReader {
  constructor(
    private readonly tokens: Tokens,
    private readonly seams: Seams,
    private readonly outline: Outline,
  ) {}

  /** Returns the index of its end. */
  read(statement: Statement, from: number): number {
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
      if (subject?.isMacroUse) return this.outline.functions.readMacroUse(statement, head, subject);
      let end = head.end;
      if (subject) {
        baseType ??= baseTypeText(tokens, from, subject.typeEnd);
        if (subject.open >= 0 && !head.isTypedef) {
          end = this.outline.functions.readFunction(statement, head, subject, baseType);
        } else if (this.outline.functions.readAlias(statement, head, subject, baseType)) {
          end = head.end;
        } else if (head.ending === Ending.Punctuator && end < limit && !this.opensScope(head)) {
          end = this.readVariable(statement, head, subject, baseType);
        }
      } else if (tokens.kind[end] === Tok.Assign) {
        end = expressionEnd(tokens, end, limit);
        this.outline.marker.markCode(head.end, end);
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
    const { tokens } = this;
    const { declarations } = this.outline;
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
    if (hasValue) {
      tokens.usage[subject.last] = Role.Initialization | (tokens.usage[subject.last] & Access.Mask);
    }
    const afterName = tokens.kind[subject.nameEnd];
    const code =
      afterName === Tok.OpenBracket || (afterName === Tok.OpenParen && subject.open < 0)
        ? subject.nameEnd
        : head.end;
    declarations.span(declaration, code, end);
    if (code < end) this.outline.marker.markCode(code, end, false, declarations.lastIndex);
    return end;
  }

  /** Returns the text by which declarators in `after` name the type. */
  private readType(statement: Statement, definition: TypeDefinition, after: Head): string {
    const { tokens } = this;
    const { declarations } = this.outline;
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
    else this.outline.readBlock(brace, declarations.lastIndex, declaration.name);
    return text ?? tokens.text(name);
  }

  private readEnumerators(brace: number, parent: number): void {
    const { tokens } = this;
    const { declarations } = this.outline;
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
        from = this.outline.functions.readExpansion(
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
        if (end > from + 1) this.outline.marker.markCode(tokens.seek(from, end, Tok.Assign), end);
        from = end;
      }
    }
  }
}
