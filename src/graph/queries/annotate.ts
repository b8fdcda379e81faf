import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { AnnotatedUse, Annotations, UseKind } from "../answers";
import type { Node } from "../edges/edges";
import { Slot } from "../edges/slots";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, isValue, type Use, usesBetween } from "../files/use";
import type { Graph } from "../graph";
import { declaredBy, entitiesAt } from "./at-place";
import { requireFile } from "./call-graph";
import { describe } from "./nodes";

const OPEN_BRACE = 123;

export async function annotate(graph: Graph, path: string, pacer: Pacer): Promise<Annotations> {
  const file = requireFile(graph, path);
  const answer: Annotations = { symbols: [], uses: [], includes: includesOf(graph, file) };
  const indexes = new Map<Node, number>();
  const indexOf = (node: Node): number =>
    memo(indexes, node, () => answer.symbols.push(describe(graph, node)) - 1);
  const add = (
    offset: number,
    length: number,
    rest: Omit<AnnotatedUse, "offset" | "length" | "line" | "column">,
  ): void => {
    const { line, column } = file.place(offset);
    answer.uses.push({ offset, length, line, column, ...rest });
  };

  for (const use of usesBetween(file, 0, file.record.size)) {
    if (use.access === Access.Local && !isCalling(use)) continue;
    if (pacer.due) await pacer.pause();
    const { entities, guess } = entitiesAt(graph, use);
    const edges = await foldedEdges(graph, use, pacer);
    const targets = entities.filter(({ kind }) => kind !== Kind.Namespace);
    if (targets.length === 0 && edges.length === 0) continue;
    const declared = declaredBy(use);
    add(use.offset, Buffer.byteLength(use.name), {
      kind: declared
        ? declared.defines
          ? "definition"
          : "declaration"
        : kindOf(use, edges.length > 0),
      targets: targets.map(indexOf),
      containers: graph.edges.containersOf(use).map(indexOf),
      edges: edges.map(({ to, kind }) => ({ to: indexOf(to), edge: kind })),
      ...(guess && { guess }),
      ...(declared && { heading: headingOf(graph, declared) }),
    });
  }

  // `operator==`, `~Cache` and `TEST(A, B)` are names that no one token spells.
  for (const declared of file
    .all()
    .filter(({ kind, name }) => kind === Kind.Function && /[^\w$\u0080-\uffff]/.test(name))) {
    const length = Buffer.byteLength(/^~?\w*/.exec(declared.name)![0]);
    const targets = graph.symbols.entitiesOf(declared).map(indexOf);
    answer.uses = answer.uses.filter(
      ({ offset }) => offset < declared.nameOffset || offset >= declared.nameOffset + length,
    );
    add(declared.nameOffset, length, {
      kind: declared.defines ? "definition" : "declaration",
      targets,
      containers: targets,
      edges: [],
      heading: headingOf(graph, declared),
    });
  }
  answer.uses.sort((a, b) => a.offset - b.offset);
  return answer;
}

async function foldedEdges(
  { edges, pointers }: Graph,
  use: Use,
  pacer: Pacer,
): Promise<ReturnType<typeof edges.madeBy>> {
  const folded: ReturnType<typeof edges.madeBy> = [];
  for (const target of isCalling(use) || isValue(use) ? edges.madeBy(use) : []) {
    if (!(target.to instanceof Slot) || edges.deservesRow(target.to)) folded.push(target);
    else
      for (const { entity, guess } of await pointers.functionsIn(target.to, pacer))
        folded.push({ to: entity, kind: guess ? "guess" : target.kind });
  }
  return folded;
}

function kindOf(use: Use, hasEdges: boolean): UseKind {
  if (use.role === Role.Assignment) return "assignment";
  if (hasEdges) return isCalling(use) && use.role !== Role.CopiedForCall ? "call" : "address";
  return "reference";
}

function headingOf(
  { files }: Graph,
  { file, kind, start, codeStart, end }: Declared,
): [number, number] {
  const brace =
    kind === Kind.Macro ? -1 : files.source(file).subarray(codeStart, end).indexOf(OPEN_BRACE);
  return [start, brace < 0 ? end : codeStart + brace];
}

function includesOf({ includes, files }: Graph, file: IndexedFile): Annotations["includes"] {
  const links = includes.includesOf(file.number);
  return file.record.includes.flatMap(({ operand, offset }, index) => {
    const own = links.filter(({ directive }) => directive === index);
    const target = own.length > 0 && files.get((own.find(({ certain }) => certain) ?? own[0]).to);
    if (!target || (own.length > 1 && !own.some(({ certain }) => certain))) return [];
    return {
      offset,
      length: Buffer.byteLength(operand.replace(/^\+/, "")),
      line: file.record.lineAt(offset),
      file: target.path,
    };
  });
}
