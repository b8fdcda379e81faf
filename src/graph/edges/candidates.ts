/** Which files are worth reading in a search for a function's callers. None is read to decide it. */
import { compareText } from "../../base/sorted";
import { isHeaderPath } from "../../sources/languages";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { IncludeGraph } from "../files/include-graph";
import { Sight } from "../files/sights";
import { isWeak } from "../meanings/rivals";
import type { Entity } from "../names/entity";
import type { SymbolTable } from "../names/symbol-table";

export interface CandidateNeeds {
  includes: IncludeGraph;
  snapshot: Snapshot;
  symbols: SymbolTable;
}

/** From here on it pays to rule more files out, and to find callers a page at a time. */
export const MANY_FILES = 200;

/** The files that may lead to it by its name. If there are `MANY_FILES`, they are sorted by path. */
export function filesNaming(parts: CandidateNeeds, entity: Entity): number[] {
  if ((entity.kind !== Kind.Function && entity.kind !== Kind.Macro) || entity.unwritten) return [];
  const { includes, snapshot } = parts;
  const mentions =
    entity.kind === Kind.Macro
      ? Mention.Any
      : Mention.Uses | (entity.isMember ? Mention.CallsMember : 0);
  const files = snapshot.filesWith(entity.name, mentions);
  if (entity.isMember || entity.isExternal) return sortedIfMany(parts, files);
  const home = entity.first.file;
  if (entity.internal && !isHeaderPath(home.path)) {
    const seeing = files.filter((file) => includes.sight(file, home.number) !== Sight.None);
    return sortedIfMany(parts, seeing);
  }
  return files.length < MANY_FILES
    ? files
    : sortedIfMany(parts, files.filter(mayMean(parts, entity)));
}

/** Rules out the files for which `Scopes.inBestSight` would not keep it. */
function mayMean(
  { symbols, includes, snapshot }: CandidateNeeds,
  entity: Entity,
): (file: number) => boolean {
  const namesakes =
    entity.kind === Kind.Macro
      ? symbols.macros(entity.name)
      : (symbols.values(entity.name).get(entity.scope!) ?? []);
  const homesOf = (entities: Entity[]): number[] => [
    ...new Set(
      entities.flatMap((each) => symbols.declarationsOf(each)).map(({ file }) => file.number),
    ),
  ];
  const own = homesOf([entity]);
  const rivals = homesOf(
    namesakes.filter((each) => each !== entity && each.kind === entity.kind && !isWeak(each.first)),
  );
  const reachOf = (file: number, homes: number[]): Sight =>
    homes.reduce((best, home) => Math.max(best, includes.reach(file, home)), Sight.None);
  const needsInclude = (file: number): boolean =>
    entity.internal &&
    snapshot.manifest.complete &&
    !includes.isIncluded(file) &&
    !isHeaderPath(snapshot.pathOf(file));
  return (file) => {
    const reach = reachOf(file, own);
    if (reach === Sight.Certain || includes.isIncluded(file)) return true;
    if (reach === Sight.None && needsInclude(file)) return false;
    // In a rival's own file, it also matters where the rival stands.
    return rivals.includes(file) || reach >= reachOf(file, rivals);
  };
}

function sortedIfMany({ snapshot }: CandidateNeeds, files: number[]): number[] {
  if (files.length < MANY_FILES) return files;
  return files.sort((a, b) => compareText(snapshot.pathOf(a), snapshot.pathOf(b)));
}
