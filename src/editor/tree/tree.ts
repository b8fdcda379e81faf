import type { TreeRequest, TreeRow } from "../../project/api";
import type { LiveProject } from "../projects/live-project";
import { ancestorsOf, graft, isUnloaded, type TreeNode, walk } from "./nodes";
import { identify, titleOf, type View } from "./view";

/** One step opens no further branches once it has added this many rows. */
export const ROWS_PER_STEP = 1000;
const MAX_CHAINS = 50;

/** A view with its rows. Several functions of one name make several roots. */
export class Tree {
  readonly roots: TreeNode[] = [];
  /** It was loaded during a first build. */
  readonly incomplete: boolean;
  /** The project's revision when the loading began. */
  readonly revision: number;
  /** There are more shortest chains than are shown. */
  truncated = false;
  /** Only its first level is here, and the whole tree is on its way. */
  provisional = false;
  title = "";

  private constructor(
    readonly project: LiveProject,
    public view: View,
  ) {
    this.incomplete = !project.complete;
    this.revision = project.revision;
  }

  static async load(project: LiveProject, view: View, signal: AbortSignal): Promise<Tree> {
    const subject = await identify(project, view.subject, view.direction, signal);
    const goal = view.goal && (await identify(project, view.goal, view.direction, signal));
    const identified = { ...view, subject, goal };
    // During a first build, a name may yet come to mean more than it does now.
    const tree = new Tree(project, project.complete ? identified : view);
    tree.title = titleOf(identified);
    if (goal) await tree.loadChains(subject.ids, goal.ids, signal);
    else await tree.loadRoots(subject.ids, signal);
    return tree;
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

  /** The loaded rows, as the project would give them. */
  rows(): TreeRow[] {
    return Array.from(walk(this.roots), ({ row, depth, remaining }) => ({
      ...row,
      depth,
      remaining: remaining || undefined,
    }));
  }

  private async loadRoots(ids: string[], signal: AbortSignal): Promise<void> {
    const { depth, pageSize, loaded } = this.view;
    const rowBudget = Math.ceil(ROWS_PER_STEP / ids.length);
    const answers: TreeRow[][] = [];
    for (const root of ids)
      answers.push(await this.ask(signal, { root, depth, pageSize, rowBudget }));
    graft(answers.flat(), this.roots);

    for (const node of walk(this.roots)) {
      const missing = (loaded[node.key] ?? 0) - node.children.length;
      if (missing > 0 && (isUnloaded(node) || node.remaining > 0)) {
        await this.loadPage(
          node,
          signal,
          node.children.length ? missing : Math.max(missing, pageSize),
        );
      }
    }
  }

  private async loadChains(from: string[], to: string[], signal: AbortSignal): Promise<void> {
    const request = { ...this.view.filter, from, to, limit: MAX_CHAINS };
    const { chains, truncated } = await this.project.api.path(request, { signal });
    const rows = chains.flat().map((row) => ({ ...row, more: undefined }));
    graft(rows, this.roots);
    this.truncated = truncated;
  }

  private ask(signal: AbortSignal, part: Omit<TreeRequest, "direction">): Promise<TreeRow[]> {
    const { direction, filter } = this.view;
    return this.project.api.tree({ ...filter, ...part, direction, foldPointers: true }, { signal });
  }
}
