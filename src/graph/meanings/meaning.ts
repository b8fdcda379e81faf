import type { Expression } from "../../syntax/code/expression";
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
  /** For `T(x)`: the type. `entities` are then its constructors. */
  constructed?: Type;
  /** For a function that the project does not declare: the names before its own. */
  externalScope?: string[];
}

export const NO_MEANING: Meaning = { entities: [], sure: [] };

export type Named = Extract<Expression, { kind: "name" | "member" }>;
