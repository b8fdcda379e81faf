import { type Declared, viewpointOf } from "../files/declared";
import { TrackedCache } from "../files/reads";
import { parameterName, strictness, unifyAll, withPlaceholders } from "./deduction";
import type { Entity } from "./entity";
import type { Members } from "./members";
import type { RecursionGuard } from "./recursion-guard";
import {
  type Bindings,
  classType,
  NO_BINDINGS,
  type Type,
  UNKNOWN_TYPE,
  withDoubt,
  withOthers,
} from "./type";
import { parseTypeName } from "./type-name";
import type { TypeResolver } from "./type-resolver";

interface Needs {
  guard: RecursionGuard;
  members: Members;
  types: TypeResolver;
}

/** Chooses among a class template and its specialisations. */
export class Instances {
  private readonly patterns = TrackedCache.weak<Declared, Type[]>();

  constructor(private readonly parts: Needs) {}

  /** The template itself, or the specialisation that these arguments choose. */
  instanceOf(template: Entity, typeArguments: Type[], outer: Bindings): Type {
    const { first } = template;
    const isPrimary = !first.detail.specialization;
    const bindings = this.parts.types.bind(first, typeArguments, outer);
    const primary = classType(template, typeArguments, bindings);
    const specializations = this.parts.members.specializationsOf(template);
    if (specializations.length === 0) return primary;
    const defaults = isPrimary ? first.detail.templateParameters!.slice(typeArguments.length) : [];
    const given = [...typeArguments, ...defaults.map((each) => bindings.get(parameterName(each))!)];
    const fitting = specializations
      .flatMap((entity) => {
        const patterns = this.patternsOf(entity.first);
        const found = new Map<string, Type>();
        const match = unifyAll(patterns, given, found);
        if (match === false) return [];
        const type = classType(entity, typeArguments, new Map([...outer, ...found]));
        const asked = patterns.slice(0, typeArguments.length);
        const isEvident = unifyAll(asked, typeArguments, new Map()) === true;
        return { type, match, rank: isEvident ? strictness({ ...primary, arguments: asked }) : -1 };
      })
      .sort((a, b) => b.rank - a.rank);
    const sure = fitting.find(({ match }) => match);
    if (sure || fitting.length === 0) return sure?.type ?? primary;
    // An empty template is there only to be specialised.
    if (
      isPrimary &&
      first.file.membersOf(first.index).length + Number(first.detail.bases?.length ?? 0) > 0
    ) {
      return withDoubt(primary, true);
    }
    const [best, ...others] = fitting.filter(({ rank }) => rank === fitting[0].rank);
    return withDoubt(
      withOthers(
        best.type,
        others.map(({ type }) => type),
      ),
      true,
    );
  }

  /** The `T*` of `template <class T> struct Hash<T*>`. */
  private patternsOf(specialization: Declared): Type[] {
    return this.parts.guard.remember(this.patterns, specialization, [UNKNOWN_TYPE], () => {
      const { specialization: text, templateParameters = [] } = specialization.detail;
      const from = { ...viewpointOf(specialization), inside: specialization.parent };
      const bindings = withPlaceholders(templateParameters, NO_BINDINGS);
      const written = parseTypeName(`a${text}`).parts[0].arguments ?? [];
      return written.map((each) => this.parts.types.resolve(each, from, bindings));
    });
  }
}
