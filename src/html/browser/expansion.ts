/** A macro's expansion, which comes as one line. */
import { element } from "./dom";

const TOKENS = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[;{}()]|[^;{}()"']+|./g;

export function expansionView(text: string): HTMLElement {
  return element(
    "section",
    {},
    element("h2", {}, text ? "Expands here to" : "Expands here to nothing"),
    text && element("pre", { className: "ct-expansion" }, laidOut(text)),
  );
}

/** A line for each statement, indented by its braces. */
function laidOut(text: string): string {
  const lines: string[] = [];
  const open: string[] = [];
  let isEnded = true;
  for (const spaced of text.match(TOKENS)!) {
    const token = /^["']/.test(spaced)
      ? spaced
      : spaced.replace(/(->|\.) /g, "$1").replace(/, ?/g, ", ");
    if (token === "}" || token === ")") open.pop();
    if (token.trim() === "" && isEnded) continue;
    if (isEnded || token === "}") {
      lines.push("  ".repeat(open.filter((each) => each === "{").length) + token.trimStart());
    } else lines[lines.length - 1] += lines.at(-1)!.endsWith("(") ? token.trimStart() : token;
    if (token === "{" || token === "(") open.push(token);
    isEnded = token === "{" || (token === ";" && open.at(-1) !== "(");
  }
  return lines.map((line) => line.trimEnd()).join("\n");
}
