import { Access, type Declaration, type DeclarationKind, type Detail, Role, Trait } from "../facts";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";

/** The statement being read, and the scope that it stands in. */
export interface Statement {
  from: number;
  /** The end of the scope. */
  limit: number;
  parent: number;
  /** The name of the class around it, else -1. */
  className: number;
  templateParameters: string[] | undefined;
}

/** Reads the statements in the braces at `brace`, and returns the index after them. */
export type ReadBlock = (brace: number, parent: number, className: number) => number;

/** Collects declarations, turning token indexes into offsets. */
export class DeclarationList {
  readonly all: Declaration[] = [];

  constructor(private readonly tokens: Tokens) {}

  /**
   * `name` is the name's token, which is marked as declared. If `text` is given, that is the name,
   * and the token only says where it stands.
   */
  add(
    kind: DeclarationKind,
    traits: number,
    name: number,
    statement: Pick<Statement, "from" | "parent">,
    detail?: Detail,
    text?: string,
  ): Declaration {
    const { tokens } = this;
    if (text === undefined && tokens.kind[name] === Tok.Identifier) {
      const role = traits & Trait.Definition ? Role.Definition : Role.Declaration;
      tokens.usage[name] = role | (detail?.qualifier ? Access.Qualified : Access.Plain);
    }
    const end = tokens.endOffset(name);
    const declaration: Declaration = {
      kind,
      traits,
      name: text === undefined ? tokens.value[name] : tokens.names.internText(text),
      nameOffset: tokens.start[name],
      start: tokens.start[statement.from],
      codeStart: end,
      end,
      parent: statement.parent,
      detail,
    };
    this.all.push(declaration);
    return declaration;
  }

  /** Sets what `declaration` spans from its code on: the tokens `from` to `to`. */
  span(declaration: Declaration, from: number, to: number): void {
    const { tokens } = this;
    declaration.end = Math.max(declaration.end, tokens.endOffset(Math.min(to, tokens.count) - 1));
    declaration.codeStart = Math.max(
      declaration.nameOffset,
      Math.min(tokens.start[from], declaration.end),
    );
  }

  get lastIndex(): number {
    return this.all.length - 1;
  }
}

/** `A::B` for a name `A::B::c` that starts at `from` and has its last part at `last`. */
export function qualifierText(tokens: Tokens, from: number, last: number): string | undefined {
  return last > from + 1 ? tokens.spell(from, last - 1) : undefined;
}
