/** The folders in which a compiler looks for an `#include`. */
import type { Flags } from "../build/flags";
import { spelledFrom } from "../build/invocation";
import type { Context } from "../context";
import type { Folder } from "../disk/folder";
import type { Operand } from "./operand";
import { isSystemFile, standardFolders } from "./system-folders";

export interface Hit {
  file: string;
  /** It was found in an `-isystem` folder or a standard one. */
  system: boolean;
}

export class SearchPath {
  constructor(
    /** Counts from 0. */
    readonly id: number,
    private readonly folders: Folder[],
    /** Where the search for `<name>` starts. */
    private readonly firstAngled: number,
    private readonly isSystem: boolean[],
  ) {}

  /** The search that follows the look beside the includer. `includer` matters to `#include_next`. */
  find(operand: Operand, includer: string): Hit | undefined {
    const { folders } = this;
    let start = operand.quoted ? 0 : this.firstAngled;
    if (operand.next) start = Math.max(start, this.indexOfHolder(operand, includer) + 1);
    for (let at = start; at < folders.length; at++) {
      const file = folders[at].walk(operand.parts);
      if (typeof file === "string") return { file, system: this.isSystem[at] };
    }
    return undefined;
  }

  /** The folder through which the includer itself was found, or -1. */
  private indexOfHolder(operand: Operand, includer: string): number {
    const sameName = this.folders.findIndex((folder) => folder.walk(operand.parts) === includer);
    if (sameName >= 0) return sameName;
    return this.folders.findIndex((folder) => includer.startsWith(folder.pathOf("")));
  }
}

/** Makes search paths. Commands that search alike get the same one, and so share their work. */
export class SearchPaths {
  private readonly known = new Map<string, SearchPath>();
  private readonly folders = new Map<string, Folder | undefined>();
  private readonly standard = new Map<string, Folder[]>();

  constructor(
    private readonly context: Context,
    private readonly withStandardFolders: boolean,
  ) {}

  get count(): number {
    return this.known.size;
  }

  /** Adds the user's extra flags. `locate` gives the path that a name in `flags` stands for. */
  forFlags(flags: Flags, locate: (name: string) => string, cpp: boolean): SearchPath {
    const { disk, extraFlags } = this.context;
    const fromRoot = (name: string): string => spelledFrom(disk.root.absolute, name);
    const sysroot = extraFlags.sysroot
      ? fromRoot(extraFlags.sysroot)
      : flags.sysroot && locate(flags.sysroot);
    const foldersOf = (names: string[], place: typeof locate): Folder[] =>
      names.flatMap((name) => {
        const underSysroot = name.replace(/^(=|\$SYSROOT)/, "");
        const found = this.folder(
          underSysroot === name ? place(name) : (sysroot ?? "") + underSysroot,
        );
        // Several compilers take a list, as in `-Ia,b`.
        const isList = found.length === 0 && /[,;]/.test(name);
        return isList ? foldersOf(name.split(/[,;]/).filter(Boolean), place) : found;
      });
    const both = (kind: keyof Flags & `${string}Folders`): Folder[] => [
      ...foldersOf(flags[kind], locate),
      ...foldersOf(extraFlags[kind], fromRoot),
    ];

    const [quote, angled] = [both("quoteFolders"), both("includeFolders")];
    const named = new Set([...quote, ...angled]);
    const standard =
      flags.standardIncludes && extraFlags.standardIncludes
        ? this.standardFoldersAmong(named, sysroot ?? "", cpp)
        : [];
    const system = new Set([...both("systemFolders"), ...standard, ...both("lateFolders")]);
    // A folder that is also a system folder is searched at that later place, but is still indexed.
    const own = (list: Folder[]): Folder[] => [...new Set(list)].filter((one) => !system.has(one));
    const firstAngled = own(quote).length;
    const folders = [...own(quote), ...own(angled), ...system];
    const isSystem = folders.map((folder) => !named.has(folder));

    const key = [firstAngled, isSystem, ...folders.map((folder) => folder.path)].join("\0");
    let searchPath = this.known.get(key);
    if (!searchPath) {
      searchPath = new SearchPath(this.known.size, folders, firstAngled, isSystem);
      this.known.set(key, searchPath);
    }
    return searchPath;
  }

  /** Whether this machine's compiler would find a name with no flags. */
  isStandard({ parts }: Operand): boolean {
    return this.standardFolders("", true).some((folder) => typeof folder.walk(parts) === "string");
  }

  /** Without `--system`, a standard folder matters only where a flag names it too. */
  private standardFoldersAmong(named: Set<Folder>, sysroot: string, cpp: boolean): Folder[] {
    if (this.withStandardFolders) return this.standardFolders(sysroot, cpp);
    if (!sysroot && ![...named].some((folder) => isSystemFile(folder.pathOf("")))) return [];
    return this.standardFolders(sysroot, cpp).filter((folder) => named.has(folder));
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
