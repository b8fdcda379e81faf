import type { Expression } from "../../syntax/code/expression";
import { type Declared, type Viewpoint, viewpointOf } from "../files/declared";
import { TrackedCache } from "../files/reads";
import { hasPlaceholder, strictness, unifyArgument, withPlaceholders } from "../names/deduction";
import type { Entity } from "../names/entity";
import { mayBeAnyTypedef } from "../names/library";
import type { Members } from "../names/members";
import type { RecursionGuard } from "../names/recursion-guard";
import {
  isOptional,
  isVariadic,
  parametersOf,
  sameSignature,
  withoutDefault,
} from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { NO_BINDINGS, type Type, UNKNOWN_TYPE } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import { type Conversions, Fit } from "./conversions";
import type { ExpressionTypes } from "./expression-types";
import { bestOf, type Candidate, mightBeat } from "./ranking";
import { fitOfReference } from "./references";

interface Needs {
  conversions: Conversions;
  expressions: ExpressionTypes;
  guard: RecursionGuard;
  members: Members;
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

export interface Chosen {
  entities: Entity[];
  /** False if an unknown type might have favoured another. */
  sure: boolean;
}

/** Chooses among functions of one name, by the count and the evident types of the arguments. */
export class Overloads {
  private readonly plainParameters = TrackedCache.weak<Declared, Type[]>();

  constructor(private readonly parts: Needs) {}

  /** The best that are left. The code names them, so one is taken even if none seems to suit. */
  choose(functions: Entity[], call: CallShape, from: Viewpoint): Chosen {
    const counted = orAll(this.byCount(functions, call), functions);
    if (
      counted.length < 2 ||
      !call.arguments ||
      call.arguments.some(({ kind }) => kind === "pack")
    ) {
      return { entities: counted, sure: this.areAlternatives(counted) };
    }
    const candidates = counted.map((entity) => this.rate(entity, call, from));
    return this.best(orAll(candidates.filter(isViable), candidates), call);
  }

  /** For a call that nothing names: the best of those that suit and pass a test, if there are any. */
  chooseViable(
    functions: Entity[],
    call: CallShape,
    from: Viewpoint,
    passes: (candidate: Candidate) => boolean = () => true,
  ): (Chosen & Candidate) | undefined {
    const viable = this.byCount(functions, call)
      .map((entity) => this.rate(entity, call, from))
      .filter((each) => isViable(each) && passes(each));
    return viable.length > 0 ? this.best(viable, call) : undefined;
  }

  private best(candidates: Candidate[], { receiver }: CallShape): Chosen & Candidate {
    const best = bestOf(candidates, receiver);
    const entities = best.map(({ entity }) => entity);
    const isInDoubt = !isViable(best[0]) || candidates.some((other) => mightBeat(other, best[0]));
    return { ...best[0], entities, sure: this.areAlternatives(entities) && !isInDoubt };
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
    const known = entities.filter(({ first }) => first.detail.parameters);
    return known.every(
      ({ first, scope }) =>
        scope!.qualified === known[0].scope!.qualified && sameSignature(first, known[0].first),
    );
  }

  private rate(entity: Entity, call: CallShape, from: Viewpoint): Candidate {
    const { parts } = this;
    const all = parts.symbols.declarationsOf(entity);
    const declared =
      all.find(({ detail }) => detail.parameters && !detail.qualifier) ?? entity.first;
    const parameters = parametersOf(declared);
    const deduced = new Map<string, Type>();
    let [generality, specificity] = [0, 0];
    const fits = call.arguments!.map((expression, position) => {
      const index = Math.min(position, parameters.length - 1);
      if (index < 0) return undefined;
      if (parameters[index] === "...") return Fit.Ellipsis;
      const parameter = this.parameterType(declared, index, call);
      const takesAny = parameter.placeholder !== "" && parameter.pointers === 0;
      generality += Number(takesAny);
      if (takesAny && parameters[index].endsWith("...")) return Fit.Exact;
      if (expression.kind === "braces") return takesAny ? Fit.None : fitOfBraces(parameter);
      const type = parts.expressions.of(expression, from);
      const isZero = expression.kind === "literal" && expression.is === "zero";
      let fit = takesAny ? Fit.Exact : parts.conversions.fitOf({ type, isZero }, parameter);
      if (hasPlaceholder(parameter) && parameter.kind !== "function") {
        specificity += strictness({ ...parameter, reference: "", isConst: false });
        const known = mayBeAnyTypedef(type) ? { ...UNKNOWN_TYPE, pointers: type.pointers } : type;
        if (unifyArgument(parameter, known, parts.members.lineage(type), deduced) === false) {
          fit = Fit.None;
        }
      }
      // A copy is no better than a `const X&`.
      if (takesAny && !parameter.reference && type.pointers === 0 && fit === Fit.Exact) {
        return Fit.Qualified;
      }
      // Such a `T&&` takes anything as it is, and such a `T&` takes a constant too.
      if (takesAny && parameter.reference === "&&") return fit;
      const given = takesAny && !parameter.isConst ? { ...type, isConst: false } : type;
      return parameter.pointers === 0 ? fitOfReference(fit, parameter, given) : fit;
    });
    // There is no pointer to a reference, so such a template is passed over.
    const pointee = /^(?:const )?(\w+)\*$/.exec(declared.detail.type ?? "")?.[1] ?? "";
    if (deduced.get(pointee)?.reference.startsWith("&")) fits[0] = Fit.None;
    return { entity, declared, fits, generality, specificity };
  }

  private parameterType(declared: Declared, index: number, call: CallShape): Type {
    const { types, guard } = this.parts;
    const { templateArguments = [], owner } = call;
    const open = declared.detail.templateParameters?.slice(templateArguments.length) ?? [];
    const resolve = (parameter: string): Type => {
      const given = types.bind(declared, templateArguments, owner?.bindings ?? NO_BINDINGS);
      const bindings = open.length > 0 ? withPlaceholders(open, given) : given;
      return types.resolve(withoutDefault(parameter), viewpointOf(declared), bindings);
    };
    const parameters = parametersOf(declared);
    if (templateArguments.length > 0 || owner?.bindings.size) return resolve(parameters[index]);
    const resolveAll = (): Type[] => parameters.map(resolve);
    return guard.remember(this.plainParameters, declared, [], resolveAll)[index] ?? UNKNOWN_TYPE;
  }
}

function isViable({ fits }: Candidate): boolean {
  return !fits.includes(Fit.None);
}

function fitOfBraces({ name, kind }: Type): Fit | undefined {
  if (name === "initializer_list") return Fit.Exact;
  return kind === "builtin" ? Fit.Doubtful : undefined;
}

function orAll<T>(chosen: T[], all: T[]): T[] {
  return chosen.length > 0 ? chosen : all;
}
