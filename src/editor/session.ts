import { UserError } from "../base/user-error";
import { complete } from "./commands/complete";
import { describeMeaning } from "./commands/explain";
import { type FindCommand, parseCommand } from "./commands/parse";
import { describeStatus, describeUpdate } from "./commands/status";
import { sourceOf } from "./cursor";
import { counted, Messenger } from "./messenger";
import { type Options, readOptions } from "./options";
import type { LiveProject } from "./projects/live-project";
import { within } from "./projects/patience";
import { Workspace } from "./projects/workspace";
import type { Context, Emit, Question, Request, TagEntry, TagQuestion } from "./protocol";
import { ScriptQueries } from "./script-queries";
import { queryFor } from "./search/query";
import { Quickfix } from "./search/quickfix";
import { Searcher } from "./search/searcher";
import { findTags } from "./tags";
import { ACTIONS } from "./tree/actions";
import { CALLERS_AT_CURSOR, Panes, type TreeCommand } from "./tree/panes";

/** The longest wait for a completion, and for the trees of an earlier backend. */
const PATIENCE_MS = 2000;
/** The longest that CTRL-] holds the editor up, as during a first build. */
const TAG_PATIENCE_MS = 3000;

type RequestOf<T> = Extract<Request, { type: T }>;

/** The backend of one editor, whichever it is. It hands each request to the part that serves it. */
export class Session {
  private readonly messenger: Messenger;
  private readonly workspace: Workspace;
  private readonly quickfix: Quickfix;
  private readonly searcher: Searcher;
  private readonly panes: Panes;
  private readonly scripts: ScriptQueries;
  /** Requests wait for the trees of an earlier backend, which they may be about. */
  private restored: Promise<unknown> = Promise.resolve();

  constructor(private readonly emit: Emit) {
    this.messenger = new Messenger(emit);
    this.workspace = new Workspace(this.messenger);
    this.quickfix = new Quickfix(emit);
    this.searcher = new Searcher(emit, this.messenger, this.quickfix);
    this.panes = new Panes(emit, this.messenger, this.workspace);
    this.scripts = new ScriptQueries(emit, this.panes);
  }

  /** Never throws: a fault becomes a message. */
  receive(request: Request): void {
    // A question does not wait its turn, and must find the text there.
    if (request.type === "edited" || request.type === "saved") {
      return void this.takeEdit(request).catch(this.messenger.fail);
    }
    const served = this.restored.then(() => this.serve(request)).catch(this.messenger.fail);
    if (request.type === "restore") this.restored = within(PATIENCE_MS, served);
  }

  /** Never rejects. The editor waits for it, so it gives up on a completion that takes long. */
  async answer(question: Question): Promise<string[] | TagEntry[]> {
    if (question.type === "tags") return this.tags(question);
    if (question.type === "cscope") {
      return this.cscopeFile(question.context).catch((error) => {
        this.messenger.fail(error);
        return [];
      });
    }
    // A message would break into the command line. The command itself will tell the fault.
    const matches = this.complete(question).catch(() => []);
    return (await within(PATIENCE_MS, matches)) ?? [];
  }

  async close(): Promise<void> {
    this.panes.cancel();
    this.searcher.cancel();
    await this.workspace.close();
  }

  private async takeEdit(request: RequestOf<"edited" | "saved">): Promise<void> {
    if (request.type === "saved") await this.workspace.onSaved(request.file, request.isSource);
    else await this.workspace.unsaved.take(request.files, request.texts);
    await this.panes.caughtUp();
    this.emit({ type: "shown", edit: request.edit });
  }

  private async serve(request: Exclude<Request, { type: "edited" | "saved" }>): Promise<unknown> {
    switch (request.type) {
      case "command":
        return this.runCommand(request);
      case "action":
        return this.messenger.during(this.runAction(request));
      case "resized":
        return this.panes.get(request.tree)?.resize(request.width);
      case "screen":
        return this.panes.fit(request.context, this.optionsOf(request.context));
      case "query": {
        const { context } = request;
        return this.scripts.run(request, this.optionsOf(context), this.projectAt(context));
      }
      case "unasked":
        return this.scripts.cancel(request.id);
      case "dropped":
        return this.panes.drop(request.tree);
      case "restore":
        return this.panes.restore(request.seed);
      case "moved":
        return this.panes.follow(request.context, this.optionsOf(request.context));
      case "opened":
        return this.workspace.onOpened(request.file);
      case "returned":
        return Promise.all((await this.workspace.all()).map((project) => project.scan()));
      case "listed":
        return this.quickfix.onListed(request.list);
    }
  }

  private async runCommand({ name, args, bang, context }: RequestOf<"command">): Promise<void> {
    this.messenger.room = context.screen.messageRoom;
    const command = parseCommand(name, args);
    const options = this.optionsOf(context);
    switch (command.type) {
      case "tree":
      case "path":
        return this.openTree(command, context, options);
      case "find":
        return this.find(command, context, options);
      case "index": {
        const project = await this.projectAt(context);
        project.noteOpen(sourceOf(context));
        return this.messenger.info(
          describeUpdate(await project.build({ rebuild: command.rebuild, thorough: true })),
        );
      }
      case "status":
        return this.messenger.info(
          describeStatus(await (await this.projectAt(context)).api.status({})),
        );
      case "explain": {
        const node = context.row && this.panes.get(context.row.tree)?.tree?.find(context.row.key);
        const said = describeMeaning(await this.projectAt(context), context, node);
        return this.messenger.info(await this.messenger.during(said));
      }
      case "export":
        return this.export(command.file, context, bang);
      case "cancel":
        return this.cancel();
      // The editor does these three itself. It asks only when it has no tree to toggle.
      case "toggle":
        return this.openTree(CALLERS_AT_CURSOR, context, options);
      case "follow":
      case "close":
        return;
    }
  }

  private async runAction({ action, row, site }: RequestOf<"action">): Promise<void> {
    const pane = this.panes.get(row.tree);
    if (!pane?.tree) throw new UserError("This tree is gone. :CallTree makes a new one.");
    const { messenger, quickfix } = this;
    await ACTIONS.get(action)?.({ pane, tree: pane.tree, row, site, messenger, quickfix });
  }

  private async openTree(command: TreeCommand, context: Context, options: Options): Promise<void> {
    const project = await this.projectAt(context);
    await this.messenger.during(this.panes.open(command, context, options, project, true));
  }

  private async find(command: FindCommand, context: Context, options: Options): Promise<void> {
    const project = await this.projectAt(context);
    const symbol = this.panes.symbolAt(context);
    const query = queryFor(command, context, symbol);
    const select = options.picker === "select" && context.editor === "neovim";
    await this.searcher.run({ project, query, context, select, orTags: command.orTags });
  }

  private async export(file: string, context: Context, overwrite: boolean): Promise<void> {
    const tree = this.panes.nearest(context)?.tree;
    if (!tree) throw new UserError("There is no tree to export. :CallTree opens one.");
    const { exportTree } = await import("./tree/export");
    await exportTree(tree, file, { cwd: context.cwd, overwrite });
    this.messenger.info(`Wrote ${counted(tree.rows().length, "row")} to ${file}`);
  }

  /** Stops the queries; if there are none, the indexing. */
  private async cancel(): Promise<void> {
    const stopped = [this.panes.cancel(), this.searcher.cancel(), this.quickfix.cancel()];
    if (stopped.includes(true)) return this.messenger.info("Cancelled.");
    const updates = (await this.workspace.all()).map((project) => project.stopUpdates());
    this.messenger.info(updates.includes(true) ? "Stopped indexing." : "Nothing is running.");
  }

  private complete({
    name,
    line,
    context,
  }: Extract<Question, { type: "complete" }>): Promise<string[]> {
    return complete(name, line, async () => {
      const project = await this.projectAt(context);
      if (!project.complete) await project.freshen(sourceOf(context));
      return project.api;
    });
  }

  private async tags(question: TagQuestion): Promise<TagEntry[]> {
    const waiting = new AbortController();
    const found = this.projectAt(question.context)
      .then((project) => findTags(project, question, this.messenger, waiting.signal))
      .catch((error) => {
        this.messenger.fail(error);
        return [];
      });
    const tags = await within(TAG_PATIENCE_MS, found);
    waiting.abort();
    if (!tags) this.messenger.warn("The index is not ready yet. Try again soon.");
    return tags ?? [];
  }

  private async cscopeFile(context: Context): Promise<string[]> {
    const project = await this.projectAt(context);
    await project.freshen(sourceOf(context));
    const { ensureCscopeFile } = await import("../cscope/database-file");
    return [ensureCscopeFile(project.api.location)];
  }

  private optionsOf(context: Context): Options {
    const options = readOptions(context.options, this.messenger.warnOnce);
    this.workspace.resolveInBackground(Boolean(options.background));
    return options;
  }

  /** In a tree's window, that tree's project. */
  private async projectAt(context: Context): Promise<LiveProject> {
    const inTree = this.panes.get(context.row?.tree)?.tree?.project;
    return inTree ?? this.workspace.projectAt(context, this.optionsOf(context));
  }
}
