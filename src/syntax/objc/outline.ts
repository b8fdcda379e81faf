/** Records Objective-C's declarations, and hands the C between them back to the outliner. */
import type { CodeMarker } from "../code/marker";
import { type Declaration, DeclarationKind as Kind, Role, Trait } from "../facts";
import type { DeclarationList, ReadBlock } from "../outline/declaration-list";
import { splitAtCommas } from "../tokens/brackets";
import type { Seams } from "../tokens/conditionals";
import { isWord, Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { typeText } from "../type-text";
import { type ClassHeader, extensionName, readClassHeader } from "./class-header";
import { lowerObjc } from "./lowering";
import { markMethod, readMethodHeader } from "./method-header";
import { readProperty, readSynthesis } from "./properties";

/** The parts of the outliner that this one hands on to. */
interface Outline {
  declarations: DeclarationList;
  marker: CodeMarker;
  readBlock: ReadBlock;
  readC: (from: number, to: number) => void;
}

const STARTS_DECLARATION =
  /^(?:interface|implementation|protocol|end|property|synthesize|dynamic|class|import|compatibility_alias)$/;

export class ObjcOutliner {
  /** The class or protocol whose `@end` is yet to come, and its index. */
  private container?: Declaration;
  private parent = -1;
  /** Headers whose body goes on under the next `#else`, and the token where that starts. */
  private awaiting?: { at: number; headers: Declaration[] };

  constructor(
    private readonly tokens: Tokens,
    private readonly seams: Seams,
    private readonly outline: Outline,
  ) {}

  read(): void {
    const { tokens } = this;
    lowerObjc(tokens, 1, tokens.count);
    for (let index = 1; index < tokens.count;) {
      const next = this.nextDeclaration(index);
      this.readC(index, next);
      index = next < tokens.count ? Math.max(next + 1, this.readDeclaration(next)) : next;
    }
    this.close(tokens.count);
  }

  private nextDeclaration(from: number): number {
    const { tokens } = this;
    const { kind } = tokens;
    let isInValue = false;
    let index = from;
    while (index < tokens.count) {
      const current = kind[index];
      if (current === Tok.Assign || current === Tok.Semicolon) isInValue = current === Tok.Assign;
      else if (current === Tok.At) {
        if (isWord(kind[index + 1]) && STARTS_DECLARATION.test(tokens.text(index + 1))) break;
      } else if (this.container && !isInValue && this.selectorOfMethod(index) > 0) break;
      if (current === Tok.OpenBrace && kind[index - 1] === Tok.String) {
        // The outliner would read all of an `extern "C" {…}` as C.
        const close = tokens.partner[index];
        kind[index] = Tok.Semicolon;
        if (kind[close] === Tok.CloseBrace) kind[close] = Tok.Semicolon;
      }
      index = tokens.skip(index);
    }
    return Math.min(index, tokens.count);
  }

  /** If a method starts at a token, where its selector does; else 0. */
  private selectorOfMethod(from: number): number {
    const { tokens } = this;
    const { kind } = tokens;
    const hasBrackets = kind[from + 1] === Tok.OpenParen;
    if (kind[from] === Tok.Minus || kind[from] === Tok.Plus) {
      if (kind[from - 1] === Tok.Operator) return 0;
      let index = hasBrackets ? tokens.skip(from + 1) : from + 1;
      while (kind[index] === Tok.Attribute) index = tokens.skipWithArguments(index);
      return index;
    }
    if (!hasBrackets || !tokens.looksLikeMacro(from)) return 0;
    // `EXPORT_METHOD(save:(id)key) {…}`, by a macro that the index does not have.
    const [word = 0] = splitAtCommas(tokens, from + 2, tokens.partner[from + 1]).at(-1) ?? [];
    const isHeader = word > 0 && kind[word + 1] === Tok.Colon && kind[word + 2] === Tok.OpenParen;
    return isHeader ? word : 0;
  }

  /** A function in a class is no member of it, but one that a macro heads has a `self`. */
  private readC(from: number, to: number): void {
    const { all } = this.outline.declarations;
    const first = all.length;
    // What looks ahead must stop here, or a broken declaration would take in the class after it.
    const { kind } = this.tokens;
    const next = kind[to];
    kind[to] = Tok.End;
    this.outline.readC(from, to);
    kind[to] = next;
    for (const declaration of all.slice(first)) {
      if (declaration.traits & Trait.MacroHeaded && declaration.parent < 0) {
        declaration.parent = this.parent;
      }
    }
  }

  /** Returns the index after it. */
  private readDeclaration(from: number): number {
    const { tokens, parent } = this;
    if (tokens.kind[from] !== Tok.At) return this.readMethod(from);
    const word = tokens.text(from + 1);
    tokens.kind[from + 1] = Tok.OtherKeyword;
    if (word === "end") return this.close(from + 2);
    const header = readClassHeader(tokens, from + 1);
    if (header) return this.open(from, header);
    const end = tokens.seek(from + 2, tokens.count, Tok.Semicolon, Tok.At);
    const { declarations } = this.outline;
    if (word === "property" && parent >= 0) {
      readProperty(tokens, declarations, { from, parent }, end);
    }
    if (word === "synthesize" && parent >= 0) {
      readSynthesis(tokens, declarations, { from, parent }, end);
    }
    return end;
  }

  private open(from: number, { name, traits, bases, end }: ClassHeader): number {
    const { tokens } = this;
    const { declarations, readBlock } = this.outline;
    this.close(from);
    const isExtension = (traits & Trait.Transparent) !== 0;
    const text = tokens.text(name);
    this.container = declarations.add(
      Kind.Class,
      traits,
      name,
      { from, parent: -1 },
      { qualifier: isExtension ? text : undefined, bases: bases.length > 0 ? bases : undefined },
      isExtension ? extensionName(text) : undefined,
    );
    if (isExtension) tokens.usage[name] = Role.Type;
    declarations.span(this.container, end, end);
    this.parent = declarations.lastIndex;
    return tokens.kind[end] === Tok.OpenBrace
      ? readBlock(end, this.parent, this.container.name)
      : end;
  }

  private close(end: number): number {
    const { container, tokens } = this;
    if (container) container.end = Math.min(tokens.endOffset(end - 1), tokens.start[end]);
    [this.container, this.parent] = [undefined, -1];
    return end;
  }

  private readMethod(from: number): number {
    const { tokens } = this;
    const { declarations, marker } = this.outline;
    const first = this.selectorOfMethod(from);
    const header = readMethodHeader(tokens, first);
    if (!header) return from + 1;
    const isByMacro = tokens.kind[from] === Tok.Identifier;
    const hasType = !isByMacro && tokens.kind[from + 1] === Tok.OpenParen;
    const declaration = declarations.add(
      Kind.Function,
      Trait.Method |
        (tokens.kind[from] === Tok.Plus ? Trait.OfClassObject : 0) |
        (header.body ? Trait.Definition : 0),
      first,
      { from, parent: this.parent },
      { type: hasType ? typeText(tokens, from + 2, tokens.partner[from + 1]) : "id" },
      header.name,
    );
    declarations.span(declaration, first, header.end);
    this.shareBody(declaration, from, header.end);
    markMethod(tokens, marker, header, declarations.lastIndex);
    return header.end;
  }

  /** `#if` may give one body several headers. */
  private shareBody(method: Declaration, from: number, end: number): void {
    const earlier = this.awaiting?.at === from ? this.awaiting.headers : [];
    if (method.traits & Trait.Definition) {
      for (const header of earlier) {
        header.traits |= Trait.Definition | Trait.SharesBody;
        header.end = method.end;
      }
    } else if (this.seams.get(end)?.hasAlternative) {
      this.awaiting = { at: end, headers: [...earlier, method] };
    }
  }
}
