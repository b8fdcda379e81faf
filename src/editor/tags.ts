/** The answers to 'tagfunc'. The editor waits for them. */
import type { FindRequest } from "../project/api";
import { sourceOf } from "./cursor";
import type { LiveProject } from "./projects/live-project";
import type { TagEntry, TagQuestion } from "./protocol";
import { queryFor } from "./search/query";

/** Old versions of the editors also hand over regexes, with no flag that says so. */
const NAME = /^[\p{L}\p{N}_$:~]+$/u;

export async function findTags(
  project: LiveProject,
  question: TagQuestion,
  signal: AbortSignal,
): Promise<TagEntry[]> {
  if (!NAME.test(question.pattern)) return [];
  await project.freshen(sourceOf(question.context));
  // Half an index may have only a namesake, and a jump cannot be taken back as a list can.
  if (!project.complete) await project.settled(signal);
  const request = requestFor(question);
  const hits = await project.untilFound(() => project.api.find(request, { signal }), signal);
  return hits.map((hit) => ({
    name: question.pattern,
    filename: project.absolute(hit.file),
    cmd: `/\\%${hit.line}l\\%${hit.column}c/`,
    // A tag's fields may hold no tab.
    text: `${hit.inactive ? "[inactive] " : ""}${hit.text.replace(/[\0-\x1f]+/g, " ")}`,
    user_data: JSON.stringify(request),
  }));
}

function requestFor({ pattern, isAtCursor, earlier, context }: TagQuestion): FindRequest {
  const kind = "definition";
  if (isAtCursor) {
    const { at } = queryFor({ type: "find", kind, pattern: "" }, context);
    return { kind, pattern, at };
  }
  const start = JSON.stringify({ kind, pattern }).slice(0, -1);
  return earlier.startsWith(start) ? (JSON.parse(earlier) as FindRequest) : { kind, pattern };
}
