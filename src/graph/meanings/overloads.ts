import { memo } from "../../base/memo";
import type { Expression } from "../../syntax/code/expression";
import { type Declared, type Viewpoint, viewpointOf } from "../files/declared";
import type { Entity } from "../names/entity";
import {
  isOptional,
  isVariadic,
  parametersOf,
  signatureKey,
  withoutDefault,
} from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { NO_BINDINGS, type Type } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import { type Conversions, Fit } from "./conversions";
import type { ExpressionTypes } from "./expression-types";
import { bestOf, type Candidate, mightBeat } from "./ranking";
import { fitOfReference } from "./references";

interface Needs {
  conversions: Conversions;
  expressions: ExpressionTypes;
  symbols: SymbolTable;
  types: TypeResolver;
}

export interface CallShape {
  /** Undefined if they cannot be read. */
  arguments: Expression[] | undefined;
  templateArguments?: Type[];
  /** The object that a method is called on, and the class that has the method. */
  receiver?: Type;
  owner?: Type;
}

/** Chooses among functions of one name, by the count and the evident types of the arguments. */
export class Overloads {
  constructor(private readonly parts: Needs) {}

  /** The best that are left. `sure` is false if an unknown type might have favoured another. */
  choose(
    functions: Entity[],
    call: CallShape,
    from: Viewpoint,
  ): { entities: Entity[]; sure: boolean } {
    const counted = orAll(this.byCount(functions, call), functions);
    if (
      counted.length < 2 ||
      !call.arguments ||
      call.arguments.some(({ kind }) => kind === "pack")
    ) {
      return { entities: counted, sure: this.areAlternatives(counted) };
    }
    const candidates = counted.map((entity) => this.rate(entity, call, from));
    const viable = orAll(
      candidates.filter(({ fits }) => !fits.includes(Fit.None)),
      candidates,
    );
    const best = bestOf(viable, call.receiver);
    const entities = best.map(({ entity }) => entity);
    const isInDoubt =
      best[0].fits.includes(Fit.None) || viable.some((other) => mightBeat(other, best[0]));
    return { entities, sure: this.areAlternatives(entities) && !isInDoubt };
  }

  /** Those that take this many arguments. */
  byCount(functions: Entity[], { arguments: given, templateArguments }: CallShape): Entity[] {
    if (!given) return functions;
    const hasPack = given.some(({ kind }) => kind === "pack");
    return functions.filter((entity) => {
      if (templateArguments && !entity.first.detail.templateParameters) return false;
      return this.parts.symbols.declarationsOf(entity).some(({ detail: { parameters } }) => {
        if (!parameters || hasPack) return true;
        const required = parameters.filter((each) => !isOptional(each)).length;
        return (
          given.length >= required && (given.length <= parameters.length || isVariadic(parameters))
        );
      });
    });
  }

  /** Versions of one function, from different files or branches. */
  private areAlternatives(entities: Entity[]): boolean {
    const keys = entities
      .filter(({ first }) => first.detail.parameters)
      .map(({ first, scope }) => scope!.qualified + signatureKey(first));
    return keys.every((key) => key === keys[0]);
  }

  private rate(entity: Entity, call: CallShape, from: Viewpoint): Candidate {
    const { parts } = this;
    const all = parts.symbols.declarationsOf(entity);
    const declared =
      all.find(({ detail }) => detail.parameters && !detail.qualifier) ?? entity.first;
    const parameters = parametersOf(declared);
    const { templateArguments = [] } = call;
    const deducible = (declared.detail.templateParameters ?? [])
      .slice(templateArguments.length)
      .map((each) => each.split("=")[0]);
    const deduced = new Map<string, Type>();
    let generality = 0;
    const fits = call.arguments!.map((expression, position) => {
      const index = Math.min(position, parameters.length - 1);
      if (index < 0) return undefined;
      if (parameters[index] === "...") return Fit.Ellipsis;
      const bare = parameters[index].replace(/^const |[&=]+$/g, "");
      if (deducible.includes(bare.replace(/&*\.\.\.$/, ""))) {
        generality++;
        const isPack = bare.endsWith("...");
        return isPack || deduce(deduced, bare, parts.expressions.of(expression, from))
          ? Fit.Exact
          : Fit.None;
      }
      const parameter = this.parameterType(declared, index, call);
      if (expression.kind === "braces") return fitOfBraces(parameter);
      const type = parts.expressions.of(expression, from);
      const isZero = expression.kind === "typed" && expression.literal === "zero";
      const fit = parts.conversions.fitOf({ type, isZero }, parameter);
      return parameter.pointers === 0
        ? fitOfReference(fit, withoutDefault(parameters[index]), expression, type)
        : fit;
    });
    return { entity, declared, fits, generality };
  }

  private parameterType(declared: Declared, index: number, call: CallShape): Type {
    const { types } = this.parts;
    const bindings = types.bind(
      declared,
      call.templateArguments ?? [],
      call.owner?.bindings ?? NO_BINDINGS,
    );
    return types.resolve(
      withoutDefault(parametersOf(declared)[index]),
      viewpointOf(declared),
      bindings,
    );
  }
}

/** Takes a type for a template's parameter. False if an earlier argument surely gave it another. */
function deduce(deduced: Map<string, Type>, parameter: string, type: Type): boolean {
  if (type.kind === "unknown" || type.kind === "external") return true;
  const earlier = memo(deduced, parameter, () => type);
  return earlier.name === type.name && earlier.pointers === type.pointers;
}

function fitOfBraces({ name, kind }: Type): Fit | undefined {
  if (name === "initializer_list") return Fit.Exact;
  return kind === "builtin" ? Fit.Doubtful : undefined;
}

function orAll<T>(chosen: T[], all: T[]): T[] {
  return chosen.length > 0 ? chosen : all;
}
