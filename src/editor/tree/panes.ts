import { setTimeout as delay } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { UserError } from "../../base/user-error";
import { TREES } from "../../graph/directions";
import type { SymbolInfo } from "../../project/api";
import type { Command } from "../commands/parse";
import { includeAt, rootsAtCursor, sourceOf } from "../cursor";
import type { Messenger } from "../messenger";
import type { Options } from "../options";
import type { LiveProject } from "../projects/live-project";
import type { Workspace } from "../projects/workspace";
import type { Context, Emit } from "../protocol";
import { appearanceFor } from "./canvas";
import { Pane, type Seed } from "./pane";
import { isAboutFiles, type Subject, subjectOf, type View } from "./view";

/** The cursor must rest this long before the tree follows it. */
const FOLLOW_DELAY_MS = 120;

export type TreeCommand = Extract<Command, { type: "tree" | "path" }>;

export const CALLERS_AT_CURSOR: TreeCommand = {
  type: "tree",
  direction: "callers",
  target: "",
  flags: { hide: [] },
};

/** An editor's trees: each tab page's main one, which commands and `follow` change, and kept ones. */
export class Panes {
  private readonly panes = new Map<number, Pane>();
  /** Above the ids of any earlier backend, whose trees may still be coming back. */
  private nextId = Math.floor(Date.now() / 100) % 2 ** 30;
  private following = new AbortController();

  constructor(
    private readonly emit: Emit,
    private readonly messenger: Messenger,
    private readonly workspace: Workspace,
  ) {}

  get(id: number | undefined): Pane | undefined {
    return id === undefined ? undefined : this.panes.get(id);
  }

  /** The tree that the user is in, else the newest of the tab page, else of any. */
  nearest(context: Context): Pane | undefined {
    const latestFirst = [...this.inTab(context).reverse(), ...[...this.panes.values()].reverse()];
    return this.get(context.row?.tree) ?? latestFirst.find((pane) => pane.tree);
  }

  /** The symbol in the cursor's row, if the user is in a tree. */
  symbolAt({ row }: Context): SymbolInfo | undefined {
    return row && this.get(row.tree)?.tree?.find(row.key)?.row;
  }

  async open(
    command: TreeCommand,
    context: Context,
    options: Options,
    project: LiveProject,
    focus: boolean,
  ): Promise<void> {
    const view = this.viewFor(command, context, options, project);
    const appearance = appearanceFor(context, options);
    const pane =
      this.mainOf(context) ??
      this.add(new Pane(this.nextId++, appearance, this.emit, this.messenger));
    const { place, width } = pane.canvas.appearance;
    pane.canvas.appearance =
      place.position === appearance.place.position ? { ...appearance, width } : appearance;
    this.following.abort();
    pane.cancel();
    const left = context.row?.tree === pane.id ? context.row : undefined;
    const reveal = { from: focus ? context.window : undefined };
    await pane.run(async (signal) => {
      await project.freshen(sourceOf(context));
      await pane.visit(project, view, { reset: true, reveal }, signal, left);
    });
  }

  /** Turns the main tree to the function at the cursor, if that is another. */
  async follow(context: Context, options: Options): Promise<void> {
    this.following.abort();
    const { signal } = (this.following = new AbortController());
    await delay(FOLLOW_DELAY_MS, undefined, { signal });
    const pane = this.mainOf(context);
    const shown = pane?.tree?.view;
    if (shown && !pane.visible) return;

    const project = await this.workspace.projectAt(context, options);
    const { api } = project;
    if (!shown || !project.complete) await project.freshen(sourceOf(context));
    const symbols = await project.untilFound(async () => {
      if (!shown || !isAboutFiles(shown.direction)) {
        const { of } = TREES[shown?.direction ?? "callers"];
        // The cursor passes over locals, which are no reason for a message.
        return rootsAtCursor(api, context.cursor, of, signal).catch((error) =>
          error instanceof UserError ? [] : Promise.reject(error),
        );
      }
      return (await api.lookup({ target: context.cursor.file, of: "file" }, { signal })).symbols;
    }, signal);
    if (symbols.length === 0 || signal.aborted) return;
    if (!shown) return this.open(CALLERS_AT_CURSOR, context, options, project, false);

    const subject = subjectOf(symbols);
    if (project === pane.tree?.project && isDeepStrictEqual(subject, shown.subject)) return;
    pane.cancel();
    const view = { ...shown, location: api.location, subject, goal: undefined, loaded: {} };
    await pane.replace(project, view, { reset: true });
  }

  /** Places the trees of a tab page anew, if the screen has changed in a way that concerns them. */
  fit(context: Context, options: Options): void {
    const { place, extent } = appearanceFor(context, options);
    const outdated = this.inTab(context)
      .map(({ canvas }) => canvas.appearance)
      .filter((old) => old.extent !== extent || old.place.position !== place.position);
    for (const appearance of outdated) Object.assign(appearance, { place, extent });
    if (outdated.length > 0) this.emit({ type: "fit", place });
  }

  async restore(text: string): Promise<void> {
    const { id, view, appearance, kept } = JSON.parse(text) as Seed;
    const pane = this.add(new Pane(id, appearance, this.emit, this.messenger));
    pane.kept = kept;
    const project = await this.workspace.open(view.location);
    void project.scan();
    await pane.replace(project, view, {});
  }

  async caughtUp(): Promise<void> {
    await Promise.all([...this.panes.values()].map((pane) => pane.caughtUp()));
  }

  drop(id: number): void {
    this.panes.get(id)?.dispose();
    this.panes.delete(id);
  }

  /** Says whether there was anything to stop. */
  cancel(): boolean {
    this.following.abort();
    return [...this.panes.values()].map((pane) => pane.cancel()).includes(true);
  }

  private inTab({ tab }: Context): Pane[] {
    return [...this.panes.values()].filter(({ canvas }) => canvas.appearance.place.tab === tab);
  }

  private mainOf(context: Context): Pane | undefined {
    return this.inTab(context).find((pane) => !pane.kept);
  }

  private add(pane: Pane): Pane {
    this.panes.set(pane.id, pane);
    return pane;
  }

  viewFor(command: TreeCommand, context: Context, options: Options, project: LiveProject): View {
    const { flags } = command;
    const named = (target: string): Subject => ({ by: "name", target, cwd: context.cwd });
    const direction = command.type === "tree" ? command.direction : "callees";
    const target =
      (command.type === "tree" ? command.target : command.from) || context.selection?.trim();
    const edges = flags.edges ?? options.edges;
    return {
      location: project.api.location,
      direction,
      subject: target ? named(target) : this.subjectAt(context, isAboutFiles(direction), named),
      goal: command.type === "path" ? named(command.to) : undefined,
      filter: {
        edges: edges?.length ? edges : undefined,
        hide: [...options.hide, ...flags.hide],
        writes: flags.writes,
        implicit: !flags.hidesImplicit && Boolean(options.implicit),
      },
      depth: flags.depth ?? options.depth,
      pageSize: options.page_size,
      loaded: {},
    };
  }

  private subjectAt(
    context: Context,
    wantsFile: boolean,
    named: (target: string) => Subject,
  ): Subject {
    const { cursor } = context;
    const symbol = this.symbolAt(context);
    if (!wantsFile) return symbol ? subjectOf([symbol]) : { by: "cursor", cursor };
    const file = symbol?.file ?? includeAt(cursor) ?? cursor.file;
    if (file === "") {
      throw new UserError("This buffer has no file. Name one: :CallTree includers FILE");
    }
    return named(file);
  }
}
