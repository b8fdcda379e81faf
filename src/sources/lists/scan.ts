/** Finds the C and C++ files below a folder. */
import path from "node:path";
import type { Context } from "../context";
import { Folder } from "../disk/folder";
import { languageOfName } from "../languages";
import { isUndecodable, UNDECODABLE_NAME } from "./undecodable-names";
import { findWorkTree, readIgnored } from "./work-tree";

/** Leaves out dot-folders, and what git ignores unless that leaves nothing. */
export async function scanFolder(context: Context, start: Folder): Promise<string[]> {
  const scan = new Scan(context, start, true);
  const files = await scan.run();
  return files.length === 0 && scan.ignoredAny ? new Scan(context, start, false).run() : files;
}

class Scan {
  ignoredAny = false;

  private readonly files = new Set<string>();
  private readonly visited = new Set<Folder>();

  constructor(
    private readonly context: Context,
    private readonly start: Folder,
    private readonly obeysGit: boolean,
  ) {}

  async run(): Promise<string[]> {
    const top = findWorkTree(this.start);
    await this.visit(this.start, top && (await this.ignoredIn(this.start, top)));
    return [...this.files];
  }

  private async visit(folder: Folder, ignored: Set<string> | undefined): Promise<void> {
    const { disk, pacer, isExcluded, skipped } = this.context;
    if (pacer.due) await pacer.pause();
    this.visited.add(folder);
    const names = folder.names();
    if (folder.failure) skipped.set(folder.path, `cannot list the folder: ${folder.failure}`);
    if (folder !== this.start && names.includes(".git")) {
      ignored = await this.ignoredIn(folder, folder);
    }
    if (ignored && names.includes(".gitignore")) disk.dependOn(folder.pathOf(".gitignore"));

    for (const name of names) {
      const spelled = folder.pathOf(name);
      if (name.startsWith(".") || isExcluded(spelled)) continue;
      if (ignored?.has(spelled)) {
        this.ignoredAny = true;
        continue;
      }
      if (isUndecodable(folder, name)) {
        skipped.set(spelled, UNDECODABLE_NAME);
        continue;
      }
      const found = folder.child(name);
      if (!(found instanceof Folder)) {
        if (found !== undefined && languageOfName(name)) this.files.add(found);
      } else if (!this.visited.has(found) && (found.path === spelled || this.leadsAway(found))) {
        await this.visit(found, ignored);
      }
    }
  }

  /** A linked folder inside the scan is met under its own name, and one above it is a cycle. */
  private leadsAway(linked: Folder): boolean {
    const contains = (outer: Folder, inner: Folder): boolean =>
      path.join(inner.absolute, path.sep).startsWith(path.join(outer.absolute, path.sep));
    return !contains(this.start, linked) && !contains(linked, this.start);
  }

  private async ignoredIn(folder: Folder, top: Folder): Promise<Set<string> | undefined> {
    if (!this.obeysGit) return undefined;
    const ignored = await readIgnored(this.context.disk, folder, top);
    if (!ignored && top.child(".gitignore")) {
      this.context.notes.add(
        `Git could not say what it ignores in ${top.absolute}, so nothing there is left out. ` +
          `Run "git status" there to see why, or use --exclude.`,
      );
    }
    return ignored;
  }
}
