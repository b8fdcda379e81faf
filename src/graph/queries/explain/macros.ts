/** The definitions that the use of a macro may see, and what they make of it. */
import { lastAtOrBefore } from "../../../base/sorted";
import { spliceText } from "../../../syntax/macros/uses";
import { Lexer } from "../../../syntax/tokens/lexer";
import type { Remark } from "../../answers";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";
import type { Choice } from "../../macros/macro-table";
import { UseExpander } from "../../macros/use-expander";
import { conditionsAt } from "./wording";

const STANDINGS: Record<Choice["standing"], string> = {
  certain: "in force",
  possible: "may be in force, as #if decides",
  guess: "may be in force, if its header is the one that is included",
  inactive: "turned off",
};

export function explainMacro(graph: Graph, use: Use): Remark[] {
  const definitions = graph.meanings
    .macroChoicesAt(use)
    .map(({ macro, standing, isBorrowed }): Remark => {
      const { declared, name, isFunctionLike } = macro;
      const text = macro.text
        .replace(/\\\r?\n/g, " ")
        .replace(/\s+/g, " ")
        .trim();
      const source = !declared
        ? ", by a -D flag"
        : isBorrowed
          ? ", through a file that includes this one"
          : "";
      return {
        text: `#define ${name}${isFunctionLike ? "" : " "}${text}`.trim(),
        place: declared?.file.place(declared.nameOffset),
        details: [
          { text: STANDINGS[standing] + source },
          ...(declared ? conditionsAt(graph, declared.file, declared.nameOffset) : []),
        ],
      };
    });
  if (definitions.length === 0) return [];
  return [...definitions, ...expansionsOf(graph, use).map((text) => ({ text }))];
}

/** One for each variant. It reads the real text, where no use has been blanked. */
function expansionsOf(graph: Graph, { file, offset }: Use): string[] {
  const { texts, macros } = graph;
  const { record } = file;
  if (!texts.indexed(file)) return [];
  const inside = file.macroAt(offset);
  const [start, end] = inside
    ? [inside.codeStart, inside.end].map((each) => record.places.toReal(each))
    : [0, record.size];
  const lexer = new Lexer(end - start);
  lexer.read(texts.current(file), start, end);
  lexer.setLanguage(file.language);
  const real = record.places.toReal(offset);
  const token = lastAtOrBefore(lexer.code.start, lexer.code.count, real);
  if (lexer.code.start[token] !== real) return [];

  const expander = new UseExpander(graph, lexer, () =>
    macros.placeAt(file, offset, inside !== undefined),
  );
  const found: string[] = [];
  for (let variant = 0; ; variant++) {
    const expanded = expander.expand(token, variant);
    if (expanded === "limit") return [...found, "its expansion is past the limit, and is not read"];
    if (!expanded) return found;
    found.push(
      `${variant === 0 ? "expands to" : "or to"}: ${spliceText(expanded.tokens).text || "nothing"}`,
    );
    if (!expanded.hasNextVariant) return found;
  }
}
