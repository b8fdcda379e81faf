/** What a tree is about, as plain data: enough to load it again, in this process or another. */
import { UserError } from "../../base/user-error";
import { nounOf, ROOT_NOUNS, TREES } from "../../graph/directions";
import type {
  Direction,
  EdgeFilter,
  LookupAnswer,
  ProjectLocation,
  SymbolInfo,
} from "../../project/api";
import { rootsAtCursor } from "../cursor";
import type { LiveProject } from "../projects/live-project";
import type { Cursor } from "../protocol";
import { UnknownName } from "../unknown-name";

/** The functions or files at a tree's root. */
export type Subject =
  | { by: "cursor"; cursor: Cursor }
  | { by: "name"; target: string; cwd: string }
  | { by: "id"; ids: string[]; label: string };

export interface View {
  location: ProjectLocation;
  direction: Direction;
  subject: Subject;
  /** If set, the tree holds only the shortest chains from the subject to this. */
  goal?: Subject;
  filter: EdgeFilter;
  depth: number;
  pageSize: number;
  /** The branches and pages that the user loaded: by a node's key, how many children it has. */
  loaded: Record<string, number>;
}

type Identified = Extract<Subject, { by: "id" }>;

export function isAboutFiles(direction: Direction): boolean {
  return TREES[direction].of === "file";
}

export function subjectOf(symbols: SymbolInfo[]): Identified {
  const names = new Set(symbols.map((symbol) => symbol.qualified));
  const label = names.size === 1 ? symbols[0].qualified : symbols[0].name;
  return { by: "id", ids: symbols.map((symbol) => symbol.id), label };
}

/** Waits for a running update before it says that there is no such thing. */
export async function identify(
  project: LiveProject,
  subject: Subject,
  direction: Direction,
  signal: AbortSignal,
): Promise<Identified> {
  if (subject.by === "id") return subject;
  const { of } = TREES[direction];
  let answer: LookupAnswer | undefined;
  const symbols = await project.untilFound(async () => {
    if (subject.by === "cursor") return rootsAtCursor(project.api, subject.cursor, of, signal);
    const { target, cwd } = subject;
    answer = await project.api.lookup({ target, cwd, of }, { signal });
    return answer.symbols;
  }, signal);
  if (symbols.length > 0) return subjectOf(symbols);

  if (subject.by === "cursor") {
    if (of !== "symbol") throw new UserError(`The cursor is on no ${ROOT_NOUNS[of]}.`);
    const [data] = await rootsAtCursor(project.api, subject.cursor, "data", signal).catch(() => []);
    throw data
      ? noFunction(data.name)
      : new UserError("The cursor is not on or in a function. Try :CallTree callers NAME");
  }
  if (answer?.isData) throw noFunction(subject.target);
  throw new UnknownName(ROOT_NOUNS[of], subject.target, answer?.suggestions ?? []);
}

function noFunction(name: string): UserError {
  return new UserError(`"${name}" is no function. Try :CallTree users`);
}

export function titleOf({ direction, subject, goal, filter }: View): string {
  const what = goal ? `Path ${labelOf(subject)} -> ${labelOf(goal)}` : undefined;
  const hidden = filter.hideIds?.length ?? 0;
  const filters = [
    ...(filter.writes ? ["only writes"] : []),
    ...(filter.edges ? [`only ${filter.edges.join(", ")}`] : []),
    ...(filter.hide?.length ? [`without ${filter.hide.join(", ")}`] : []),
    ...(hidden > 0 ? [`${hidden} hidden`] : []),
  ];
  const noun = nounOf(direction);
  const heading = what ?? `${noun[0].toUpperCase()}${noun.slice(1)} of ${labelOf(subject)}`;
  return filters.length > 0 ? `${heading} (${filters.join("; ")})` : heading;
}

function labelOf(subject: Subject): string {
  if (subject.by === "cursor") return "the function under the cursor";
  return subject.by === "id" ? subject.label : subject.target;
}
