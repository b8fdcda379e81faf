/**
 * The one API that every front end calls. Requests and answers are plain data, so the same calls
 * work in the process that owns the index and over a socket.
 *
 * Paths in answers are relative to the root, or absolute outside it. Paths in requests are absolute
 * or relative to the root. Lines and columns count from 1, columns in UTF-8 bytes.
 */
import type {
  Annotations,
  CallChains,
  CallGraph,
  Direction,
  EdgeFilter,
  Hit,
  Place,
  QueryKind,
  SymbolInfo,
  Tag,
  TreeRow,
} from "../graph/answers";
import type { SkippedFile, SourceOrigin, SourceSettings } from "../sources/model";

export type * from "../graph/answers";

export interface ProjectLocation {
  /** Absolute, as the user reached it. */
  root: string;
  /** The absolute path of the index's folder. */
  index: string;
}

export interface UpdateRequest {
  /**
   * Changes to the remembered settings. Naming one of `database`, `buildLog`, `nameFile` and
   * `paths` forgets the other three; an empty `paths` goes back to finding the sources by itself.
   */
  settings?: SourceSettings;
  /** Look only at these files, as after a save. With no finished index, everything is looked at. */
  only?: string[];
  /** Files open in an editor: they join the index, and their neighbours are parsed first. */
  opened?: string[];
  rebuild?: boolean;
  jobs?: number;
}

export interface UpdateReport {
  files: number;
  parsed: number;
  removed: number;
  skipped: SkippedFile[];
  notes: string[];
}

export interface Progress {
  done: number;
  /** Grows as includes are followed. */
  total: number;
}

export interface Status extends ProjectLocation {
  /** `empty`: never built. `partial`: a first build is running, or was cut short. */
  state: "empty" | "partial" | "ready";
  origin: SourceOrigin | null;
  settings: SourceSettings;
  files: number;
  definitions: number;
  references: number;
  /** The index's size on disk. */
  bytes: number;
  /** The id of the process that owns the index. */
  owner: number;
  skipped: SkippedFile[];
  notes: string[];
}

export interface LookupRequest {
  /** `name`, `Class::name` or `name@FILE:LINE`; for `of: "file"`, a path or the end of one. */
  target: string;
  of?: "symbol" | "file";
  /** Tried before the root for a relative FILE. */
  cwd?: string;
}

export interface LookupAnswer {
  symbols: SymbolInfo[];
  /** The nearest names, if nothing matched. */
  suggestions: string[];
}

export interface TreeRequest extends EdgeFilter {
  /** A `SymbolInfo.id`, or the id of any row. */
  root: string;
  direction: Direction;
  /** Levels below the root; 0 is no limit. */
  depth: number;
  /** The ids of the rows above the root, when a branch is loaded into a larger tree. */
  ancestors?: string[];
  /** At most this many children for each row; see `TreeRow.remaining`. */
  pageSize?: number;
  /** Skip this many of the root's children. */
  offset?: number;
  /** Stop opening further branches once the tree has this many rows; they get `more`. */
  rowBudget?: number;
  /**
   * In a callee tree, give each call through a pointer one row of kind `slot`, marked `more`.
   * Without it the possible targets are the caller's own children, each with `through`.
   */
  foldPointers?: boolean;
}

export interface PathRequest extends EdgeFilter {
  from: string[];
  to: string[];
  /** The most chains to return. */
  limit?: number;
}

export interface FindRequest {
  kind: QueryKind;
  /**
   * For the symbol queries a name, a qualified name, or a POSIX extended regular expression that
   * must match a whole name. A literal for `text`; an unanchored expression for the others.
   */
  pattern: string;
  ignoreCase?: boolean;
  /** Where the pattern was picked up. The query is then about the very symbol that stands there. */
  at?: Place;
}

export interface CallOptions {
  signal?: AbortSignal;
}

/** The calls. Each rejects with a `UserError` for a fault that the user can mend. */
export interface ProjectCalls {
  /** Builds or refreshes the index. Queries never do, and are answered while it runs. */
  update(request: UpdateRequest, options?: CallOptions): Promise<UpdateReport>;
  status(request: object, options?: CallOptions): Promise<Status>;
  lookup(request: LookupRequest, options?: CallOptions): Promise<LookupAnswer>;
  /** The functions that the name at a place means; on no function's name, the one around it. */
  functionsAt(request: Place, options?: CallOptions): Promise<SymbolInfo[]>;
  /** Rows in the order shown, the root first. No rows if the root is no longer in the index. */
  tree(request: TreeRequest, options?: CallOptions): Promise<TreeRow[]>;
  /** The shortest call chains from any id of `from` to any of `to`. */
  path(request: PathRequest, options?: CallOptions): Promise<CallChains>;
  /** cscope's queries. Hits are sorted by path and line; active definitions come first. */
  find(request: FindRequest, options?: CallOptions): Promise<Hit[]>;
  /** Sorted names of functions and function-like macros, qualified if the prefix is. */
  complete(request: { prefix: string; limit: number }, options?: CallOptions): Promise<string[]>;
  /** The indexed files, sorted. */
  files(request: object, options?: CallOptions): Promise<string[]>;
  /** The calls made in some files, or in all. */
  graph(request: { files?: string[] } & EdgeFilter, options?: CallOptions): Promise<CallGraph>;
  /** The definitions in some files. */
  tags(request: { files: string[] }, options?: CallOptions): Promise<Tag[]>;
  /** All that is known about each name in one file. */
  annotate(request: { file: string }, options?: CallOptions): Promise<Annotations>;
}

export type ProjectEvent =
  /** Any process's update has parsed more files. */
  | ({ type: "progress" } & Progress)
  /** Queries now see other data. `complete` is false while a first build goes on. */
  | { type: "changed"; complete: boolean }
  /** An update has ended, well or not. */
  | { type: "idle" };

export interface Project extends ProjectCalls {
  readonly location: ProjectLocation;
  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: ProjectEvent) => void): () => void;
  /** Stops running work, keeps what is done, and lets another process take the index over. */
  close(): Promise<void>;
}
