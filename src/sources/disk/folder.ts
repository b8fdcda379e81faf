import path from "node:path";
import { mayFoldCase, Spellings } from "../letter-case";
import { relativeIfInside } from "../paths";
import { describeFailure } from "../text/failure";
import type { Disk } from "./disk";
import type { FolderRecord, Kind } from "./observations";
import { digestListing, kindAt, mattersToScan, readListing, trustedStamp } from "./observations";

/** What a path leads to: a folder, a file's project path, or nothing. */
export type Found = Folder | string | undefined;

/** A real folder. It asks the system about each name once, and remembers what it was told. */
export class Folder {
  /** The project path. */
  readonly path: string;
  /** Why `names` found none. */
  failure?: string;

  private stamp?: string | null;
  private listing?: Map<string, Kind>;
  private folds?: boolean;
  private spellings?: Spellings;
  private readonly lookups: string[] = [];
  private readonly children = new Map<string, Found>();

  constructor(
    private readonly disk: Disk,
    readonly absolute: string,
    realRoot: string,
  ) {
    this.path = relativeIfInside(realRoot, absolute);
  }

  /** The top folder is its own parent. */
  get parent(): Folder {
    return this.disk.folderAt(path.dirname(this.absolute));
  }

  /** The project path of a name in this folder, links not followed. */
  pathOf(name: string): string {
    if (this.path === ".") return name;
    return this.path.endsWith("/") ? this.path + name : `${this.path}/${name}`;
  }

  /** The sorted names that matter to a scan. */
  names(): string[] {
    if (!this.listing && !this.failure) {
      this.takeStamp();
      try {
        this.listing = readListing(this.absolute);
      } catch (error) {
        this.failure = describeFailure(error);
      }
    }
    const names: string[] = [];
    for (const [name, kind] of this.listing ?? []) if (mattersToScan(name, kind)) names.push(name);
    return names.sort();
  }

  /** What one name leads to, links followed. */
  child(name: string): Found {
    const known = this.children.get(name);
    if (known !== undefined || this.children.has(name)) return known;
    const found = this.lookUp(name);
    this.children.set(name, found);
    return found;
  }

  /** What a relative path leads to. A folder that is missing may still be left again by `..`. */
  walk(parts: string[]): Found {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the walk starts here
    let found: Found = this;
    let missing = 0;
    for (const part of parts) {
      if (!(found instanceof Folder)) return undefined;
      if (part === "" || part === ".") continue;
      if (missing > 0) missing += part === ".." ? -1 : 1;
      else if (part === "..") found = found.parent;
      else {
        const next: Found = found.child(part);
        if (next === undefined) missing = 1;
        else found = next;
      }
    }
    return missing > 0 ? undefined : found;
  }

  /** Undefined if nothing was asked of this folder. */
  record(): FolderRecord | undefined {
    if (this.stamp === undefined) return undefined;
    const listing = this.listing ? digestListing(this.listing) : this.failure && "";
    return [this.path, this.stamp, listing ?? null, this.lookups.join("/")];
  }

  private lookUp(name: string): Found {
    this.takeStamp();
    const listed = this.listing?.get(name) ?? (this.listsEverySpelling() ? "-" : undefined);
    const kind = listed ?? kindAt(path.join(this.absolute, name));
    if (!listed || !mattersToScan(name, kind === "-" ? "f" : kind)) this.lookups.push(kind + name);

    if (kind === "-") return undefined;
    if (!listed && this.foldsCase(name)) {
      const spelled = (this.spellings ??= new Spellings(this.absolute)).onDisk(name);
      // Only the system knows an alias such as Windows's `PROGRA~1`.
      if (spelled === undefined) return this.disk.identify(path.join(this.absolute, name));
      if (spelled !== name) return this.child(spelled);
    }
    if (kind === "l") return this.disk.follow(this, name);
    return kind === "d" ? this.disk.folderAt(path.join(this.absolute, name)) : this.pathOf(name);
  }

  private listsEverySpelling(): boolean {
    if (!this.listing) return false;
    const [sample] = this.listing.keys();
    return sample === undefined || !this.foldsCase(sample);
  }

  /** `sample` is a name that is here. */
  private foldsCase(sample: string): boolean {
    return (this.folds ??= mayFoldCase(this.absolute, sample));
  }

  /** Taken before the first look, so that a change during the work shows afterwards. */
  private takeStamp(): void {
    if (this.stamp === undefined) this.stamp = trustedStamp(this.absolute);
  }
}
