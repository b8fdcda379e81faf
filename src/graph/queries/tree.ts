import type { Pacer } from "../../base/pacer";
import type { OnPart, TreeRequest, TreeRow } from "../answers";
import { TREES } from "../directions";
import { Slot } from "../edges/slots";
import type { Graph } from "../graph";
import { CallWalk } from "./call-walk";
import { ContextWalk } from "./context-walk";
import { Growth } from "./growth";
import { IncludeWalk } from "./include-walk";
import { nodeById } from "./nodes";
import type { Walk } from "./walk";

export async function buildTree(
  graph: Graph,
  request: TreeRequest,
  pacer: Pacer,
  onPart?: OnPart,
): Promise<TreeRow[]> {
  const grow = <N>(
    walk: Walk<N>,
    from: N,
    isLikeAncestor?: (node: N) => boolean,
  ): Promise<TreeRow[]> =>
    new Growth(walk, request, pacer, graph.isLarge, isLikeAncestor).from(from, onPart);
  const { direction, root } = request;
  const { of, isUpwards } = TREES[direction];
  if (of === "file") {
    const file = root.startsWith("file ")
      ? graph.files.find(root.slice("file ".length))
      : undefined;
    return file ? grow(new IncludeWalk(graph, isUpwards, request), file.number) : [];
  }
  const node = nodeById(graph, root);
  if (!node) return [];
  if (of === "symbol") {
    const walk = new ContextWalk(graph, new CallWalk(graph, isUpwards, request, pacer), isUpwards);
    const above = (request.ancestors ?? []).flatMap((id) => nodeById(graph, id) ?? []);
    const way = await walk.along([...above, node]);
    return grow(walk, way.pop()!, (visit) => way.includes(visit) || !(visit.caller ?? visit.given));
  }
  if (of === "data") {
    const { UserWalk } = await import("./user-walk");
    const walk = new UserWalk(graph, node, request, pacer);
    return grow(walk, walk.root);
  }
  const { HierarchyWalk } = await import("./hierarchy-walk");
  return node instanceof Slot
    ? []
    : grow(new HierarchyWalk(graph, isUpwards, request, pacer), node);
}
