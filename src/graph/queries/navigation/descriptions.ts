/** What to show of a name when the user rests on it. */
import { DeclarationKind as Kind } from "../../../syntax/facts";
import type { Place } from "../../answers";
import type { Declared } from "../../files/declared";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";
import type { Entity } from "../../names/entity";
import type { MeaningDescription, NameDescription } from "../../navigation";
import { describe, shownDeclaration } from "../../symbols/describe";
import { pointedAt } from "./pointed";

const MAX_MEANINGS = 3;
const MAX_LINES = { heading: 12, comment: 40 };
const MAX_BYTES = 4000;
/** Prototypes whose comments are tried, if the definition has none. */
const MAX_PROTOTYPES = 3;

export function describeName(graph: Graph, place: Place): NameDescription | null {
  const pointed = pointedAt(graph, place);
  if (!pointed) return null;
  const { use, isLocal, entities, guess } = pointed;
  const meanings = isLocal
    ? describeLocal(graph, use)
    : entities.slice(0, MAX_MEANINGS).map((entity) => describeEntity(graph, entity));
  const omitted = Math.max(0, entities.length - MAX_MEANINGS);
  return meanings.length > 0 ? { guess, meanings, omitted } : null;
}

function describeLocal({ bodies, expressions, texts }: Graph, use: Use): MeaningDescription[] {
  const located = bodies.locate(use);
  const variable = located?.body.code.localAt(located.token);
  if (!variable) return [];
  const place = use.file.place(located!.body.useAt(variable.token).offset);
  let [text] = texts.lines(use.file, [place.line]);
  if (/\b(__)?auto/.test(variable.type)) {
    const type = expressions.of(
      { kind: "local", variable, token: variable.token },
      use.file.viewpoint(use.offset),
    );
    const name = type.entity?.qualified ?? type.name;
    if (type.kind !== "unknown") text = `// ${name}${"*".repeat(type.pointers)}\n${text}`;
  }
  return [{ qualified: use.name, kind: "local", place, text }];
}

function describeEntity(graph: Graph, entity: Entity): MeaningDescription {
  const { qualified, kind, inactive } = describe(graph, entity);
  const shown = shownDeclaration(graph, entity);
  if (!shown) return { qualified, kind, text: "" };
  let comment = commentOn(graph, shown);
  if (comment === "") {
    const others = graph.symbols.declarationsOf(entity).filter((each) => each !== shown);
    const comments = others.slice(0, MAX_PROTOTYPES).map((each) => commentOn(graph, each));
    comment = comments.find(Boolean) ?? "";
  }
  const text = [comment, headingOf(graph, shown)].filter(Boolean).join("\n");
  return { qualified, kind, place: shown.file.place(shown.nameOffset), inactive, text };
}

/** Up to the brace that opens its body or its values. A macro is shown whole. */
function headingOf({ texts }: Graph, { file, kind, start, codeStart, end }: Declared): string {
  const text = texts.indexed(file);
  if (!text) return "";
  const brace = kind === Kind.Macro ? -1 : text.subarray(codeStart, end).indexOf("{");
  const stop = Math.min(brace < 0 ? end : codeStart + brace, start + MAX_BYTES);
  const margin = start - text.lastIndexOf("\n", Math.max(0, start - 1)) - 1;
  const lines = text
    .toString("utf8", start, stop)
    .replace(/\s*=?\s*$/, "")
    .split(/\r?\n/);
  const indent = new RegExp(`^[ \\t]{0,${Math.max(0, margin)}}`);
  return clipped(
    lines.map((line) => line.replace(indent, "")),
    MAX_LINES.heading,
  );
}

/** The comment that ends on the line above it, or else one after it on its own line. */
function commentOn({ texts }: Graph, { file, start, end }: Declared): string {
  const text = texts.current(file);
  if (text.length !== file.record.size) return "";
  const [from, to] = [start, end].map((offset) => file.places.toReal(offset));
  const before = text.toString("utf8", Math.max(0, from - MAX_BYTES), from).split(/\r?\n/);
  // What stands before it on its line may be a declaration, whose comment that would be.
  const above = /[;{},]/.test(before.pop()!) ? [] : commentEnding(before);
  if (above.length > 0) return clipped(above, MAX_LINES.comment);
  const after = text.toString("utf8", to, to + MAX_BYTES);
  return /^[ \t;,]*(\/\/.*|\/\*.*\*\/)/.exec(after)?.[1] ?? "";
}

function commentEnding(lines: string[]): string[] {
  const isBlock = lines.at(-1)?.trimEnd().endsWith("*/");
  const first = isBlock
    ? lines.findLastIndex((line) => line.includes("/*"))
    : lines.findLastIndex((line) => !line.trimStart().startsWith("//")) + 1;
  const margin = /^\s*(?=\/[*/])/.exec(lines[first] ?? "")?.[0];
  if (margin === undefined) return [];
  return lines
    .slice(first)
    .map((line) => (line.startsWith(margin) ? line.slice(margin.length) : line));
}

function clipped(lines: string[], most: number): string {
  return (lines.length > most ? [...lines.slice(0, most - 2), "...", lines.at(-1)] : lines).join(
    "\n",
  );
}
