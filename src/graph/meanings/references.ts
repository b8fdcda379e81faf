/** What a parameter that is a reference asks of its argument, beyond the type. */
import type { Expression } from "../../syntax/code/expression";
import type { Type } from "../names/type";
import { Fit } from "./conversions";

/** `written` is a literal, a cast or a sum; `either` is what might be a variable or a temporary. */
type Category = "variable" | "moved" | "converted" | "written" | "either";

/** `T&&` takes no variable; `T&` takes only one that may be changed; `const T&` takes all. */
export function fitOfReference(
  fit: Fit | undefined,
  parameter: string,
  argument: Expression,
  type: Type,
): Fit | undefined {
  if (!parameter.endsWith("&")) return fit;
  const category = categoryOf(argument, fit);
  if (parameter.endsWith("&&")) {
    return category === "variable" && fit !== undefined ? Fit.None : fit;
  }
  if (parameter.startsWith("const ")) {
    return category === "moved" && fit === Fit.Exact ? Fit.Qualified : fit;
  }
  return category === "moved" || category === "converted" || type.isConst ? Fit.None : fit;
}

function categoryOf(argument: Expression, fit: Fit | undefined): Category {
  const { kind } = argument;
  if (kind === "typed" || kind === "arithmetic") return "written";
  if (kind === "call" && argument.callee.kind === "name" && /\bmove$/.test(argument.callee.text)) {
    return "moved";
  }
  if (fit !== undefined && fit <= Fit.UserConversion) return "converted";
  return kind === "call" || kind === "unknown" || kind === "either" ? "either" : "variable";
}
