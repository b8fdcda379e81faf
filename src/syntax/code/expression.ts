/**
 * An expression, with no more in it than its type and the calls that it implies need. `token` is
 * where such a call is shown: a name's last identifier, an operator, or an opening bracket.
 */
export type Expression =
  | { kind: "unknown" }
  | { kind: "this"; token: number }
  /** `text` may be qualified and have template arguments, or be `operator==` or `~T`. */
  | { kind: "name"; text: string; token: number }
  | { kind: "local"; variable: LocalVariable; token: number }
  | { kind: "member"; base: Expression; arrow: boolean; text: string; token: number }
  | { kind: "call"; callee: Expression; arguments: () => Expression[]; token: number }
  | { kind: "index"; base: Expression; arguments: () => Expression[]; token: number }
  | { kind: "dereference" | "address" | "delete" | "throw"; base: Expression; token: number }
  | { kind: "unary"; operator: string; base: Expression; isPostfix: boolean; token: number }
  /** Comparisons, assignments and the comma too. */
  | { kind: "binary"; operator: string; left: Expression; right: Expression; token: number }
  | { kind: "either"; test: Expression; first: Expression; second: Expression; token: number }
  | { kind: "literal"; type: string; is?: "zero" | "string"; token: number }
  /** A cast or `T{…}`, and `new T(…)`: the syntax gives the type. */
  | { kind: "cast" | "new"; type: string; initializer: Initializer; token: number }
  | { kind: "braces"; elements: () => Expression[]; token: number }
  /** `token` is the brace of the statements. `returns` is "?" if no type is written. A block is `({ …; value; })`. */
  | { kind: "lambda"; captures: number; returns: string; token: number }
  | { kind: "block"; value: Expression; token: number }
  /** `base...` */
  | { kind: "pack"; base: Expression; token: number }
  /** What `for (auto x : base)` gives. */
  | { kind: "element"; base: Expression }
  /** What `auto [a, b] = base` gives at `position`. */
  | { kind: "binding"; base: Expression; position: number }
  | { kind: "message"; selector: string; receiver: Expression }
  /** `@selector(…)`. `beside` are the receiver and arguments before it in a message, nearest first. */
  | { kind: "selector"; selector: string; beside: Expression[] };

export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { kind: Kind };

export const UNKNOWN: Expression = { kind: "unknown" };

/** What an object is made from: `= value`, `(values)`, `{values}`, or nothing. */
export interface Initializer {
  form: "copy" | "direct" | "list" | "default";
  values: () => Expression[];
}

export const NO_INITIALIZER: Initializer = { form: "default", values: () => [] };

/** The part of a statement that does something. */
export type Step =
  | { kind: "evaluate" | "test" | "return"; value: Expression; token: number }
  | { kind: "declare"; variable: LocalVariable; initializer: Initializer; token: number }
  /** `for (variable : range)` */
  | { kind: "iterate"; variable: LocalVariable; range: Expression; token: number }
  /** Of a member or a base, after a constructor's colon. */
  | { kind: "initialize"; name: string; initializer: Initializer; token: number };

export interface LocalVariable {
  name: string;
  /** Its name in its declaration. */
  token: number;
  /** As in `Detail`; "?" for a macro's parameter. */
  type: string;
  /** Its position among the parameters, else -1. */
  parameter: number;
  /** The token at which it goes out of scope. */
  scopeEnd: number;
  isStatic: boolean;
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
  | { kind: "argument"; callee: number; position: number }
  | { kind: "returned" };
