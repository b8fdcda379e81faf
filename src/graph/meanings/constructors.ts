import type { Expression, Initializer } from "../../syntax/code/expression";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import { viewpointOf } from "../files/declared";
import { parameterName } from "../names/deduction";
import type { Entity } from "../names/entity";
import type { Members } from "../names/members";
import type { RecursionGuard } from "../names/recursion-guard";
import { parametersOf } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { isObject, type Setting, type Type } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";
import { CONVERSION_FUNCTION, type Conversions, Fit } from "./conversions";
import type { ExpressionTypes } from "./expression-types";
import { type Invoked, invoked } from "./meaning";
import type { Overloads } from "./overloads";
import type { Candidate } from "./ranking";

interface Needs {
  conversions: Conversions;
  expressions: ExpressionTypes;
  guard: RecursionGuard;
  members: Members;
  overloads: Overloads;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** Chooses the constructor that makes an object, or the conversion function that gives one. */
export class Constructors {
  constructor(private readonly parts: Needs) {}

  /** Those that a class declares, and those that `using Base::Base` gives it. */
  of(type: Type): Entity[] {
    const own = this.declaredIn(type.entity!);
    const inherit = (): Entity[] =>
      this.inheritedFrom(type).flatMap((base) =>
        this.of(base).filter((each) => !this.isCopying(each)),
      );
    const inherited = this.parts.guard.ask(undefined, [], inherit);
    return inherited.length > 0 ? [...own, ...inherited] : own;
  }

  /** Undefined if none suits, or it is one that nobody wrote. */
  choose(
    type: Type,
    values: Expression[],
    form: Initializer["form"],
    from: Setting,
  ): Invoked | undefined {
    const { overloads, expressions } = this.parts;
    const given = values.length === 1 ? expressions.of(values[0], from) : undefined;
    const isCopy = given !== undefined && this.isInstance(given, type);
    const suits = ({ entity }: Candidate): boolean => {
      if (isCopy) return this.isCopying(entity);
      // Through another constructor and then the copying one, anything would do.
      if (given && given.kind !== "unknown" && this.isCopying(entity)) return false;
      return form !== "copy" || !entity.has(Trait.Explicit);
    };
    const chosen = overloads.chooseViable(
      this.of(type),
      { arguments: values, owner: type },
      from,
      suits,
    );
    if (!chosen) return undefined;
    const converts =
      given && chosen.fits[0] === Fit.Doubtful && this.conversionOf(given, type, false);
    if (converts) return undefined;
    // What is of unknown type may be such an object already.
    const mayBeCopy = given?.kind === "unknown" && given.pointers === 0;
    const owner = this.parts.members
      .lineage(type)
      .find(({ entity }) => entity === chosen.entity.scope);
    return invoked({ ...chosen, sure: chosen.sure && !mayBeCopy }, values, {
      owner: owner ?? type,
    });
  }

  /** The `operator T()` of an object that gives what is wanted. */
  conversionOf(source: Type, wanted: Type, isExplicit: boolean): Invoked | undefined {
    const { members, symbols, types, conversions } = this.parts;
    if (!isObject(source)) return undefined;
    const rated = members.lineage(source).flatMap((owner) => {
      const home = owner.kind === "class" ? owner.entity!.first : undefined;
      return (home?.file.membersOf(home.index) ?? []).flatMap((declared) => {
        if (!CONVERSION_FUNCTION.test(declared.name)) return [];
        if (declared.has(Trait.Explicit) && !isExplicit) return [];
        if (source.isConst && !declared.has(Trait.Const)) return [];
        const type = types.resolve(
          declared.name.slice("operator".length),
          viewpointOf(declared),
          owner.bindings,
        );
        const fit = conversions.fitOf({ type, isConverted: true }, wanted) ?? Fit.UserConversion;
        const keepsConst = !type.isConst || wanted.isConst || wanted.reference !== "&";
        return fit > Fit.Doubtful && keepsConst ? { declared, owner, fit } : [];
      });
    });
    const [best] = rated.sort(
      (a, b) =>
        b.fit - a.fit || Number(a.declared.has(Trait.Const)) - Number(b.declared.has(Trait.Const)),
    );
    if (!best) return undefined;
    const chosen = {
      entities: symbols.entitiesOf(best.declared),
      sure: best.fit > Fit.UserConversion || rated.length === 1,
    };
    return invoked(chosen, [], { receiver: source, owner: best.owner, dispatchOn: source.entity });
  }

  /** Whether an object is of a class, or of one derived from it. */
  isInstance(given: Type, type: Type): boolean {
    const { members, conversions } = this.parts;
    if (!isObject(given)) return false;
    return members
      .lineage(given)
      .some(
        (each) => each.name === type.name && conversions.fitOf({ type: each }, type) === Fit.Exact,
      );
  }

  /** It takes one object of its own class: a copying or moving constructor or assignment. */
  isCopying({ first, scope }: Entity): boolean {
    const [parameter, second = "="] = parametersOf(first);
    const [, name, written] =
      /^(?:const )?(?:\w+::)*(\w+)(<.*>)?&{0,2}$/.exec(parameter ?? "") ?? [];
    const { specialization, templateParameters = [] } = scope!.first?.detail ?? {};
    const own = specialization ?? `<${templateParameters.map(parameterName).join()}>`;
    return name === scope!.name && second.endsWith("=") && (written ?? own) === own;
  }

  private declaredIn(entity: Entity): Entity[] {
    const namesakes = this.parts.symbols.values(entity.name).get(entity) ?? [];
    return namesakes.filter(({ kind }) => kind === Kind.Function);
  }

  private inheritedFrom(type: Type): Type[] {
    const { first } = type.entity!;
    if (!first?.detail.bases) return [];
    const usings = first.file.membersOf(first.index).filter(({ kind }) => kind === Kind.UsingName);
    return (this.parts.members.basesOf(type) ?? []).filter(
      (base) =>
        isObject(base) &&
        base.entity !== type.entity &&
        usings.some(({ name }) => name === base.name),
    );
  }
}
