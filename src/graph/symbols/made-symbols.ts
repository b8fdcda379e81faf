/** The symbols that a macro's use makes, and the name that such a use gives them. */
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";

/** What a use stands for as a target: the function whose body follows it, else all that it defines. */
export function madeBy(use: Declared): Declared[] {
  const { file, nameOffset, end } = use;
  if (!use.has(Trait.Spliced)) return [];
  const { start, length } = file.places.layout!.stretchAt(nameOffset - 1);
  const made = file
    .declaredBetween(start, start + length)
    .filter(({ kind, defines }) => defines && (kind === Kind.Function || kind === Kind.Variable));
  const written = made.filter((each) => each.kind === Kind.Function && each.end > end);
  return written.length > 0 ? written : made;
}

/** `TEST(Suite,Case)` for a function whose body the user wrote, and whose real name leaves that out. */
export function titleOf({ file, kind, name, nameOffset, end }: Declared): string | undefined {
  const stretch = kind === Kind.Function ? file.places.layout?.stretchAt(nameOffset) : undefined;
  if (!stretch?.isExpansion || end <= stretch.start + stretch.length) return undefined;
  const use = file.viewpoint(stretch.start + stretch.length).inside;
  const [, first] = (use?.has(Trait.Spliced) && /\((\w+)/.exec(use.name)) || [];
  const isSpelled = file.places.layout!.spelledAt(nameOffset) !== undefined;
  return first && !isSpelled && !name.includes(first) ? use!.name : undefined;
}
