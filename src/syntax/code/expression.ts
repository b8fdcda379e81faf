/** An expression, with no more in it than working out its type needs. */
export type Expression =
  | { kind: "unknown" }
  | { kind: "this" }
  /** `text` may be qualified and have template arguments; `token` is its last identifier. */
  | { kind: "name"; text: string; token: number }
  | { kind: "local"; variable: LocalVariable }
  | { kind: "member"; base: Expression; arrow: boolean; text: string; token: number }
  | { kind: "call"; callee: Expression; arguments: () => Expression[] }
  | { kind: "index" | "dereference" | "address"; base: Expression }
  /** What `for (auto x : base)` gives. */
  | { kind: "element"; base: Expression }
  /** What `auto [a, b] = base` gives at `position`. */
  | { kind: "binding"; base: Expression; position: number }
  | { kind: "message"; selector: string; receiver: Expression }
  /** `@selector(…)`. `beside` are the receiver and arguments before it in a message, nearest first. */
  | { kind: "selector"; selector: string; beside: Expression[] }
  /** A cast, a `new`, a literal or a comparison: the syntax gives the type. */
  | { kind: "typed"; type: string; literal?: "zero" | "string" }
  | { kind: "arithmetic"; operator: string; left: Expression; right: Expression }
  | { kind: "either"; first: Expression; second: Expression }
  | { kind: "lambda" | "braces" | "pack" };

export const UNKNOWN: Expression = { kind: "unknown" };

export interface LocalVariable {
  name: string;
  /** Its name in its declaration. */
  token: number;
  /** As in `Detail`; "?" for a macro's parameter. */
  type: string;
  /** Its position among the parameters, else -1. */
  parameter: number;
  initializer: () => Expression;
  /** What another branch of an `#if` declares in its place. */
  otherVersion?: LocalVariable;
}

/** From a whole to one of its parts: the names of members, and positions in braces. */
export type Path = (string | number)[];

/** Where a value goes. */
export type Destination =
  /** Into `target`, or with a `path` into a part of it. */
  | { kind: "stored"; target: Expression; path: Path }
  /** Into the variable or field whose initialiser is being analysed. */
  | { kind: "initializer"; path: Path }
  /** `callee` is the token of the called name. */
  | { kind: "argument"; callee: number; position: number };
