import { type CancellationToken, LSPErrorCodes, ResponseError } from "vscode-languageserver";
import { Pacer } from "../base/pacer";
import { UserError } from "../base/user-error";
import { describeFault, type Messenger } from "../editor/messenger";
import type { LiveProject } from "../editor/projects/live-project";
import { Workspace } from "../editor/projects/workspace";
import type { CallOptions, Project } from "../project/api";
import type { Documents } from "./documents";
import { Places } from "./places";

/** What a request's handler works with. */
export interface Query {
  /** It sees the client's unsaved texts. */
  api: Project;
  options: CallOptions;
  places: Places;
}

/** `--root` and `--index`. */
export interface Whereabouts {
  root?: string;
  index?: string;
}

/** The projects of the client's files. Each file has the root that it has in the editors. */
export class Projects {
  /** The client's own idea of the root. */
  folder = process.cwd();
  private readonly workspace: Workspace;
  private rereading: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly documents: Documents,
    private readonly messenger: Messenger,
    private readonly whereabouts: Whereabouts,
    background: boolean,
  ) {
    this.workspace = new Workspace(messenger);
    this.workspace.resolveInBackground(background);
  }

  /** Builds the index if there is none, so that the first request need not. */
  onOpened(file: string): void {
    this.around(file)
      .then((project) => project.freshen(file))
      .catch(this.messenger.fail);
  }

  /** Resolves when the index has each open file as it is on the disk. */
  catchUp(): Promise<unknown> {
    const written = this.documents.takeWritten().map((file) => this.workspace.onSaved(file, true));
    return (this.rereading = Promise.allSettled([this.rereading, ...written]).then(() => {}));
  }

  /** The project of a file; for "", of the client's folder. */
  around(file: string): Promise<LiveProject> {
    return this.workspace.projectAt({ cursor: { file }, cwd: this.folder }, this.whereabouts);
  }

  async inUse(): Promise<LiveProject[]> {
    const all = await this.workspace.all();
    return all.length > 0 ? all : [await this.around("")];
  }

  /**
   * Runs a request on a finished index, since no answer of the protocol can say "so far". One that
   * is `casual`, as clients send at every rest of the cursor, does not look for changes on the disk.
   */
  async ask<T>(
    opening: Promise<LiveProject> | LiveProject,
    { file, token, casual }: { file?: string; token: CancellationToken; casual?: boolean },
    answer: (query: Query) => Promise<T>,
  ): Promise<T> {
    const controller = new AbortController();
    const { signal } = controller;
    const listener = token.onCancellationRequested(() => controller.abort());
    const run = async (): Promise<T> => {
      const project = await opening;
      await this.catchUp();
      if (!casual || !project.complete) await project.freshen(file);
      if (!project.complete) await project.settled(signal);
      if (!project.complete) throw new UserError('The index is incomplete. Run "calltree index".');
      const unsaved = this.documents.unsaved();
      await this.workspace.unsaved.take(
        unsaved.map((each) => each.file),
        unsaved,
      );
      const { api } = project;
      const places = new Places(api.location.root, this.documents, new Pacer(signal));
      return answer({ api, options: { signal }, places });
    };
    const cancelled = new Promise<never>((_, reject) => signal.addEventListener("abort", reject));
    // One that was cancelled while it waited for its turn gets no event.
    if (token.isCancellationRequested) controller.abort();
    try {
      return await Promise.race([run(), cancelled]);
    } catch (error) {
      if (signal.aborted) throw new ResponseError(LSPErrorCodes.RequestCancelled, "Cancelled.");
      throw new ResponseError(LSPErrorCodes.RequestFailed, describeFault(error as Error));
    } finally {
      listener.dispose();
    }
  }

  close(): Promise<void> {
    return this.workspace.close();
  }
}
