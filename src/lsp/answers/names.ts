/** The requests about the name at a position. */
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type Hover,
  type Location,
  type MarkupKind,
} from "vscode-languageserver";
import type { DestinationRequest, MeaningDescription, Place } from "../../project/api";
import type { Query } from "../projects";

const HIGHLIGHTS = {
  declaration: DocumentHighlightKind.Text,
  read: DocumentHighlightKind.Read,
  write: DocumentHighlightKind.Write,
};

export async function goTo(
  { api, options, places }: Query,
  request: DestinationRequest,
): Promise<Location[]> {
  return places.each(await api.destinations(request, options), (each) => places.locationOf(each));
}

export async function references(
  { api, options, places }: Query,
  place: Place,
  withDeclarations: boolean,
): Promise<Location[]> {
  const all = await api.occurrences(place, options);
  const wanted = all.filter(({ role }) => withDeclarations || role !== "declaration");
  return places.each(wanted, (each) => places.locationOf(each));
}

export async function highlights(
  { api, options, places }: Query,
  place: Place,
): Promise<DocumentHighlight[]> {
  const found = await api.occurrences({ ...place, inFile: true }, options);
  return places.each(found, (each) => ({
    range: places.rangeOf(each),
    kind: HIGHLIGHTS[each.role],
  }));
}

export async function hover(
  { api, options }: Query,
  place: Place,
  kind: MarkupKind,
): Promise<Hover | null> {
  const description = await api.describeName(place, options);
  if (!description) return null;
  const { guess, meanings, omitted } = description;
  const paragraphs = [
    ...(guess ? ["A guess. The name may mean:"] : []),
    ...meanings.map((meaning) => paragraphOf(meaning, kind)),
    ...(omitted > 0 ? [`And ${omitted} more.`] : []),
  ];
  return { contents: { kind, value: paragraphs.join("\n\n") } };
}

function paragraphOf(
  { kind, qualified, place, inactive, text }: MeaningDescription,
  markup: MarkupKind,
): string {
  const isMarkdown = markup === "markdown";
  const code = (words: string): string =>
    isMarkdown ? fenced(words.replace(/\s+/g, " "), 1) : words;
  const where = place ? `, ${code(`${place.file}:${place.line}`)}` : "";
  const undeclared = place || kind === "namespace" ? "" : ", not declared in this project";
  const title = `${kind} ${code(qualified)}${where}${undeclared}${inactive ? ", inactive" : ""}`;
  if (text === "") return title;
  return `${title}\n${isMarkdown ? fenced(`cpp\n${text}\n`, 3) : text}`;
}

/** With more backticks than the text has in a row, so that a stranger's source stays text. */
function fenced(text: string, least: number): string {
  const longest = Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length));
  const fence = "`".repeat(Math.max(least, longest + 1));
  const gap = least === 1 && longest > 0 ? " " : "";
  return fence + gap + text + gap + fence;
}
