import type { Patience, TreeRequest, TreeRow } from "../../project/api";
import type { LiveProject } from "../projects/live-project";
import { within } from "../projects/patience";
import { ancestorsOf, graft, isUnloaded, type TreeNode, walk } from "./nodes";
import { identify, titleOf, type View } from "./view";

/** One step opens no further branches once it has added this many rows. */
export const ROWS_PER_STEP = 1000;
const MAX_CHAINS = 50;
const FIRST_LEVEL_AFTER_MS = 200;

/** The project as it was when the loading began. */
interface AsOf {
  complete: boolean;
  revision: number;
  resolutions: number;
}

/** A view with its rows. Several functions of one name make several roots. */
export class Tree {
  readonly roots: TreeNode[] = [];
  /** It was loaded during a first build, or did not wait for all the files that it needs to be resolved. */
  incomplete: boolean;
  /** There are more shortest chains than are shown. */
  truncated = false;
  /** Only its first level is here, and the whole tree is on its way. */
  provisional = false;

  private constructor(
    readonly project: LiveProject,
    readonly view: View,
    readonly title: string,
    private readonly asOf: AsOf,
    /** For files to be resolved. All the requests of one step share this time. */
    private waitsUntil: number,
  ) {
    this.incomplete = !asOf.complete;
  }

  /** If the tree takes long, `onFirstLevel` gets a provisional one to show meanwhile. */
  static async load(
    project: LiveProject,
    view: View,
    signal: AbortSignal,
    {
      onFirstLevel,
      patience = project.patience,
    }: { onFirstLevel?: (tree: Tree) => void; patience?: number } = {},
  ): Promise<Tree> {
    const { complete, revision, resolutions } = project;
    const asOf = { complete, revision, resolutions };
    const subject = await identify(project, view.subject, view.direction, signal);
    const goal = view.goal && (await identify(project, view.goal, view.direction, signal));
    const identified = { ...view, subject, goal };
    // During a first build, a name may yet come to mean more than it does now.
    const waitsUntil = performance.now() + patience;
    const create = (): Tree =>
      new Tree(project, complete ? identified : view, titleOf(identified), asOf, waitsUntil);

    const tree = create();
    if (goal) return tree.loadChains(subject.ids, goal.ids, signal);
    if (!onFirstLevel || view.depth === 1) return tree.loadRoots(subject.ids, view.depth, signal);

    const deadline = performance.now() + FIRST_LEVEL_AFTER_MS;
    const firstLevel = await create().loadRoots(subject.ids, 1, signal);
    firstLevel.provisional = true;
    const whole = tree.loadRoots(subject.ids, view.depth, signal);
    if (!(await within(Math.max(0, deadline - performance.now()), whole))) onFirstLevel(firstLevel);
    return whole;
  }

  /** To load it again might give other rows. */
  get isStale(): boolean {
    const { project, asOf } = this;
    return (
      project.revision !== asOf.revision ||
      (this.incomplete && project.resolutions !== asOf.resolutions)
    );
  }

  /** How many rows are loaded. */
  get size(): number {
    return Array.from(walk(this.roots)).length;
  }

  /** It is stale only as more is resolved. */
  get isFillingIn(): boolean {
    return this.project.revision === this.asOf.revision;
  }

  /** For a step that the user takes in a tree that is shown. */
  renewPatience(): void {
    this.waitsUntil = performance.now() + this.project.patience;
  }

  find(key: string): TreeNode | undefined {
    for (const node of walk(this.roots)) if (node.key === key) return node;
    return undefined;
  }

  /** Loads a node's next page of children, which for an unloaded node is the first. */
  async loadPage(node: TreeNode, signal: AbortSignal, size = this.view.pageSize): Promise<void> {
    const [top, ...children] = await this.ask(signal, {
      root: node.row.id,
      depth: 1,
      ancestors: ancestorsOf(node).map(({ row }) => row.id),
      offset: node.children.length,
      pageSize: size,
    });
    graft(children, this.roots, node);
    node.remaining = top?.remaining ?? 0;
    node.row = { ...node.row, more: undefined, repeated: undefined };
    this.view.loaded[node.key] = node.children.length;
  }

  /** The project marks repeats within one answer. This marks them across all that were loaded. */
  markRepeats(): void {
    const nodes = [...walk(this.roots)];
    const opened = new Set(
      nodes.filter(({ children }) => children.length > 0).map(({ row }) => row.id),
    );
    for (const node of nodes) {
      if (isUnloaded(node) && opened.has(node.row.id)) {
        node.row = { ...node.row, more: undefined, repeated: true };
      }
    }
  }

  /** The loaded rows, as the project would give them. */
  rows(): TreeRow[] {
    return Array.from(walk(this.roots), ({ row, depth, remaining }) => ({
      ...row,
      depth,
      remaining: remaining || undefined,
    }));
  }

  private async loadRoots(ids: string[], depth: number, signal: AbortSignal): Promise<Tree> {
    const { pageSize, loaded } = this.view;
    const rowBudget = Math.ceil(ROWS_PER_STEP / ids.length);
    const answers: TreeRow[][] = [];
    for (const root of ids) {
      answers.push(await this.ask(signal, { root, depth, pageSize, rowBudget }));
    }
    graft(answers.flat(), this.roots);

    // The walk goes on into the children that this loop loads.
    for (const node of walk(this.roots)) {
      const missing = (loaded[node.key] ?? 0) - node.children.length;
      if (missing <= 0) continue;
      if (isUnloaded(node)) await this.loadPage(node, signal, Math.max(missing, pageSize));
      else if (node.remaining > 0) await this.loadPage(node, signal, missing);
    }
    this.markRepeats();
    return this;
  }

  private async loadChains(from: string[], to: string[], signal: AbortSignal): Promise<Tree> {
    const request = { ...this.view.filter, from, to, limit: MAX_CHAINS, patience: this.patience };
    const { chains, truncated, exhaustive } = await this.project.api.path(request, { signal });
    const rows = chains.flat().map((row) => ({ ...row, more: undefined }));
    graft(rows, this.roots);
    this.truncated = truncated;
    this.incomplete ||= !exhaustive;
    return this;
  }

  private async ask(signal: AbortSignal, part: Omit<TreeRequest, "direction">): Promise<TreeRow[]> {
    const { direction, filter } = this.view;
    const request = { ...filter, ...part, direction, foldPointers: true, patience: this.patience };
    const rows = await this.project.api.tree(request, { signal });
    this.incomplete ||= rows[0]?.incomplete === true;
    return rows;
  }

  private get patience(): Patience {
    return { milliseconds: Math.max(0, this.waitsUntil - performance.now()), fillsIn: true };
  }
}
