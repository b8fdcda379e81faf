import path from "node:path";
import type { Pacer } from "../../base/pacer";
import { realPath, relativeIfInside, statIfAny } from "../paths";
import { Folder, type Found } from "./folder";
import type {
  FileRecord,
  FolderRecord,
  LinkRecord,
  Observations,
  RepositoryRecord,
} from "./observations";
import { destinationOf, digestFile, isRecent, OBSERVATIONS_VERSION, stampOf } from "./observations";

/** Whether a path with `/` between its parts is absolute on any system. */
export function isAbsoluteAnywhere(spelled: string): boolean {
  return spelled.startsWith("/") || /^[a-z]:\//i.test(spelled);
}

/**
 * The file system as one collection sees it. Everything that decides the result is asked through
 * here, so the evidence is complete by construction.
 */
export class Disk {
  readonly root: Folder;
  discovery: Observations["discovery"] = null;
  readonly repositories: RepositoryRecord[] = [];

  private readonly realRoot: string;
  private readonly folders = new Map<string, Folder>();
  private readonly holders = new Map<string, Folder>();
  private readonly linkers = new Map<string, Folder[]>();
  private readonly files = new Map<string, FileRecord>();
  private readonly links: LinkRecord[] = [];
  private readonly watched = new Set<string>();

  constructor(root: string) {
    this.realRoot = realPath(path.resolve(root));
    this.root = this.folderAt(this.realRoot);
  }

  /** What a path leads to. It has `/` between its parts, and is absolute or relative to `from`. */
  find(spelled: string, from = this.root): Found {
    if (!isAbsoluteAnywhere(spelled)) return from.walk(spelled.split("/"));
    if (!path.isAbsolute(spelled)) return undefined;
    const volume = path.parse(spelled).root;
    return this.folderAt(path.resolve(volume)).walk(spelled.slice(volume.length).split("/"));
  }

  findFile(spelled: string, from = this.root): string | undefined {
    const found = this.find(spelled, from);
    return typeof found === "string" ? found : undefined;
  }

  findFolder(spelled: string, from = this.root): Folder | undefined {
    const found = this.find(spelled, from);
    return found instanceof Folder ? found : undefined;
  }

  /** The folder that holds a file which was found. */
  folderOf(file: string): Folder {
    const folder = file.slice(0, file.lastIndexOf("/") + 1);
    let found = this.holders.get(folder);
    if (!found) this.holders.set(folder, (found = this.folderAt(this.absolute(folder))));
    return found;
  }

  absolute(projectPath: string): string {
    return path.resolve(this.realRoot, projectPath);
  }

  /** An absolute path as it is shown, links not followed. */
  shorten(absolute: string): string {
    return relativeIfInside(this.realRoot, absolute);
  }

  folderAt(real: string): Folder {
    let folder = this.folders.get(real);
    if (!folder) this.folders.set(real, (folder = new Folder(this, real, this.realRoot)));
    return folder;
  }

  follow(folder: Folder, link: string): Found {
    const destination = destinationOf(path.join(folder.absolute, link));
    this.links.push([folder.pathOf(link), destination]);
    const found = this.at(destination);
    if (typeof found === "string") {
      this.linkers.set(found, [...(this.linkers.get(found) ?? []), folder]);
    }
    return found;
  }

  /** The folder that holds a file, then those in which a link to it has been met. */
  foldersOf(file: string): Folder[] {
    return [this.folderOf(file), ...(this.linkers.get(file) ?? [])];
  }

  identify(absolute: string): Found {
    return this.at(destinationOf(absolute));
  }

  /** Call it before reading a file, or on finding that there is none. Gives the absolute path. */
  dependOn(file: string): string {
    const absolute = this.absolute(file);
    if (!this.files.has(absolute)) {
      const stats = statIfAny(absolute);
      const digest = isRecent(stats) ? digestFile(absolute) : null;
      this.files.set(absolute, { path: this.shorten(absolute), stamp: stampOf(stats), digest });
    }
    return absolute;
  }

  /** Names a file as one of the few that an editor polls. */
  watch(file: string): void {
    this.watched.add(this.shorten(this.absolute(file)));
  }

  async observations(pacer: Pacer): Promise<Observations> {
    const folders: FolderRecord[] = [];
    for (const folder of this.folders.values()) {
      const record = folder.record();
      if (record) folders.push(record);
      if (pacer.due) await pacer.pause();
    }
    return {
      version: OBSERVATIONS_VERSION,
      root: this.realRoot,
      discovery: this.discovery,
      files: [...this.files.values()],
      folders,
      links: this.links,
      repositories: this.repositories,
      watched: [...this.watched],
    };
  }

  private at(destination: string): Found {
    const [kind, real] = [destination[0], destination.slice(1)];
    if (kind === "-") return undefined;
    return kind === "d" ? this.folderAt(real) : this.shorten(real);
  }
}
