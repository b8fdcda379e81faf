import { memo } from "../base/memo";
import { Pacer } from "../base/pacer";
import { Graph } from "../graph/graph";
import type { GraphReader } from "../graph/stored/graph-reader";
import type { Snapshot } from "../store/snapshot";
import type { CallOptions, Patience, Project, ProjectLocation, Unsaved, UnsavedText } from "./api";
import type { Survey } from "./indexing/survey";
import { OwnedIndex } from "./owned-index";
import { overviewOf, statusOf } from "./status";
import type { Drafts } from "./unsaved/drafts";

/** Opens the index in this process. Rejects with `IndexLockedError` if another has it. */
export async function openIndex(location: ProjectLocation): Promise<Project> {
  return new LocalProject(location, await OwnedIndex.open(location));
}

/** Answers the API from an index that this process owns. Each query's code is loaded at its first use. */
class LocalProject implements Project {
  private readonly graphs = new WeakMap<Snapshot, Graph>();
  private drafts: Drafts | undefined;

  constructor(
    readonly location: ProjectLocation,
    private readonly index: OwnedIndex,
  ) {}

  lookup: Project["lookup"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/lookup")).lookup(graph, request, pacer),
    );

  functionsAt: Project["functionsAt"] = (request, options) =>
    this.query(request, options, async (graph) =>
      (await import("../graph/queries/lookup")).functionsAt(graph, request),
    );

  complete: Project["complete"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/names")).complete(graph, request, pacer),
    );

  symbols: Project["symbols"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/symbol-search")).searchSymbols(graph, request, pacer),
    );

  destinations: Project["destinations"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/navigation/destinations")).destinations(
        graph,
        reader,
        request,
      ),
    );

  describeName: Project["describeName"] = (request, options) =>
    this.query(request, options, async (graph) =>
      (await import("../graph/queries/navigation/descriptions")).describeName(graph, request),
    );

  occurrences: Project["occurrences"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/navigation/occurrences")).occurrences(graph, request, pacer),
    );

  outline: Project["outline"] = (request, options) =>
    this.query(request, options, async (graph) =>
      (await import("../graph/queries/navigation/outline")).outline(graph, request.file),
    );

  tree: Project["tree"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/tree")).buildTree(graph, reader, request, options?.onPart),
    );

  path: Project["path"] = (request, options) =>
    this.queryGraph(request, options, async (_, reader) =>
      (await import("../graph/queries/path")).shortestChains(reader, request),
    );

  find: Project["find"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/find")).find(graph, request, pacer),
    );

  graph: Project["graph"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/call-graph")).callGraph(graph, reader, request),
    );

  tags: Project["tags"] = (request, options) =>
    this.query(request, options, async (graph, pacer) =>
      (await import("../graph/queries/tags")).tags(graph, request.files, pacer),
    );

  annotate: Project["annotate"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/annotate")).annotate(graph, reader, request.file),
    );

  explain: Project["explain"] = (request, options) =>
    this.queryGraph(request, options, async (graph, reader) =>
      (await import("../graph/queries/explain/explain")).explain(graph, request, reader),
    );

  files: Project["files"] = (request, options) =>
    this.query(request, options, async (graph) => graph.files.listing().map((file) => file.path));

  landmarks: Project["landmarks"] = (_, options) =>
    this.query({}, options, async ({ snapshot }) => {
      const survey = snapshot.survey<Survey>();
      return survey ? (await import("../sources/evidence")).watchedFiles(survey.evidence) : [];
    });

  overview: Project["overview"] = ({ file }, options) =>
    this.query({}, options, async ({ snapshot, files }) => overviewOf(snapshot, files, file));

  status: Project["status"] = (_, options) =>
    this.query({}, options, async ({ snapshot }) => statusOf(snapshot, this.location));

  update: Project["update"] = (request, options) => this.index.update(request, options);

  resolve: Project["resolve"] = (request, options) => this.index.resolve(request, options);

  subscribe: Project["subscribe"] = (listener) => this.index.subscribe(listener);

  close: Project["close"] = () => this.index.close();

  private query<T>(
    request: object,
    options: CallOptions | undefined,
    answer: (graph: Graph, pacer: Pacer) => Promise<T>,
  ): Promise<T> {
    return this.index.read(options, async (snapshot, signal) => {
      if (this.drafts?.base !== snapshot) this.drafts = undefined;
      const { unsaved } = request as Unsaved;
      const seen = unsaved?.length ? await this.overlay(snapshot, unsaved) : snapshot;
      signal.throwIfAborted();
      return answer(this.graphOf(seen), new Pacer(signal));
    });
  }

  /** For a query that reads the stored graph. */
  private queryGraph<T>(
    request: object & { patience?: Patience },
    options: CallOptions | undefined,
    answer: (graph: Graph, reader: GraphReader) => Promise<T>,
  ): Promise<T> {
    return this.query(request, options, async (graph, pacer) =>
      (await this.index.resolutionOf()).read(graph, pacer, request.patience, (reader) =>
        answer(graph, reader),
      ),
    );
  }

  private async overlay(base: Snapshot, unsaved: UnsavedText[]): Promise<Snapshot> {
    const { Drafts } = await import("./unsaved/drafts");
    if (this.drafts?.base !== base) {
      this.drafts = new Drafts(this.location.root, base, this.index.closing);
    }
    return this.drafts.snapshotWith(unsaved);
  }

  private graphOf(snapshot: Snapshot): Graph {
    if (this.graphs.get(snapshot)?.isOvergrown) this.graphs.delete(snapshot);
    const warn = (message: string): void => this.index.emit({ type: "warning", message });
    return memo(this.graphs, snapshot, () => new Graph(this.location.root, snapshot, warn));
  }
}
