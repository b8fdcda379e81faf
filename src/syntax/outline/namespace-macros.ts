/**
 * Namespaces that macros open and close: `QT_BEGIN_NAMESPACE … QT_END_NAMESPACE`. One file shows
 * where they reach, another what they are called, and the graph puts the two together.
 */
import { type Declaration, DeclarationKind, Trait } from "../facts";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import type { DeclarationList } from "./declaration-list";

const OPENING = /(?:^|_)(?:BEGIN|OPEN|START|ENTER)(?=_|$)/;
const CLOSING = /(?:^|_)(?:END|CLOSE|EXIT|LEAVE)(?=_|$)/;
const NAMES_NAMESPACE = /NAMESPACE|(?:^|_)NS(?:_|$)/;
/** More than this were never closed, so they are not what they seem. */
const MAX_OPEN = 8;

/** Those that are open within one pair of braces. */
export class MacroNamespaces {
  private readonly open: { declaration: Declaration; index: number; subject: string }[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly declarations: DeclarationList,
    private readonly outer: number,
    private readonly limit: number,
  ) {}

  /** The declaration that a statement here belongs to. */
  get parent(): number {
    return this.open.at(-1)?.index ?? this.outer;
  }

  /** Takes a macro that opens or closes a namespace. Returns the index after it, else `name`. */
  read(name: number): number {
    const { tokens } = this;
    if (!tokens.looksLikeMacro(name)) return name;
    const text = tokens.text(name);
    const end = tokens.skipWithArguments(name);
    const standsAlone =
      tokens.followsLineBreak(end) || tokens.kind[end] === Tok.Semicolon || end >= this.limit;
    if (!standsAlone || (end > name + 1 && !NAMES_NAMESPACE.test(text))) return name;
    if (OPENING.test(text) && this.open.length < MAX_OPEN) this.enter(name, end, text);
    else if (CLOSING.test(text)) this.leave(name, text);
    else return name;
    return end;
  }

  private enter(name: number, end: number, text: string): void {
    const { tokens, declarations } = this;
    const place = { from: name, parent: this.parent };
    // `NAMESPACE_BEGIN(detail)` says what it opens.
    const isNamed = end === name + 4 && tokens.kind[name + 2] === Tok.Identifier;
    const declaration = isNamed
      ? declarations.add(DeclarationKind.Namespace, Trait.Definition, name + 2, place)
      : declarations.add(
          DeclarationKind.Namespace,
          Trait.MacroHeaded,
          name,
          place,
          undefined,
          text,
        );
    declarations.span(declaration, end, this.limit);
    this.open.push({
      declaration,
      index: declarations.lastIndex,
      subject: subjectOf(text, OPENING),
    });
  }

  private leave(name: number, text: string): void {
    const subject = subjectOf(text, CLOSING);
    let index = this.open.findLastIndex((each) => each.subject === subject);
    if (index < 0 && NAMES_NAMESPACE.test(text)) index = Math.max(0, this.open.length - 1);
    for (const { declaration } of index < 0 ? [] : this.open.splice(index)) {
      declaration.end = Math.max(declaration.codeStart, this.tokens.start[name]);
    }
  }
}

function subjectOf(text: string, verb: RegExp): string {
  return text.replace(verb, "").replaceAll("_", "");
}

/** `a::b` for a macro's text `namespace a { inline namespace v1 { namespace b {`. */
export function namespacesOpenedBy(tokens: Tokens, from: number, to: number): string | undefined {
  const { kind, value, names } = tokens;
  if (kind[to - 1] !== Tok.OpenBrace && kind[to - 1] !== Tok.Identifier) return undefined;
  const opened: string[] = [];
  for (let index = from; index < to; index++) {
    const isKeyword = isWord(kind[index]) && names.kindInCpp[value[index]] === Tok.Namespace;
    if (!isKeyword || kind[index - 1] === Tok.Specifier) continue;
    const name = ++index;
    while (kind[index] === Tok.Identifier || kind[index] === Tok.Scope) index++;
    const staysOpen = kind[index] === Tok.OpenBrace && tokens.partner[index] >= to;
    if (staysOpen && index > name) opened.push(tokens.spell(name, index));
  }
  return opened.join("::") || undefined;
}
