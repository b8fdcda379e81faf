import type { Path } from "../../syntax/code/expression";
import { Access } from "../../syntax/facts";
import type { Use } from "../files/use";
import type { Graph } from "../graph";
import type { Meaning } from "../meanings/meaning";
import { pointerTo, type Type, UNKNOWN_TYPE } from "../names/type";

/** Like `Meanings.ofUse`, and for the `name` of `{ .name = 1 }` too, whose object is the braces. */
export function meaningOrDesignated(graph: Graph, use: Use): Meaning {
  const { bodies, meanings, members, expressions, types } = graph;
  const located = use.access === Access.Member ? bodies.locate(use) : undefined;
  const wholes = located?.body.code.designatedAt(located.token);
  if (!wholes) return meanings.ofUse(use);

  const from = use.file.viewpoint(use.offset);
  const [whole] = wholes;
  let receiver = UNKNOWN_TYPE;
  if (whole?.kind === "stored") {
    receiver = partOf(graph, expressions.of(whole.target, from), whole.path);
  } else if (whole?.kind === "initializer") {
    receiver = partOf(graph, types.ofDeclared(from.inside!), whole.path);
  }
  if (receiver.kind === "unknown") return meanings.guessMember(use.name, from);
  const { entities } = members.find(receiver, use.name, "any");
  return { entities, sure: entities, receiver };
}

function partOf({ members, types }: Graph, whole: Type, path: Path): Type {
  return path.reduce((type: Type, step) => {
    if (typeof step === "number" && type.pointers > 0) return pointerTo(type, -1);
    if (type.kind !== "class") return UNKNOWN_TYPE;
    const field =
      typeof step === "number"
        ? members.fieldAt(type.entity!, step)
        : members.find(type, step, "any").entities[0]?.first;
    return field ? types.ofDeclared(field) : UNKNOWN_TYPE;
  }, whole);
}
