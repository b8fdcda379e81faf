import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { UserError } from "../../base/user-error";
import { DeclarationKind as Kind } from "../../syntax/facts";
import type { CallGraph, GraphRequest } from "../answers";
import { TREES } from "../directions";
import { Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import type { Graph } from "../graph";
import { CallWalk } from "./call-walk";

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
  request: GraphRequest,
  pacer: Pacer,
): Promise<CallGraph> {
  const walk = new CallWalk(graph, TREES.callees.isUpwards, request, pacer);
  const answer: CallGraph = { nodes: [], edges: [] };
  const indexes = new Map<Node, number>();
  const indexOf = (node: Node): number =>
    memo(indexes, node, () => answer.nodes.push(walk.describe(node)) - 1);
  const visited = new Set<Node>();

  const addCalls = async (declared: Declared): Promise<void> => {
    const pending = [...graph.symbols.entitiesOf(declared)];
    for (const entity of pending) {
      if (visited.has(entity) || !walk.shows(entity)) continue;
      visited.add(entity);
      if (entity.kind === Kind.Function && entity.isDefined) indexOf(entity);
      for (const { node, edge, sites, through } of (await walk.neighbours(entity)).list) {
        if (!(node instanceof Slot) && node.unwritten) pending.push(node);
        answer.edges.push({
          from: indexOf(entity),
          to: indexOf(node),
          edge,
          sites: sites(),
          ...(through && { through }),
        });
      }
    }
  };

  for (const path of request.files ?? graph.files.listing().map((file) => file.path)) {
    for (const declared of requireFile(graph, path).all()) {
      if (pacer.due) await pacer.pause();
      const isPrototype = !declared.defines && declared.kind !== Kind.Expansion;
      if (WITHOUT_CODE.has(declared.kind) || (isPrototype && request.files)) continue;
      await addCalls(declared).catch((error) =>
        graph.faults.report(declared.file, declared.nameOffset, error),
      );
    }
  }
  return answer;
}
