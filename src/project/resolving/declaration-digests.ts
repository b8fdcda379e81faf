/** What other files can tell of a file's declarations. It has no offsets, so moving a line changes none of it. */
import { memo } from "../../base/memo";
import type { Declared } from "../../graph/files/declared";
import type { IndexedFile } from "../../graph/files/indexed-file";
import type { MacroGraph } from "../../graph/macro-graph";
import { packSerials, serialAt, type Serials } from "../../store/graph/serials";
import { DeclarationKind as Kind } from "../../syntax/facts";

/** A file's declarations, grouped by their kind and their full name. */
export type Digests = Map<string, { declarations: Declared[]; digest: string }>;

export function digestsOf(graph: MacroGraph, file: IndexedFile | undefined): Digests {
  const digests: Digests = new Map();
  if (!file) return digests;
  const identities: string[] = [];
  const flags = graph.conditions.flagsOf(file)?.macros.join();
  for (const declared of file.all()) {
    const { kind, name, traits, detail, parent, hasCode, nameOffset } = declared;
    const outer = parent ? identities[parent.index] : file.path;
    const identity = `${outer}\n${kind} ${detail.qualifier ?? ""} ${name}`;
    identities.push(identity);
    const group = memo(digests, identity, () => ({ declarations: [], digest: file.language }));
    group.declarations.push(declared);
    const facts: unknown[] = [traits, detail, hasCode, conditionAt(graph, file, nameOffset)];
    if (kind === Kind.Macro) {
      const undefinitions = file
        .undefinitionsOf(name)
        .map((at) => [at < nameOffset, conditionAt(graph, file, at)]);
      facts.push(file.includesBefore(nameOffset), undefinitions, flags);
      facts.push(file.isTakenBack(name, nameOffset));
    }
    group.digest += JSON.stringify(facts);
  }
  return digests;
}

/** The `#if`s around a place, and what the build makes of them. */
export function conditionAt(
  { conditions }: MacroGraph,
  file: IndexedFile,
  offset: number,
): unknown {
  const { branches } = file;
  return [
    branches
      .around(offset)
      .map((branch) => [branches.testsUpTo(branch), branches.isIncludeGuard(branch)]),
    conditions.isInactive(file, offset),
    conditions.isCertain(file, offset),
    conditions.isLikely(file, offset, file.language),
  ];
}

/** Those of both versions that are new, gone or different, or that stand in another order where order counts. */
export function changedDeclarations(was: Digests, is: Digests): Declared[] {
  const changed: Declared[] = [];
  for (const [own, other] of [
    [was, is],
    [is, was],
  ]) {
    for (const [identity, { declarations, digest }] of own) {
      if (other.get(identity)?.digest !== digest) changed.push(...declarations);
    }
  }
  const [before, after] = [was, is].map((digests) =>
    [...digests]
      .filter(([identity]) => was.get(identity)?.digest === is.get(identity)?.digest)
      .flatMap(([identity, { declarations }]) =>
        declarations.map((declared) => ({ identity, declared })),
      )
      // Braces fill fields in order, and C++ sees only what is declared above.
      .filter(
        ({ declared }) =>
          declared.kind === Kind.Field || (declared.file.isCpp && declared.kind !== Kind.Macro),
      )
      .sort((a, b) => a.declared.index - b.declared.index),
  );
  after.forEach(({ identity, declared }, at) => {
    if (before[at]?.identity !== identity) changed.push(declared);
  });
  return changed;
}

/** Gives each declaration that is still there the serial number that it had, and the others new ones. */
export function renumber(was: Digests, is: Digests, old: Serials | undefined): Serials | undefined {
  let next = 0;
  for (const { declarations } of was.values()) {
    for (const { index } of declarations) next = Math.max(next, serialAt(old, index) + 1);
  }
  const byRow: number[] = [];
  for (const [identity, { declarations }] of is) {
    const earlier = was.get(identity)?.declarations ?? [];
    declarations.forEach(({ index }, at) => {
      byRow[index] = at < earlier.length ? serialAt(old, earlier[at].index) : next++;
    });
  }
  return packSerials(byRow);
}
