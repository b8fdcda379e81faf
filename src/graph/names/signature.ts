import { Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";

export function parametersOf(declared: Declared): string[] {
  return declared.detail.parameters ?? [];
}

export function withoutDefault(parameter: string): string {
  return parameter.endsWith("=") ? parameter.slice(0, -1) : parameter;
}

/** It has a default, or is a pack or `...`. */
export function isOptional(parameter: string): boolean {
  return parameter.endsWith("=") || parameter.endsWith("...");
}

export function isVariadic(parameters: string[]): boolean {
  return parameters.at(-1)?.endsWith("...") ?? false;
}

/** `(const Slice&, int) const` */
export function signatureText(declared: Declared): string {
  const types = parametersOf(declared).map(withoutDefault).join(", ");
  return `${declared.detail.specialization ?? ""}(${types})${declared.has(Trait.Const) ? " const" : ""}${declared.has(Trait.OnRvalue) ? " &&" : ""}`;
}

/** Equal for two spellings of one signature, as far as text can tell. */
export function signatureKey(declared: Declared): string {
  return (declared.signatureKey ??= makeKey(declared));
}

/** The key leaves qualifiers out, as one spelling may. But `A::Reader` is not `B::Reader`. */
export function sameSignature(a: Declared, b: Declared): boolean {
  const ownerIn = (parameter = ""): string | undefined =>
    /([A-Z]\w*)(?:<.*>)?::\w+[&*=]*$/.exec(parameter)?.[1];
  return (
    signatureKey(a) === signatureKey(b) &&
    parametersOf(a).every((parameter, index) => {
      const [own, other] = [ownerIn(parameter), ownerIn(parametersOf(b)[index])];
      return !own || !other || own === other;
    })
  );
}

function makeKey(declared: Declared): string {
  const { parameters = [], templateParameters, specialization = "" } = declared.detail;
  const types = parameters.map((parameter) => {
    const type = withoutDefault(parameter).replace(/\[\]$/, "*").replace(/\w*::/g, "");
    // A `const` on the parameter itself is no part of the function's type.
    return /[*&]/.test(type) ? type : type.replace(/^const /, "");
  });
  const isSpecialization = templateParameters?.length === 0;
  return `${isSpecialization ? "<>" : ""}${specialization}(${types.join()})${declared.has(Trait.Const) ? "const" : ""}${declared.has(Trait.OnRvalue) ? "&&" : ""}`;
}

/** Whether two declarations could be of one function if their types were typedefs of each other. */
export function sameShape(a: Declared, b: Declared): boolean {
  return (
    parametersOf(a).length === parametersOf(b).length && a.has(Trait.Const) === b.has(Trait.Const)
  );
}
