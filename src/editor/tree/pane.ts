import { setTimeout as delay } from "node:timers/promises";
import type { Messenger } from "../messenger";
import type { LiveProject } from "../projects/live-project";
import type { Emit, RowAddress } from "../protocol";
import { Work } from "../work";
import { type Appearance, Canvas, type Change } from "./canvas";
import { walk } from "./nodes";
import { Tree } from "./tree";
import type { View } from "./view";

const PROJECT_EVENTS = ["change", "resolved"] as const;
const MAX_HISTORY = 100;
/** A first build changes the index all the time, and so does resolving. */
const FILL_IN_INTERVAL_MS = 1000;

/** All that a new backend needs to carry on with a pane. */
export interface Seed {
  id: number;
  view: View;
  appearance: Appearance;
  kept: boolean;
}

interface Visit {
  project: LiveProject;
  view: View;
  left?: RowAddress;
}

/** One tree buffer: what it shows, what it showed before, and the work that will change it. */
export class Pane {
  tree?: Tree;
  /** Later commands leave it alone. */
  kept = false;
  readonly canvas: Canvas;
  visible = false;
  private readonly history: Visit[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private readonly work = new Work();
  private refreshIsDue = false;
  private refreshing: Promise<void> = Promise.resolve();

  constructor(
    readonly id: number,
    appearance: Appearance,
    private readonly emit: Emit,
    private readonly messenger: Messenger,
  ) {
    this.canvas = new Canvas(appearance);
  }

  /** A step that shows another view. `<BS>` returns to this one, as the user `left` it. */
  visit(
    project: LiveProject,
    view: View,
    change: Change,
    signal: AbortSignal,
    left?: RowAddress,
  ): Promise<void> {
    const previous = this.tree;
    return this.load(project, view, change, signal, () => {
      if (previous) this.history.push({ project: previous.project, view: previous.view, left });
      if (this.history.length > MAX_HISTORY) this.history.shift();
    });
  }

  /** Shows another view and forgets this one. */
  replace(project: LiveProject, view: View, change: Change): Promise<void> {
    return this.run((signal) => this.load(project, view, change, signal));
  }

  back(): Promise<void> {
    return this.run(async (signal) => {
      const visit = this.history.at(-1);
      if (!visit) return this.messenger.info("This is the first tree.");
      const change: Change = { reset: true, close: visit.left?.closed, cursor: visit.left?.key };
      await this.load(visit.project, visit.view, change, signal, () => this.history.pop());
    });
  }

  /** Loads the same view again. What is open stays open. */
  refresh(): Promise<void> {
    return this.run(async (signal) => {
      this.refreshIsDue = false;
      if (!this.tree) return;
      const sites = new Map(Array.from(walk(this.tree.roots), ({ key, site }) => [key, site]));
      const shown = this.tree;
      const { project, view, incomplete } = shown;
      // What an incomplete tree lacks is being resolved already.
      const patience = incomplete && project.complete ? 0 : undefined;
      const tree = await Tree.load(project, view, signal, { patience });
      // Rows that are only not resolved again yet must not come and go under the cursor.
      if (tree.incomplete && tree.size < shown.size) {
        shown.incomplete = true;
        return this.draw({});
      }
      for (const node of walk(tree.roots)) {
        const site = sites.get(node.key) ?? Infinity;
        if (site < node.row.sites.length) node.site = site;
      }
      this.adopt(tree, {});
    });
  }

  /** Resolves when no refresh is due. One may lead to another. */
  async caughtUp(): Promise<void> {
    for (let awaited; awaited !== this.refreshing;) await (awaited = this.refreshing);
  }

  /** A width of 0 says that it has no window. It then rests until it has one again. */
  resize(width: number): void {
    this.visible = width > 0;
    if (!this.visible) return void this.cancel();
    this.refreshIfStale();
    if (width === this.canvas.appearance.width) return;
    this.canvas.appearance = { ...this.canvas.appearance, width };
    this.draw({});
  }

  /** Steps run one after another, so each sees the tree that the last one left. */
  run(step: (signal: AbortSignal) => Promise<void> | void): Promise<void> {
    const { signal } = this.work;
    const done = this.work.track(
      this.queue.then(async () => {
        if (signal.aborted) return;
        this.tree?.renewPatience();
        await step(signal);
        // A branch that it has opened may be incomplete.
        this.refreshIfStale();
      }),
    );
    this.queue = done.catch(() => {});
    return done;
  }

  /** Says whether there was anything to stop. */
  cancel(): boolean {
    this.refreshIsDue = false;
    return this.work.cancel();
  }

  draw(change: Change): void {
    const { id, tree, kept, canvas } = this;
    if (!tree) return;
    if (change.reveal) this.visible = true;
    const seed: Seed = { id, view: tree.view, appearance: canvas.appearance, kept };
    const marks = [
      tree.provisional && "[loading]",
      tree.incomplete && "[incomplete]",
      kept && "[kept]",
    ];
    const title = [tree.title, ...marks].filter(Boolean).join(" ");
    this.emit({ ...canvas.paint(tree, change), tree: id, title, kept, seed: JSON.stringify(seed) });
  }

  dispose(): void {
    this.cancel();
    for (const event of PROJECT_EVENTS) this.tree?.project.off(event, this.refreshIfStale);
    this.tree = undefined;
  }

  private async load(
    project: LiveProject,
    view: View,
    change: Change,
    signal: AbortSignal,
    onArrival?: () => void,
  ): Promise<void> {
    let first: Tree | undefined;
    const arrive = (tree: Tree): void => {
      signal.throwIfAborted();
      onArrival?.();
      first = tree;
      this.adopt(tree, {
        ...change,
        cursor: change.cursor ?? (change.reset && tree.roots[0]?.key),
      });
    };
    // Where a cursor or folds are to be put back, all the rows must be there.
    const isFresh = change.reset && !change.cursor;
    try {
      const whole = await Tree.load(project, view, signal, {
        onFirstLevel: isFresh ? arrive : undefined,
      });
      if (first) this.adopt(whole, {});
      else arrive(whole);
    } finally {
      if (first?.provisional && first === this.tree) {
        first.provisional = false;
        this.draw({});
      }
    }
  }

  private adopt(tree: Tree, change: Change): void {
    for (const event of PROJECT_EVENTS) this.tree?.project.off(event, this.refreshIfStale);
    for (const event of PROJECT_EVENTS) tree.project.on(event, this.refreshIfStale);
    this.tree = tree;
    this.draw(change);
    this.refreshIfStale();
  }

  private readonly refreshIfStale = (): void => {
    const { tree } = this;
    if (!tree || !this.visible || this.refreshIsDue) return;
    if (!tree.isStale) return;
    this.refreshIsDue = true;
    const { signal } = this.work;
    this.refreshing = delay(
      tree.project.complete && !tree.isFillingIn ? 0 : FILL_IN_INTERVAL_MS,
      undefined,
      { signal },
    )
      .then(() => this.refresh())
      .catch(this.messenger.fail);
  };
}
