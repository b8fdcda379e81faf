import { groupBy } from "../../base/group-by";
import type { Expression } from "../../syntax/code/expression";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { type Viewpoint, viewpointOf } from "../files/declared";
import { TrackedCache } from "../files/reads";
import type { Entity } from "../names/entity";
import { MANY_NAMESAKES } from "../names/scopes";
import { parametersOf, withoutDefault } from "../names/signature";
import type { Type } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import type { ExpressionTypes } from "./expression-types";

interface Needs {
  expressions: ExpressionTypes;
  types: TypeResolver;
}

/** The key of the overloads that have a parameter which might take anything. */
const OPEN = "?";

/** Generated code has an overload for each of its types. A call need not weigh them all. */
export class OverloadIndex {
  private readonly indexes = TrackedCache.weak<Entity[], Map<string, Entity[]>>();

  constructor(private readonly parts: Needs) {}

  /** If some of a very large set have the arguments' very types: those, and the templates. */
  narrow(all: Entity[], readArguments: () => Expression[] | undefined, from: Viewpoint): Entity[] {
    if (all.length < MANY_NAMESAKES) return all;
    const index = this.indexes.of(all, () => groupBy(all, (each) => this.keyOfOverload(each)));
    const key = keyOf(readArguments()?.map((each) => this.parts.expressions.of(each, from)));
    const exact = key === OPEN ? undefined : index.get(key);
    return exact ? [...exact, ...(index.get(OPEN) ?? [])] : all;
  }

  private keyOfOverload({ kind, first }: Entity): string {
    if (kind !== Kind.Function) return OPEN;
    const resolve = (text: string): Type =>
      this.parts.types.resolve(withoutDefault(text), viewpointOf(first));
    return keyOf(parametersOf(first).map(resolve));
  }
}

function keyOf(types: Type[] | undefined): string {
  if (!types || types.some(({ kind }) => kind === "unknown")) return OPEN;
  return types
    .map(({ entity, name, pointers }) => `${entity?.qualified ?? name} ${pointers}`)
    .join();
}
