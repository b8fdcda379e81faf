import type { Expression, ExpressionOf } from "../../syntax/code/expression";
import type { Entity } from "../names/entity";
import type { Type } from "../names/type";

/** What a name means where it stands. */
export interface Meaning {
  entities: Entity[];
  /** Those of `entities` that it surely means, in some configuration. The rest are guesses. */
  sure: Entity[];
  /** For a member: the object's type, and the class that has the member. */
  receiver?: Type;
  owner?: Type;
  /** For a call that is dispatched at run time: the class that the object is known to be. */
  dispatchOn?: Entity;
  /** What may run in their place, where that is not found by their name. */
  overriders?: Entity[];
  /** For `T(x)`: the type. `entities` are then its constructors. */
  constructed?: Type;
  /** For a function that the project does not declare: the names before its own. */
  externalScope?: string[];
}

export const NO_MEANING: Meaning = { entities: [], sure: [] };

export type Named = ExpressionOf<"name" | "member">;

/** A call that no name makes, with the values that its parameters take. */
export interface Invoked extends Meaning {
  arguments: Expression[];
}

export function invoked(
  { entities, sure }: { entities: Entity[]; sure: boolean },
  values: Expression[],
  on: Pick<Meaning, "receiver" | "owner" | "dispatchOn"> = {},
): Invoked {
  const isSure = sure && !(on.receiver ?? on.owner)?.isDoubtful;
  return { ...on, entities, sure: isSure ? entities : [], arguments: values };
}
