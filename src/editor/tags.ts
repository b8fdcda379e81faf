/** The answers to 'tagfunc'. The editor waits for them. */
import type { FindRequest } from "../project/api";
import { sourceOf } from "./cursor";
import type { Messenger } from "./messenger";
import type { LiveProject } from "./projects/live-project";
import type { TagEntry, TagQuestion } from "./protocol";
import { queryFor } from "./search/query";

/** Old versions of the editors also hand over regexes, with no flag that says so. */
const NAME = /^[\p{L}\p{N}_$:~]+$/u;

export async function findTags(
  project: LiveProject,
  question: TagQuestion,
  messenger: Messenger,
  signal: AbortSignal,
): Promise<TagEntry[]> {
  if (!NAME.test(question.pattern)) return [];
  await project.freshen(sourceOf(question.context));
  // Half an index may have only a namesake, and a jump cannot be taken back as a list can.
  if (!project.complete) await project.settled(signal);
  const request = requestFor(question);
  const hits = await project.untilFound(() => project.api.find(request, { signal }), signal);
  const { at } = request;
  const isFirstJump = at && question.isAtCursor && hits.length > 0;
  if (isFirstJump && (await project.api.describeName(at, { signal }))?.guess) {
    messenger.warn(
      hits.length > 1 ? `A guess, of ${hits.length}. :tselect lists them.` : "A guess.",
    );
  }
  return hits.map((hit) => ({
    name: question.pattern,
    filename: project.absolute(hit.file),
    cmd: `/\\%${hit.line}l\\%${hit.column}c/`,
    // A tag's fields may hold no tab.
    text: `${hit.inactive ? "[inactive] " : ""}${hit.text.replace(/\p{Cc}+/gu, " ")}`,
    ...(at && { user_data: `${at.line}:${at.column}` }),
  }));
}

function requestFor({ pattern, isAtCursor, earlier, context }: TagQuestion): FindRequest {
  const kind = "definition";
  const at = isAtCursor ? queryFor({ type: "find", kind, pattern: "" }, context).at : earlier;
  return { kind, pattern, at };
}
