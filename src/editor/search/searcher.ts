import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../base/user-error";
import type { Hit, Place, QueryKind } from "../../project/api";
import { sourceOf } from "../cursor";
import { counted, type Messenger } from "../messenger";
import type { LiveProject } from "../projects/live-project";
import type { Context, Emit, ListItem, Origin } from "../protocol";
import { Work } from "../work";
import type { Query } from "./query";
import type { Quickfix } from "./quickfix";

/** No one chooses from more, and a picker takes them in all at once. */
const MAX_CHOICES = 500;
const MAX_TEXT_LENGTH = 500;

const SOUGHT: Record<QueryKind, string> = {
  symbol: "uses of",
  definition: "definitions of",
  callees: "calls in",
  callers: "calls of",
  text: "lines with",
  egrep: "lines that match",
  file: "files that match",
  includers: "includes of",
  assignments: "assignments to",
};

export interface Search {
  project: LiveProject;
  query: Query;
  context: Context;
  /** Offer several hits in a picker, not in the quickfix list. */
  select: boolean;
  orTags?: true;
}

/** Runs cscope's queries, one at a time: one hit jumps, and several are listed. */
export class Searcher {
  private readonly work = new Work();

  constructor(
    private readonly emit: Emit,
    private readonly messenger: Messenger,
    private readonly quickfix: Quickfix,
  ) {}

  async run(search: Search): Promise<void> {
    this.cancel();
    const { signal } = this.work;
    const { project, query, context } = search;
    const { label, ...request } = query;
    const origin = { window: context.window, name: label };
    const sought = `${SOUGHT[query.kind]} ${label}`;

    let [revision, complete] = [project.revision, project.complete];
    const ask = (): Promise<Hit[]> => {
      [revision, complete] = [project.revision, project.complete];
      return project.api.find(request, { signal });
    };
    const found = project.freshen(sourceOf(context)).then(() => project.untilFound(ask, signal));
    const hits = await this.work.track(this.messenger.during(found));
    signal.throwIfAborted();

    if (hits.length === 0) {
      const otherwise = `No ${sought}${complete ? "" : " in the incomplete index"}.`;
      if (!search.orTags) throw new UserError(otherwise);
      return this.emit({ type: "tag", origin, otherwise });
    }
    const title = sought[0].toUpperCase() + sought.slice(1);
    if (complete && this.offer(search, hits, title, origin)) return;

    const listed = hits.map((hit) => itemOf(hit, project));
    const list = this.quickfix.fill(complete ? title : `${title} [incomplete]`, listed, origin);
    if (!complete) {
      this.messenger.warn(`${counted(hits.length, "hit")} so far: the index is incomplete.`);
    }

    // The list is brought up to date once, when the updates that this query caused are over.
    const wasComplete = complete;
    await project.settled(signal);
    if (project.revision === revision || !project.complete) return;
    const items = (await ask()).map((hit) => itemOf(hit, project));
    if (!wasComplete || !isDeepStrictEqual(items, listed)) this.quickfix.refill(list, title, items);
  }

  /** Says whether there was anything to stop. */
  cancel(): boolean {
    return this.work.cancel();
  }

  /** Jumps or opens the picker, if the hits are few enough for that. */
  private offer({ project, select }: Search, hits: Hit[], title: string, origin: Origin): boolean {
    const placeOf = ({ file, line, column }: Hit): Place => {
      return { file: project.absolute(file), line, column };
    };
    if (hits.length === 1) {
      this.emit({ type: "jump", place: placeOf(hits[0]), origin });
      if (hits[0].edge === "guess") this.messenger.warn("The only hit is a guess.");
      return true;
    }
    if (!select || hits.length > MAX_CHOICES) return false;
    const choices = hits.map((hit) => ({
      label: `${hit.file}:${hit.line}: ${textOf(hit)}`,
      place: placeOf(hit),
    }));
    this.emit({ type: "choose", title, choices, origin });
    return true;
  }
}

function itemOf(hit: Hit, project: LiveProject): ListItem {
  return {
    filename: project.absolute(hit.file),
    lnum: hit.line,
    col: hit.column,
    text: textOf(hit),
  };
}

/** `<<scope>> text` is what Vim's `:cscope` lists. */
function textOf({ scope, edge, inactive, text }: Hit): string {
  const parts = [scope && `<<${scope}>>`, edge && `[${edge}]`, inactive && "[inactive]"];
  const line = text.trim().slice(0, MAX_TEXT_LENGTH).replaceAll("\0", " ");
  return [...parts, line].filter(Boolean).join(" ");
}
