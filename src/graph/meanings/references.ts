import type { Type } from "../names/type";
import { Fit } from "./conversions";

/**
 * What a parameter that is a reference asks of its argument, beyond the type: `T&&` takes no
 * variable; `T&` takes only one that may be changed; `const T&` takes all, but less gladly.
 */
export function fitOfReference(
  fit: Fit | undefined,
  parameter: Type,
  argument: Type,
): Fit | undefined {
  const isConverted = fit !== undefined && fit <= Fit.UserConversion;
  const category = isConverted ? "" : argument.reference;
  const isKnown = category !== "?" && (category !== "" || argument.kind !== "unknown");
  if (parameter.reference === "&&") {
    const isVariable = category === "&" && (fit === Fit.Exact || argument.kind === "class");
    return isVariable || (argument.isConst && fit === Fit.Exact) ? Fit.None : fit;
  }
  if (parameter.reference !== "&") return fit;
  if (parameter.isConst) {
    return isKnown && fit === Fit.Exact && !argument.isConst ? Fit.Qualified : fit;
  }
  return (isKnown && category !== "&") || argument.isConst ? Fit.None : fit;
}
