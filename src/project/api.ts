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
  ExplainRequest,
  FindRequest,
  GraphRequest,
  Hit,
  LookupAnswer,
  LookupRequest,
  OnPart,
  PathRequest,
  Place,
  Remark,
  RootKind,
  SymbolInfo,
  Tag,
  TreeRequest,
  TreeRow,
} from "../graph/answers";
import type {
  DestinationRequest,
  FoundSymbol,
  NameDescription,
  NameOccurrence,
  OccurrenceRequest,
  OutlineEntry,
  SymbolSearch,
} from "../graph/navigation";
import type { MissingIncludes, SkippedFile, SourceOrigin, SourceSettings } from "../sources/model";

export type * from "../graph/answers";
export type * from "../graph/navigation";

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
  /** Leave no file `waiting`, however many a changed macro has touched. */
  thorough?: boolean;
  jobs?: number;
}

export interface UpdateReport {
  files: number;
  parsed: number;
  removed: number;
  /** Files whose macros must be expanded again. The index's owner does that in the background. */
  waiting: number;
  skipped: SkippedFile[];
  notes: string[];
}

export interface ResolveRequest {
  /** On all cores but one, and after all that a query needs. */
  background?: boolean;
  jobs?: number;
}

export interface Progress {
  done: number;
  /** Grows as includes are followed. */
  total: number;
}

/** `empty`: never built. `partial`: a first build is running, or was cut short. */
export type IndexState = "empty" | "partial" | "ready";

export interface Overview {
  state: IndexState;
  files: number;
  /** The file that was asked about is indexed as it now is on the disk. */
  isCurrent: boolean;
}

/** The files that are not Unicode, and were taken to be in one encoding. */
export interface GuessedEncoding {
  encoding: string;
  files: number;
  first: string;
}

export interface Status extends ProjectLocation {
  state: IndexState;
  origin: SourceOrigin | null;
  settings: SourceSettings;
  files: number;
  definitions: number;
  references: number;
  /** How many files have their part of the graph up to date. */
  resolved: { files: number; of: number };
  /** The index's size on disk. */
  bytes: number;
  /** The id of the process that owns the index. */
  owner: number;
  missingIncludes: MissingIncludes;
  guessedEncodings: GuessedEncoding[];
  skipped: SkippedFile[];
  notes: string[];
}

/** A modified buffer. Its file need not exist yet. */
export interface UnsavedText {
  file: string;
  text: string;
}

/**
 * Any query's request may have this too. It is then answered as if these texts had been saved, and
 * its places count in them. Nothing of them is stored, or shows in the answer to another request.
 * Send all of them each time: only one that has changed is read again. `withUnsaved`, in
 * with-unsaved.ts, wraps a project so that every query does.
 */
export interface Unsaved {
  unsaved?: UnsavedText[];
}

export interface CallOptions {
  signal?: AbortSignal;
  /**
   * A tree whose root has very many children is then grown a few of those at a time, and all
   * parts but the last are handed over here. A part may come twice. The answer is the whole tree.
   */
  onPart?: OnPart;
}

/** The calls. Each rejects with a `UserError` for a fault that the user can mend. */
export interface ProjectCalls {
  /** Builds or refreshes the index. Queries never do, and are answered while it runs. */
  update(request: UpdateRequest, options?: CallOptions): Promise<UpdateReport>;
  /** Resolves every file that is not yet, into the stored graph. An abort keeps what is done. */
  resolve(request: ResolveRequest, options?: CallOptions): Promise<void>;
  /** Unlike `status`, it takes no longer in a large project. `file` is absolute. */
  overview(request: { file?: string }, options?: CallOptions): Promise<Overview>;
  status(request: object, options?: CallOptions): Promise<Status>;
  lookup(request: LookupRequest, options?: CallOptions): Promise<LookupAnswer>;
  /** The functions that the name at a place means; on no function's name, the one around it. With `of`, the roots of that kind. */
  functionsAt(request: Place & { of?: RootKind }, options?: CallOptions): Promise<SymbolInfo[]>;
  /** Rows in the order shown, the root first. No rows if the root is no longer in the index. */
  tree(request: TreeRequest, options?: CallOptions): Promise<TreeRow[]>;
  /** The shortest call chains from any id of `from` to any of `to`. */
  path(request: PathRequest, options?: CallOptions): Promise<CallChains>;
  /** cscope's queries. Hits are sorted by path and line; active definitions come first. */
  find(request: FindRequest, options?: CallOptions): Promise<Hit[]>;
  /** Sorted names of functions and function-like macros, qualified if the prefix is. */
  complete(request: { prefix: string; limit: number }, options?: CallOptions): Promise<string[]>;
  /** The symbols whose names fit best, the best first. */
  symbols(request: SymbolSearch, options?: CallOptions): Promise<FoundSymbol[]>;
  /** Where "go to" leads from the name or the `#include` at a place. */
  destinations(request: DestinationRequest, options?: CallOptions): Promise<Place[]>;
  describeName(request: Place, options?: CallOptions): Promise<NameDescription | null>;
  /** Of the very symbol at a place, sorted. */
  occurrences(request: OccurrenceRequest, options?: CallOptions): Promise<NameOccurrence[]>;
  /** In the file's order. Empty for a file that is not indexed. */
  outline(request: { file: string }, options?: CallOptions): Promise<OutlineEntry[]>;
  /** The indexed files, sorted. */
  files(request: object, options?: CallOptions): Promise<string[]>;
  /** The few files whose change means that an update is due, such as the database and git's HEAD. */
  landmarks(request: object, options?: CallOptions): Promise<string[]>;
  /** The calls made in some files, or in all. */
  graph(request: GraphRequest, options?: CallOptions): Promise<CallGraph>;
  /** The definitions in some files. */
  tags(request: { files: string[] }, options?: CallOptions): Promise<Tag[]>;
  /** All that is known about each name in one file. */
  annotate(request: { file: string }, options?: CallOptions): Promise<Annotations>;
  /** Why the name at a place means what it does. Nothing, if no name is there. */
  explain(request: ExplainRequest, options?: CallOptions): Promise<Remark[]>;
}

export type ProjectEvent =
  /** Any process's update has parsed more files. */
  | ({ type: "progress" } & Progress)
  /** More files are resolved. A query or `resolve` is waiting for them if `isAwaited`. */
  | ({ type: "resolving"; isAwaited: boolean } & Progress)
  /** Queries now see other data. `complete` is false while a first build goes on. */
  | { type: "changed"; complete: boolean }
  /** A query has left something out, through a bug of ours. */
  | { type: "warning"; message: string }
  /** An update has ended, well or not. */
  | { type: "idle" };

export interface Project extends ProjectCalls {
  readonly location: ProjectLocation;
  /** Returns the function that unsubscribes. */
  subscribe(listener: (event: ProjectEvent) => void): () => void;
  /** Stops running work, keeps what is done, and lets another process take the index over. */
  close(): Promise<void>;
}
