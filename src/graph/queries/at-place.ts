/** What stands at a place that the user points to. */
import { Access, DeclarationKind as Kind, isDeclaringRole, Role, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, spelledBetween, type Use } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";

export function usesOnLine(file: IndexedFile, line: number): Use[] {
  return spelledBetween(file, file.record.lineStart(line), file.record.lineStart(line + 1));
}

export function offsetOf(
  file: IndexedFile,
  { line, column }: { line: number; column: number },
): number {
  return Math.min(file.record.lineStart(line) + column - 1, file.record.lineStart(line + 1));
}

export function useAt(file: IndexedFile, place: { line: number; column: number }): Use | undefined {
  const offset = offsetOf(file, place);
  return usesOnLine(file, place.line).find(
    (use) => use.offset <= offset && offset < use.offset + Buffer.byteLength(use.name),
  );
}

export function declaredBy({ file, name, offset, role, access }: Use): Declared | undefined {
  return isDeclaringRole(role) && access !== Access.Local
    ? file.declaredAt(name, offset)
    : undefined;
}

/** What any name but a local's means: what it declares, calls or refers to. The likeliest is first. */
export function entitiesAt(graph: Graph, use: Use): { entities: Entity[]; guess: boolean } {
  if (use.access === Access.Local) return { entities: [], guess: false };
  const declared = declaredBy(use);
  if (declared) return { entities: graph.symbols.entitiesOf(declared), guess: false };

  const macros =
    use.access === Access.Plain && use.role !== Role.Type
      ? graph.meanings.macrosAt(use)
      : undefined;
  const meaning = graph.meanings.ofUse(use);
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
