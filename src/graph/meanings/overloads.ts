import { memo } from "../../base/memo";
import type { Expression } from "../../syntax/code/expression";
import { Trait } from "../../syntax/facts";
import { type Declared, type Viewpoint, viewpointOf } from "../files/declared";
import type { Graph } from "../graph";
import type { Entity } from "../names/entity";
import { parametersOf, signatureKey, withoutDefault } from "../names/signature";
import { Fit, fitOf } from "./conversions";
import { NO_BINDINGS, sameType, type Type } from "../names/type";

export interface CallShape {
  /** Undefined if they cannot be read. */
  arguments: Expression[] | undefined;
  templateArguments?: Type[];
  /** The object that a method is called on, and the class that has the method. */
  receiver?: Type;
  owner?: Type;
}

interface Candidate {
  entity: Entity;
  declared: Declared;
  /** For each argument; undefined where it cannot be told. */
  fits: (Fit | undefined)[];
  /** How many of its parameters take any type at all. */
  generality: number;
}

/** Chooses among functions of one name, by the count and the evident types of the arguments. */
export class Overloads {
  constructor(private readonly graph: Graph) {}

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
    const best = orAll(
      viable.filter((candidate) => !viable.some((other) => isBetter(other, candidate, call))),
      viable,
    );
    const entities = best.map(({ entity }) => entity);
    const hangsOnUnknown = viable.some((other) =>
      other.fits.some(
        (fit, index) =>
          (fit === undefined || best[0].fits[index] === undefined) &&
          !isUnbeatable(best[0], index) &&
          parametersOf(other.declared)[index] !== parametersOf(best[0].declared)[index],
      ),
    );
    return {
      entities,
      sure: this.areAlternatives(entities) && !hangsOnUnknown && !best[0].fits.includes(Fit.None),
    };
  }

  /** Those that take this many arguments. */
  byCount(functions: Entity[], { arguments: given, templateArguments }: CallShape): Entity[] {
    if (!given) return functions;
    const hasPack = given.some(({ kind }) => kind === "pack");
    return functions.filter((entity) => {
      if (templateArguments && !entity.first.detail.templateParameters) return false;
      return this.graph.symbols.declarationsOf(entity).some(({ detail: { parameters } }) => {
        if (!parameters || hasPack) return true;
        const required = parameters.filter((each) => !/(?:=|\.\.\.)$/.test(each)).length;
        return (
          given.length >= required &&
          (given.length <= parameters.length || isVariadic(parameters.at(-1)))
        );
      });
    });
  }

  /** Whether two lists of parameters could be one, with typedefs followed. */
  mayHaveSameParameters(a: Declared, b: Declared): boolean {
    return parametersOf(a).every((_, index) => {
      const [first, second] = [this.parameterType(a, index), this.parameterType(b, index)];
      return (
        [first, second].some(({ kind }) => kind === "unknown") ||
        sameType({ ...first, arguments: [] }, { ...second, arguments: [] })
      );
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
    const { graph } = this;
    const all = graph.symbols.declarationsOf(entity);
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
        return isPack || deduce(deduced, bare, graph.expressions.of(expression, from))
          ? Fit.Exact
          : Fit.None;
      }
      const parameter = this.parameterType(declared, index, call);
      if (expression.kind === "braces") return fitOfBraces(parameter);
      const type = graph.expressions.of(expression, from);
      const isZero = expression.kind === "typed" && expression.literal === "zero";
      const fit = fitOf(graph, { type, isZero }, parameter);
      return parameter.pointers === 0
        ? bindReference(fit, parameters[index], expression, type)
        : fit;
    });
    return { entity, declared, fits, generality };
  }

  private parameterType(declared: Declared, index: number, call?: CallShape): Type {
    const { types } = this.graph;
    const bindings = types.bind(
      declared,
      call?.templateArguments ?? [],
      call?.owner?.bindings ?? NO_BINDINGS,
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

function isVariadic(parameter: string | undefined): boolean {
  return parameter?.endsWith("...") ?? false;
}

/** `T&&` takes only a temporary, and prefers it; `T&` takes only a variable that may be changed. */
function bindReference(
  fit: Fit | undefined,
  parameter: string,
  argument: Expression,
  type: Type,
): Fit | undefined {
  const text = withoutDefault(parameter);
  if (!text.endsWith("&")) return fit;
  const isMoved =
    argument.kind === "call" &&
    argument.callee.kind === "name" &&
    /\bmove$/.test(argument.callee.text);
  const isTemporary =
    isMoved ||
    argument.kind === "typed" ||
    argument.kind === "arithmetic" ||
    (fit !== undefined && fit <= Fit.UserConversion);
  const isVariable =
    !isTemporary &&
    argument.kind !== "call" &&
    argument.kind !== "unknown" &&
    argument.kind !== "either";
  if (text.endsWith("&&")) return isVariable && fit !== undefined ? Fit.None : fit;
  if (!text.startsWith("const ")) {
    return (isTemporary && argument.kind !== "typed" && argument.kind !== "arithmetic") ||
      type.isConst
      ? Fit.None
      : fit;
  }
  return fit === Fit.Exact && isMoved ? Fit.Qualified : fit;
}

/** The argument has the parameter's very type, so a parameter of unknown type can do no better. */
function isUnbeatable({ fits, generality }: Candidate, index: number): boolean {
  return generality === 0 && (fits[index] ?? Fit.None) >= Fit.Qualified;
}

function isBetter(a: Candidate, b: Candidate, { receiver }: CallShape): boolean {
  if (a === b) return false;
  let [better, unknown] = [false, false];
  for (const [index, fit] of a.fits.entries()) {
    const other = b.fits[index];
    if (fit === undefined || other === undefined) {
      better ||= other === undefined && isUnbeatable(a, index);
      unknown ||= parametersOf(a.declared)[index] !== parametersOf(b.declared)[index];
    } else if (fit < other) {
      return false;
    } else {
      better ||= fit > other;
    }
  }
  if (better || unknown) return better;
  const [aIsConst, bIsConst] = [a.declared.has(Trait.Const), b.declared.has(Trait.Const)];
  if (aIsConst !== bIsConst && receiver) return aIsConst === receiver.isConst;
  const isTemplate = ({ declared }: Candidate): boolean =>
    (declared.detail.templateParameters?.length ?? 0) > 0;
  if (isTemplate(a) !== isTemplate(b)) return isTemplate(b);
  if (a.generality !== b.generality) return a.generality < b.generality;
  return (
    !isVariadic(parametersOf(a.declared).at(-1)) && isVariadic(parametersOf(b.declared).at(-1))
  );
}
