/** Finds what a template's parameters stand for, by laying a type that has them over one that does not. */
import { type Bindings, decayed, type Type, UNKNOWN_TYPE, withReference } from "./type";

/** Undefined where it hangs on something unknown. */
export type Match = boolean | undefined;

export function parameterName(parameter: string): string {
  return parameter.split("=")[0];
}

/** A type that is resolved with these is a pattern for `unify`. */
export function withPlaceholders(parameters: string[], outer: Bindings): Bindings {
  const bindings = new Map(outer);
  for (const placeholder of parameters.map(parameterName)) {
    bindings.set(placeholder, { ...UNKNOWN_TYPE, placeholder });
  }
  return bindings;
}

/** What is lacking on either side counts as unknown. */
export function unifyAll(patterns: Type[], actual: Type[], found: Map<string, Type>): Match {
  const matches = patterns.map((each, index) => unify(each, actual[index] ?? UNKNOWN_TYPE, found));
  return matches.includes(false) ? false : matches.includes(undefined) ? undefined : true;
}

export function unify(pattern: Type, actual: Type, found: Map<string, Type>): Match {
  const mismatch = isOpen(actual) ? undefined : false;
  if (pattern.placeholder) {
    const fits =
      actual.pointers >= pattern.pointers &&
      (actual.isConst || !pattern.isConst) &&
      (!pattern.reference || pattern.reference === actual.reference) &&
      (pattern.pointers === 0 || pattern.reference === actual.reference);
    return fits ? bind(pattern, actual, found) : mismatch;
  }
  if (isOpen(pattern) || isOpen(actual)) return undefined;
  const isSameShape =
    pattern.kind === actual.kind &&
    pattern.name === actual.name &&
    pattern.entity?.scope === actual.entity?.scope &&
    pattern.pointers === actual.pointers &&
    pattern.isConst === actual.isConst &&
    pattern.reference === actual.reference;
  return isSameShape && unifyAll(pattern.arguments, actual.arguments, found);
}

/** As `unify`, for an argument: it may be of a derived class, and need not have the parameter's `const` or `&`. */
export function unifyArgument(
  pattern: Type,
  argument: Type,
  lineage: Type[],
  found: Map<string, Type>,
): Match {
  const isBare = pattern.placeholder !== "";
  const isForwarded = isBare && pattern.reference === "&&" && argument.reference === "&";
  const keepsConst =
    isBare && argument.isConst && (pattern.reference !== "" || argument.pointers > 0);
  const actual: Type = {
    ...((!isBare && lineage.find(({ name }) => name === pattern.name)) || argument),
    pointers: argument.pointers,
    isConst: pattern.isConst || keepsConst,
    reference: isForwarded ? "&" : "",
  };
  return unify(withReference(pattern, ""), actual, found);
}

export function hasPlaceholder({ placeholder, arguments: inner }: Type): boolean {
  return placeholder !== "" || inner.some(hasPlaceholder);
}

/** How much a pattern asks for. Of two that match, the one that asks more is taken. */
export function strictness({
  placeholder,
  pointers,
  reference,
  isConst,
  arguments: inner,
}: Type): number {
  const own = Number(!placeholder) + pointers + Number(reference !== "") + Number(isConst);
  return inner.reduce((sum, each) => sum + strictness(each), own);
}

function bind(pattern: Type, actual: Type, found: Map<string, Type>): Match {
  const value: Type = {
    ...actual,
    pointers: actual.pointers - pattern.pointers,
    isConst: actual.isConst && !pattern.isConst,
    reference: pattern.reference ? "" : actual.reference,
  };
  const earlier = found.get(pattern.placeholder);
  if (!earlier || isOpen(earlier)) found.set(pattern.placeholder, value);
  return earlier ? unify(decayed(earlier), decayed(value), new Map()) : true;
}

/** A number is of the kind `unknown` too, but has a name. */
function isOpen({ kind, name }: Type): boolean {
  return kind === "unknown" && !/^\d/.test(name);
}
