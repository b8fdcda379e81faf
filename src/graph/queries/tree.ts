import type { OnPart, TreeRequest, TreeRow } from "../answers";
import { TREES } from "../directions";
import { Slot } from "../edges/slots";
import type { Graph } from "../graph";
import type { GraphReader } from "../stored/graph-reader";
import { StoredUses } from "../stored/stored-uses";
import { nodeById } from "../symbols/describe";
import { CallWalk } from "./call-walk";
import { ContextWalk } from "./context-walk";
import { Growth } from "./growth";
import { hiddenBy } from "./hiding";
import { IncludeWalk } from "./include-walk";
import type { User } from "./user-walk";
import type { Walk } from "./walk";

export async function buildTree(
  graph: Graph,
  reader: GraphReader,
  request: TreeRequest,
  onPart?: OnPart,
): Promise<TreeRow[]> {
  const { stored, pacer } = reader;
  const grow = async <N>(
    walk: Walk<N>,
    from: N,
    isLikeAncestor?: (node: N) => boolean,
  ): Promise<TreeRow[]> => {
    const rows = await new Growth(walk, request, pacer, isLikeAncestor).from(from, onPart);
    if (reader.isIncomplete) rows[0].incomplete = true;
    return rows;
  };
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
  if (of === "class") {
    const { HierarchyWalk } = await import("./hierarchy-walk");
    return node instanceof Slot
      ? []
      : grow(new HierarchyWalk(graph, isUpwards, request, pacer), node);
  }
  const above = (request.ancestors ?? []).flatMap((id) => stored.keyById(id) ?? []);
  const keys = [...above, stored.keyOf(node)];
  const growFromEnd = (walk: Walk<User>, way: User[]): Promise<TreeRow[]> =>
    grow(walk, way.pop()!, (visit) => way.includes(visit) || !hasContext(visit));
  if (of === "symbol") {
    const walk = new ContextWalk(new CallWalk(reader, isUpwards, request, hiddenBy(request)));
    return growFromEnd(walk, await walk.along(keys));
  }
  const { UserWalk } = await import("./user-walk");
  const uses = new StoredUses(graph, reader);
  const walk = new UserWalk(reader, uses, keys[0], request, hiddenBy(request));
  return growFromEnd(walk, await walk.along(keys));
}

function hasContext(visit: User): boolean {
  return typeof visit !== "string" && (visit.caller ?? visit.given) !== undefined;
}
