/** What stands at a place that the user points to. */
import { Access, DeclarationKind as Kind, isDeclaringRole, Role, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, spelledBetween, type Use } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { meaningOrDesignated } from "../meanings/designators";

/** Those that the line spells. */
export function usesOnLine(file: IndexedFile, line: number): Use[] {
  const { record } = file;
  const [start, end] = [record.places.lineStart(line), record.places.lineStart(line + 1)];
  const isOnLine = ({ offset }: Use): boolean => {
    const real = record.places.layout!.spelledAt(offset);
    return real !== undefined && start <= real && real < end;
  };
  if (!record.places.layout) return spelledBetween(file, start, end);
  return record.places.layout
    .rangesOf(start, end)
    .flatMap((range) => spelledBetween(file, ...range).filter(isOnLine));
}

/** In the real text. */
function realOffsetOf(
  { record }: IndexedFile,
  { line, column }: { line: number; column: number },
): number {
  return Math.min(record.places.lineStart(line) + column - 1, record.places.lineStart(line + 1));
}

export function offsetOf(file: IndexedFile, place: { line: number; column: number }): number {
  const real = realOffsetOf(file, place);
  return file.places.layout?.toSpliced(real) ?? real;
}

/** An argument may have several copies. One that declares says the most. */
export function useAt(file: IndexedFile, place: { line: number; column: number }): Use | undefined {
  const real = realOffsetOf(file, place);
  const uses = usesOnLine(file, place.line).filter((use) => {
    const start = file.places.toReal(use.offset);
    return start <= real && real < start + Buffer.byteLength(use.name);
  });
  // Each part of a selector has the whole as its name, which may reach over the next word.
  while (uses.length > 1 && uses[0].name.includes(":")) uses.shift();
  return uses.find(({ role }) => isDeclaringRole(role)) ?? uses[0];
}

/** What a name in a macro's arguments has become in the expansion, if that is more than it seems. */
export function asExpanded({ bodies }: Graph, use: Use): Use {
  const inside =
    use.inArguments && use.access !== Access.Local
      ? use.file.viewpoint(use.offset).inside
      : undefined;
  const copies = inside
    ? bodies.usesNamed(inside, use.name).filter(({ offset }) => offset === use.offset)
    : [];
  return copies.find(isCalling) ?? copies[0] ?? use;
}

export function declaredBy({ file, name, offset, role, access }: Use): Declared | undefined {
  return isDeclaringRole(role) && access !== Access.Local
    ? file.declaredAt(name, offset)
    : undefined;
}

/** What any name but a local's means: what it declares, calls or refers to. The likeliest is first. */
export function entitiesAt(graph: Graph, spelled: Use): { entities: Entity[]; guess: boolean } {
  const use = spelled.made ? spelled : asExpanded(graph, spelled);
  if (use.access === Access.Local) return { entities: [], guess: false };
  const declared = declaredBy(use);
  if (declared?.has(Trait.Property)) {
    return { entities: graph.messages.declaredWith(declared), guess: false };
  }
  if (declared) return { entities: graph.symbols.entitiesOf(declared), guess: false };

  const macros =
    use.access === Access.Plain && use.role !== Role.Type
      ? graph.meanings.macrosAt(use)
      : undefined;
  const meaning = meaningOrDesignated(graph, use);
  const applying = (macros?.entities ?? []).filter(
    (macro) =>
      isCalling(use) || meaning.entities.length === 0 || !macro.first.has(Trait.FunctionLike),
  );
  let entities = [...meaning.entities, ...applying];
  const sure = [...meaning.sure, ...(macros?.sure ?? [])];
  if (meaning.constructed && meaning.entities.length === 0) {
    const type = graph.meanings.ofUse({ ...use, role: Role.Type });
    entities = [...type.entities, ...applying];
    sure.push(...type.sure);
  } else if (entities.length === 0 && use.role === Role.Call && meaning.externalScope) {
    return { entities: [graph.symbols.external(use.name, meaning.externalScope)], guess: false };
  }
  const isMacro = ({ kind }: Entity): number => Number(kind === Kind.Macro);
  const isGuess = (entity: Entity): number => Number(!sure.includes(entity));
  entities.sort((a, b) => isGuess(a) - isGuess(b) || isMacro(a) - isMacro(b));
  return { entities, guess: entities.length > 0 && !sure.includes(entities[0]) };
}
