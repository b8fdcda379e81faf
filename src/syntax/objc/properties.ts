import { matchVariable } from "../code/variable";
import { DeclarationKind as Kind, Trait } from "../facts";
import type { DeclarationList, Statement } from "../outline/declaration-list";
import { splitAtCommas } from "../tokens/brackets";
import { Tok } from "../tokens/kinds";
import type { Tokens } from "../tokens/tokens";
import { baseTypeText, suffixText } from "../type-text";

type Place = Pick<Statement, "from" | "parent">;

export function setterOf(property: string): string {
  return `set${property[0].toUpperCase()}${property.slice(1)}:`;
}

/** `@property (getter=isOn) BOOL on` declares two methods and a field, all at its name. */
export function readProperty(
  tokens: Tokens,
  declarations: DeclarationList,
  place: Place,
  end: number,
): void {
  const { kind } = tokens;
  const attributes = new Map<string, string>();
  let from = place.from + 2;
  if (kind[from] === Tok.OpenParen) {
    for (const [first, last] of splitAtCommas(tokens, from + 1, tokens.partner[from])) {
      attributes.set(tokens.text(first), tokens.spell(first + 2, last));
    }
    from = tokens.skip(from);
  }
  const traits = Trait.Property | (attributes.has("class") ? Trait.OfClassObject : 0);
  let baseType: string | undefined;
  while (from < end) {
    const match = matchVariable(tokens, from, baseType !== undefined);
    if (!match || match.name >= end || kind[match.name] !== Tok.Identifier) return;
    baseType ??= baseTypeText(tokens, from, match.name);
    const type = baseType + suffixText(tokens, from, match.end);
    const name = tokens.text(match.name);
    const getter = attributes.get("getter") || name;
    const setter = attributes.get("setter") || setterOf(name);
    const addMethod = (selector: string, result: string): unknown =>
      declarations.add(
        Kind.Function,
        traits | Trait.Method,
        match.name,
        place,
        { type: result },
        selector,
      );
    if (!attributes.has("readonly")) addMethod(setter, "void");
    addMethod(getter, type);
    const detail = { type, parameters: [getter, setter] };
    declarations.add(Kind.Field, traits | Trait.Definition, match.name, place, detail);
    from = tokens.seek(match.end, end, Tok.Comma) + 1;
  }
}

/** `@synthesize width = _w, height` names the instance variables of properties. */
export function readSynthesis(
  tokens: Tokens,
  declarations: DeclarationList,
  place: Place,
  end: number,
): void {
  for (const [from, to] of splitAtCommas(tokens, place.from + 2, end)) {
    if (tokens.kind[to - 1] !== Tok.Identifier) continue;
    declarations.add(Kind.Field, Trait.Synthesized, to - 1, place, {
      parameters: [tokens.text(from)],
    });
  }
}
