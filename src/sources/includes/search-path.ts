/** The folders in which a compiler looks for an `#include`. */
import { memo } from "../../base/memo";
import type { Flags } from "../build/flags";
import { spelledFrom } from "../build/invocation";
import type { Context } from "../context";
import { Folder } from "../disk/folder";
import {
  FrameworkFolder,
  HeaderMap,
  type HeaderPlace,
  HeadersByName,
  isHeaderMapName,
} from "./apple-places";
import type { Operand } from "./operand";
import { standardFolders } from "./system-folders";

export interface Hit {
  file: string;
  /** It was found in an `-isystem` folder or a standard one. */
  system: boolean;
}

export class SearchPath {
  constructor(
    /** Counts from 0. */
    readonly id: number,
    private readonly folders: HeaderPlace[],
    /** Where the search for `<name>` starts. */
    private readonly firstAngled: number,
    private readonly isSystem: boolean[],
    /** The compiler's own folders, or this machine's in their place. Without `--system`, `find` has none. */
    readonly standard: Folder[],
    /** Whether those are the very folders that the compiler has. */
    readonly isWhole: boolean,
  ) {}

  findStandard(operand: Operand): string | undefined {
    return filesAt(this.standard, operand)[0];
  }

  /** Every file that an operand names, wherever the search starts. */
  findAll(operand: Operand): string[] {
    return filesAt([...this.folders, ...this.standard], operand);
  }

  /** The search that follows the look beside the includer. `includer` matters to `#include_next`. */
  find(operand: Operand, includer: string): Hit | undefined {
    const { folders } = this;
    let start = operand.quoted ? 0 : this.firstAngled;
    if (operand.next) start = Math.max(start, this.indexOfHolder(operand, includer) + 1);
    for (let at = start, { parts } = operand; at < folders.length; at++) {
      const place = folders[at];
      // A bare <name.h> is more often the system's than the one that a project has somewhere.
      if (place instanceof HeadersByName && !operand.quoted && parts.length === 1) continue;
      const file = place.walk(parts);
      if (typeof file === "string") return { file, system: this.isSystem[at] };
      if (place instanceof HeaderMap) parts = place.renamed(parts) ?? parts;
    }
    return undefined;
  }

  /** The folder through which the includer itself was found, or -1. */
  private indexOfHolder(operand: Operand, includer: string): number {
    const sameName = this.folders.findIndex((folder) => folder.walk(operand.parts) === includer);
    if (sameName >= 0) return sameName;
    return this.folders.findIndex(
      (folder) => folder instanceof Folder && includer.startsWith(folder.pathOf("")),
    );
  }
}

function filesAt(places: HeaderPlace[], { parts }: Operand): string[] {
  return places.map((place) => place.walk(parts)).filter((found) => typeof found === "string");
}

/** Makes search paths. Commands that search alike get the same one, and so share their work. */
export class SearchPaths {
  private readonly known = new Map<string, SearchPath>();
  private readonly folders = new Map<string, Folder | undefined>();
  private readonly headerMaps = new Map<string, HeaderMap | null>();
  private readonly standard = new Map<string, Folder[]>();

  constructor(
    private readonly context: Context,
    private readonly withStandardFolders: boolean,
  ) {}

  get count(): number {
    return this.known.size;
  }

  /** Call it before `forFlags`. False if the flags name a header map that cannot be read. */
  readHeaderMaps(
    { quoteFolders, includeFolders }: Flags,
    locate: (name: string) => string,
  ): boolean {
    const read = (spelled: string): HeaderMap | null =>
      memo(
        this.headerMaps,
        spelled,
        () => HeaderMap.read(this.context.disk, spelled, locate) ?? null,
      );
    const names = [...quoteFolders, ...includeFolders].filter(isHeaderMapName);
    return names.map(locate).map(read).every(Boolean);
  }

  /** Adds the user's extra flags. `locate` gives the path that a name in `flags` stands for. */
  forFlags(
    flags: Flags,
    locate: (name: string) => string,
    { cpp, lastResort, isNative }: { cpp: boolean; lastResort?: HeaderPlace; isNative: boolean },
  ): SearchPath {
    const { disk, extraFlags } = this.context;
    const fromRoot = (name: string): string => spelledFrom(disk.root.absolute, name);
    const sysroot = extraFlags.sysroot
      ? fromRoot(extraFlags.sysroot)
      : flags.sysroot && locate(flags.sysroot);
    const foldersOf = (names: string[], place: typeof locate): HeaderPlace[] =>
      names.flatMap((name) => {
        if (isHeaderMapName(name)) return this.headerMaps.get(place(name)) ?? [];
        const underSysroot = name.replace(/^(=|\$SYSROOT)/, "");
        const found = this.folder(
          underSysroot === name ? place(name) : (sysroot ?? "") + underSysroot,
        );
        // Several compilers take a list, as in `-Ia,b`.
        const isList = found.length === 0 && /[,;]/.test(name);
        return isList ? foldersOf(name.split(/[,;]/).filter(Boolean), place) : found;
      });
    const both = (kind: keyof Flags & `${string}Folders`): HeaderPlace[] => [
      ...foldersOf(flags[kind], locate),
      ...foldersOf(extraFlags[kind], fromRoot),
    ];

    const [quote, angled] = [both("quoteFolders"), both("includeFolders")];
    for (const folder of both("frameworkFolders")) {
      if (folder instanceof Folder) angled.push(new FrameworkFolder(folder));
    }
    if (lastResort) angled.push(lastResort);
    const named = new Set([...quote, ...angled]);
    const hasStandard = flags.standardIncludes && extraFlags.standardIncludes;
    const allStandard = hasStandard ? this.standardFolders(sysroot ?? "", cpp) : [];
    const isWhole = !lastResort && (!hasStandard || (isNative && allStandard.length > 0));
    // Without `--system`, a standard folder is searched only where a flag names it too.
    const standard = allStandard.filter((folder) => this.withStandardFolders || named.has(folder));
    const system = new Set([...both("systemFolders"), ...standard, ...both("lateFolders")]);
    // A folder that is also a system folder is searched at that later place, but is still indexed.
    const own = (list: HeaderPlace[]): HeaderPlace[] =>
      [...new Set(list)].filter((one) => !system.has(one));
    const firstAngled = own(quote).length;
    const folders = [...own(quote), ...own(angled), ...system];
    const isSystem = folders.map((folder) => !named.has(folder));

    const paths = [...folders, ...allStandard].map((folder) => folder.path);
    const key = [firstAngled, isSystem, isWhole, ...paths].join("\0");
    let searchPath = this.known.get(key);
    if (!searchPath) {
      searchPath = new SearchPath(
        this.known.size,
        folders,
        firstAngled,
        isSystem,
        allStandard,
        isWhole,
      );
      this.known.set(key, searchPath);
    }
    return searchPath;
  }

  /** Whether this machine's compiler would find a name with no flags. */
  isStandard({ parts }: Operand): boolean {
    return this.standardFolders("", true).some((folder) => typeof folder.walk(parts) === "string");
  }

  private folder(spelled: string): Folder[] {
    if (!this.folders.has(spelled)) {
      this.folders.set(spelled, this.context.disk.findFolder(spelled));
    }
    const folder = this.folders.get(spelled);
    return folder ? [folder] : [];
  }

  private standardFolders(sysroot: string, cpp: boolean): Folder[] {
    const key = `${cpp} ${sysroot}`;
    const folders = this.standard.get(key) ?? standardFolders(this.context.disk, sysroot, cpp);
    this.standard.set(key, folders);
    return folders;
  }
}
