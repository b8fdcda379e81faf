import { memo } from "../../base/memo";
import { UserError } from "../../base/user-error";
import { isUnwritten, type NodeKey } from "../../store/graph/node-key";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { CallGraph, GraphRequest } from "../answers";
import { TREES } from "../directions";
import type { IndexedFile } from "../files/indexed-file";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import type { GraphReader } from "../stored/graph-reader";
import { CallWalk } from "./call-walk";
import { hiddenBy } from "./hiding";

const WITHOUT_CODE = new Set([
  Kind.Namespace,
  Kind.Class,
  Kind.Enum,
  Kind.UsingName,
  Kind.UsingNamespace,
]);

export function requireFile({ files }: Graph, path: string): IndexedFile {
  const file = files.find(path);
  if (!file) throw new UserError(`${path} is not in the index; \`calltree files\` lists what is`);
  return file;
}

/** Every function defined in the files is a node; anything else is one if it has an edge. */
export async function callGraph(
  graph: Graph,
  reader: GraphReader,
  request: GraphRequest,
): Promise<CallGraph> {
  const { stored, pacer } = reader;
  const walk = new CallWalk(reader, TREES.callees.isUpwards, request, hiddenBy(request));
  const answer: CallGraph = { nodes: [], edges: [] };
  const indexes = new Map<NodeKey, number>();
  const indexOf = (node: NodeKey): number =>
    memo(indexes, node, () => {
      const info = walk.describe(node);
      return info ? answer.nodes.push(info) - 1 : -1;
    });
  const visited = new Set<NodeKey>();

  const addCalls = async (entity: Entity): Promise<void> => {
    const pending = [stored.keyOf(entity)];
    for (const caller of pending) {
      if (visited.has(caller) || !walk.shows(caller)) continue;
      visited.add(caller);
      if (entity.kind === Kind.Function && entity.isDefined) indexOf(pending[0]);
      for (const { node, edge, sites, through } of await reader.whole(() =>
        walk.neighbours(caller),
      )) {
        if (isUnwritten(node)) pending.push(node);
        const [from, to] = [indexOf(caller), indexOf(node)];
        if (to >= 0) {
          answer.edges.push({ from, to, edge, sites: sites(), ...(through && { through }) });
        }
      }
    }
  };

  const paths = request.files ?? graph.files.listing().map((file) => file.path);
  await reader.need(
    request.files?.map((path) => requireFile(graph, path).number) ?? [...stored.unresolved],
  );
  for (const path of paths) {
    for (const declared of requireFile(graph, path).all()) {
      if (pacer.due) await pacer.pause();
      const isPrototype = !declared.defines && declared.kind !== Kind.Expansion;
      if (WITHOUT_CODE.has(declared.kind) || (isPrototype && request.files)) continue;
      const entities = graph.faults.contain(declared.file, declared.nameOffset, [], () =>
        graph.symbols.entitiesOf(declared),
      );
      for (const entity of entities) await addCalls(entity);
    }
  }
  return answer;
}
