import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { ProjectLocation } from "../../project/api";
import { openProject } from "../../project/open";
import { withUnsaved } from "../../project/with-unsaved";
import { findMarkedRoot, locateProject } from "../../sources/locate";
import { realPath, toProjectPath } from "../../sources/paths";
import type { Messenger } from "../messenger";
import type { Options } from "../options";
import { LiveProject } from "./live-project";
import { UnsavedBuffers } from "./unsaved-buffers";

/** The projects that one editor has used. */
export class Workspace {
  /** By the real path of the index. */
  private readonly projects = new Map<string, Promise<LiveProject>>();

  readonly unsaved = new UnsavedBuffers(() => {
    for (const project of this.started) project.noteEdit();
  });
  private readonly started: LiveProject[] = [];

  private background = true;

  constructor(private readonly messenger: Messenger) {}

  /** The option `background`, for all projects. */
  resolveInBackground(isWanted: boolean): void {
    this.background = isWanted;
    for (const project of this.started) project.resolveInBackground(isWanted);
  }

  /** The project of the current buffer, or else of the current folder. */
  async projectAt(
    { cursor: { file }, cwd }: { cursor: { file: string }; cwd: string },
    options: Pick<Options, "root" | "index">,
  ): Promise<LiveProject> {
    const { root, index } = options;
    if (root ?? index) return this.open(locateProject({ root, index, from: cwd }));
    const location = locateProject({ from: file ? startingFolder(file, cwd) : cwd });
    // A header that a project includes from outside is no reason to index the header's folder.
    const isNew = file !== "" && !fs.existsSync(location.index);
    return (isNew && (await this.projectThatIndexed(file))) || this.open(location);
  }

  open(location: ProjectLocation): Promise<LiveProject> {
    const key = realPath(location.index);
    let project = this.projects.get(key);
    if (!project) {
      project = this.start(location);
      this.projects.set(key, project);
      project.catch(() => this.projects.delete(key));
    }
    return project;
  }

  async all(): Promise<LiveProject[]> {
    const outcomes = await Promise.allSettled(this.projects.values());
    return outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
  }

  /** A source joins the project that it lies in, if that one is in use. */
  async onOpened(file: string): Promise<void> {
    await (await this.projectAround(file))?.join(file);
  }

  onSaved(file: string, isSource: boolean): Promise<void> {
    return this.unsaved.during(this.reread(file, isSource));
  }

  async close(): Promise<void> {
    await Promise.allSettled((await this.all()).map((project) => project.close()));
  }

  private async reread(file: string, isSource: boolean): Promise<void> {
    const home = await this.projectAround(file);
    // Any project may include the file, whatever its name and wherever it lies.
    const updates = (await this.all()).map((project) =>
      project === home && isSource ? project.join(file) : project.reread({ only: [file] }),
    );
    await Promise.all(updates);
  }

  private async start(location: ProjectLocation): Promise<LiveProject> {
    const project = await openProject(location);
    try {
      const api = withUnsaved(project, this.unsaved.all);
      const live = new LiveProject(api, await project.overview({}), this.messenger);
      this.started.push(live);
      live.resolveInBackground(this.background);
      return live;
    } catch (error) {
      await project.close();
      throw error;
    }
  }

  /** Of nested projects, the innermost. */
  private async projectAround(file: string): Promise<LiveProject | undefined> {
    const rootOf = (project: LiveProject): string => project.api.location.root;
    return (await this.all())
      .filter((project) => contains(rootOf(project), file))
      .sort((a, b) => rootOf(b).length - rootOf(a).length)[0];
  }

  private async projectThatIndexed(file: string): Promise<LiveProject | undefined> {
    for (const project of await this.all()) {
      const { symbols } = await project.api.lookup({ target: file, of: "file" });
      if (symbols.length > 0) return project;
    }
    return undefined;
  }
}

/** Where nothing marks a root, the current folder is one, unless it is far too wide to be. */
function startingFolder(file: string, cwd: string): string {
  const folder = path.dirname(file);
  const isWide = cwd === os.homedir() || cwd === path.dirname(cwd);
  const fallback = !isWide && contains(cwd, file) ? cwd : folder;
  return findMarkedRoot(folder) ?? fallback;
}

function contains(folder: string, file: string): boolean {
  return !path.isAbsolute(toProjectPath(folder, file));
}
