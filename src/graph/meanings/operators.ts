import type { Expression } from "../../syntax/code/expression";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { IndexedFile } from "../files/indexed-file";
import { TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import type { Entity } from "../names/entity";
import { NOTHING, type Scopes } from "../names/scopes";
import {
  isObject,
  type Setting,
  type Type,
  UNKNOWN_TYPE,
  withDoubt,
  withOthers,
} from "../names/type";
import { Fit } from "./conversions";
import { type Invoked, invoked, type Meaning } from "./meaning";
import type { Chosen, Overloads } from "./overloads";
import type { Candidate } from "./ranking";
import { type ResultNeeds, resultOfFunctions, resultOfMethod } from "./results";

interface Needs extends ResultNeeds {
  overloads: Overloads;
  scopes: Scopes;
}

const ONLY_MEMBERS = new Set(["=", "[]", "()", "->"]);
/** What C++20 tries where a class lacks the first. */
const REWRITTEN = new Map(
  Object.entries({ "!=": "==", "<": "<=>", ">": "<=>", "<=": "<=>", ">=": "<=>" }),
);
const POSTFIX: Expression = { kind: "literal", type: "int", token: 0 };

/** Finds the function that an operator's sign calls. */
export class Operators {
  private readonly known = TrackedCache.weak<Expression, Invoked | null>();
  private recent?: { file: IndexedFile; functions: TrackedCache<string, Entity[]> };

  constructor(private readonly parts: Needs) {}

  /** Undefined if it is no operator, a built-in one, a library's, or of types that are not known. */
  of(expression: Expression, from: Setting): Invoked | undefined {
    const applied = operandsOf(expression);
    if (!applied) return undefined;
    const find = (): Invoked | null =>
      this.find(applied.sign, applied.first, applied.rest, from) ?? null;
    return (from.bindings ? find() : this.known.of(expression, find)) ?? undefined;
  }

  resultOf(expression: Expression, from: Setting): Type | undefined {
    const call = this.of(expression, from);
    if (!call) return undefined;
    const { parts } = this;
    const { entities, owner, receiver } = call;
    const type = resultOfFunctions(parts, entities, {
      owner,
      argumentType: (index) =>
        index < call.arguments.length
          ? parts.expressions.of(call.arguments[index], from)
          : UNKNOWN_TYPE,
    });
    const others = receiver?.others.flatMap(
      (each) => resultOfMethod(parts, each, entities[0].name) ?? [],
    );
    return withDoubt(withOthers(type, others ?? []), receiver?.isDoubtful ?? false);
  }

  find(
    sign: string,
    first: Expression,
    rest: () => Expression[],
    from: Setting,
  ): Invoked | undefined {
    const name = `operator${sign}`;
    const receiver = this.parts.expressions.of(first, from);
    const own = isObject(receiver) ? this.method(receiver, name, rest(), from) : undefined;
    const free = ONLY_MEMBERS.has(sign)
      ? undefined
      : this.amongFunctions(name, [first, ...rest()], from);
    if (free && (!own || lastFit(free) > own.lastFit)) return invoked(free, [first, ...rest()]);
    const other = !own && isObject(receiver) && REWRITTEN.get(sign);
    return other ? this.find(other, first, rest, from) : own;
  }

  method(
    receiver: Type,
    name: string,
    values: Expression[],
    from: Setting,
  ): (Invoked & { lastFit: Fit }) | undefined {
    const { members, overloads } = this.parts;
    const { entities, owner } = isObject(receiver) ? members.find(receiver, name, "any") : NOTHING;
    // Each class has an assignment of its own, which hides that of its base.
    if (!owner || (name === "operator=" && owner.entity !== receiver.entity)) return undefined;
    const chosen = overloads.chooseViable(
      entities.filter(({ kind }) => kind === Kind.Function),
      { arguments: values, receiver, owner },
      from,
      ({ declared }) => !receiver.isConst || declared.has(Trait.Const),
    );
    const on = { receiver, owner, dispatchOn: receiver.entity };
    return chosen && { ...invoked(chosen, values, on), lastFit: lastFit(chosen) };
  }

  /** A class's operators of one name, whatever their arguments. */
  named(type: Type, name: string): Meaning {
    const { entities } = isObject(type) ? this.parts.members.find(type, name, "any") : NOTHING;
    return { entities, sure: entities.length === 1 ? entities : [] };
  }

  private amongFunctions(
    name: string,
    operands: Expression[],
    from: Setting,
  ): (Chosen & Candidate) | undefined {
    const { expressions, overloads } = this.parts;
    const types = operands.map((each) => expressions.of(each, from));
    const isOurs = (type: Type): boolean =>
      isObject(type) || (type.kind === "enum" && type.pointers === 0);
    if (!types.some(isOurs)) return undefined;
    // The built-in operator, or a library's, is not among those rated. So an operand must ask for this one.
    const isAskedFor = ({ fits, generality }: Candidate): boolean =>
      generality < fits.length &&
      !fits.includes(Fit.Doubtful) &&
      fits.some(
        (fit = Fit.None, index) =>
          isOurs(types[index]) &&
          fit >= (isObject(types[index]) ? Fit.UserConversion : Fit.Qualified),
      );
    return overloads.chooseViable(
      this.inSight(name, from.file),
      { arguments: operands },
      from,
      isAskedFor,
    );
  }

  /** Of any namespace, since the types of the operands lead to theirs. */
  private inSight(name: string, file: IndexedFile): Entity[] {
    const { symbols, scopes } = this.parts;
    if (this.recent?.file !== file) this.recent = { file, functions: new TrackedCache() };
    const from = { file, offset: Infinity, inside: undefined };
    return this.recent.functions.of(name, () =>
      [...symbols.values(name).values()]
        .flat()
        .filter(
          (each) =>
            each.kind === Kind.Function &&
            !each.isMember &&
            scopes.sightOf(each, from) !== Sight.None,
        ),
    );
  }
}

function lastFit({ fits }: Candidate): Fit {
  return fits.at(-1) ?? Fit.UserConversion;
}

function operandsOf(
  expression: Expression,
): { sign: string; first: Expression; rest: () => Expression[] } | undefined {
  switch (expression.kind) {
    case "binary":
      return { sign: expression.operator, first: expression.left, rest: () => [expression.right] };
    case "unary":
      return {
        sign: expression.operator,
        first: expression.base,
        rest: () => (expression.isPostfix ? [POSTFIX] : []),
      };
    case "dereference":
    case "address":
      return {
        sign: expression.kind === "address" ? "&" : "*",
        first: expression.base,
        rest: () => [],
      };
    case "index":
      return { sign: "[]", first: expression.base, rest: expression.arguments };
    case "call":
      return { sign: "()", first: expression.callee, rest: expression.arguments };
    default:
      return undefined;
  }
}
