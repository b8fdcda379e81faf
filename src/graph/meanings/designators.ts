import type { Path } from "../../syntax/code/expression";
import { Access } from "../../syntax/facts";
import type { Bodies, Located } from "../code/bodies";
import type { Viewpoint } from "../files/declared";
import type { Use } from "../files/use";
import type { Members } from "../names/members";
import { pointerTo, type Type, UNKNOWN_TYPE } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import type { ExpressionTypes } from "./expression-types";
import type { Meaning } from "./meaning";
import type { Meanings } from "./meanings";

export interface DesignatorNeeds {
  bodies: Bodies;
  expressions: ExpressionTypes;
  meanings: Meanings;
  members: Members;
  types: TypeResolver;
}

/** Like `Meanings.ofUse`, and for the `name` of `{ .name = 1 }` too, whose object is the braces. */
export function meaningOrDesignated(parts: DesignatorNeeds, use: Use): Meaning {
  const { bodies, meanings, members } = parts;
  const located = use.access === Access.Member ? bodies.locate(use) : undefined;
  const from = use.file.viewpoint(use.offset);
  const receiver = located && designatedIn(parts, located, from);
  if (!receiver) return meanings.ofUse(use);
  if (receiver.kind === "unknown") return meanings.guessMember(use.name, from);
  const { entities } = members.find(receiver, use.name, "any");
  return { entities, sure: entities, receiver };
}

/** The type of the braces that a designator stands in. Undefined for any other name. */
export function designatedIn(
  parts: DesignatorNeeds,
  { body, token }: Located,
  from: Viewpoint,
): Type | undefined {
  const wholes = body.code.designatedAt(token);
  const whole = wholes?.[0];
  if (whole?.kind === "stored") {
    return partOf(parts, parts.expressions.of(whole.target, from), whole.path);
  }
  if (whole?.kind === "initializer") {
    return partOf(parts, parts.types.ofDeclared(from.inside!), whole.path);
  }
  return wholes && UNKNOWN_TYPE;
}

function partOf({ members, types }: DesignatorNeeds, whole: Type, path: Path): Type {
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
