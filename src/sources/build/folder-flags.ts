/** The flags of the files that no compiler command reaches. */
import { memo } from "../../base/memo";
import type { Context } from "../context";
import { isAbsoluteAnywhere } from "../disk/disk";
import type { Folder } from "../disk/folder";
import type { SearchPaths } from "../includes/search-path";
import { CLANGD_NAME, FLAGS_FILE_NAME } from "../landmarks";
import type { SourceLanguage } from "../model";
import { statIfAny } from "../paths";
import { readTextFile } from "../read-text";
import type { ClangdSettings } from "./clangd-file";
import { type Compilation, compilationOf } from "./compilation";
import { parseTypedFlags } from "./flags";
import { spelledFrom } from "./invocation";
import { ResponseFiles } from "./response-files";

export interface LooseCompilation extends Compilation {
  language: SourceLanguage | undefined;
}

/** The nearest `compile_flags.txt` above a file, then `.clangd`'s `Add`, the list's `-I` and `-e`. */
export class FolderFlags {
  /** The files that gave flags. */
  readonly used = new Set<string>();

  private readonly known = new Map<Folder, LooseCompilation>();

  constructor(
    private readonly context: Context,
    private readonly searchPaths: SearchPaths,
    private readonly clangd: ClangdSettings,
    private readonly listedFolders: string[],
  ) {}

  of(file: string): LooseCompilation {
    const { disk } = this.context;
    return this.inFolder(isAbsoluteAnywhere(file) ? disk.root : disk.folderOf(file));
  }

  private inFolder(folder: Folder): LooseCompilation {
    return memo(this.known, folder, () => {
      const { disk } = this.context;
      if (folder !== disk.root) {
        return folder.child(FLAGS_FILE_NAME) ? this.read(folder) : this.inFolder(folder.parent);
      }
      const named = disk.findFolder(
        spelledFrom(folder.absolute, this.clangd.databaseFolder ?? "."),
      );
      return this.read(named?.child(FLAGS_FILE_NAME) ? named : folder);
    });
  }

  private read(folder: Folder): LooseCompilation {
    const { context, clangd } = this;
    const locate = (name: string): string => spelledFrom(folder.absolute, name);
    const items = [...this.linesOf(folder.pathOf(FLAGS_FILE_NAME)), ...clangd.addedFlags];
    if (clangd.addedFlags.length > 0) this.used.add(CLANGD_NAME);
    const flags = parseTypedFlags(items, new ResponseFiles(context).reader("posix", locate));
    flags.includeFolders.push(...this.listedFolders);
    const stated = context.extraFlags.language ?? flags.language;
    return {
      ...compilationOf(context, this.searchPaths, flags, { locate, cpp: true }),
      language: stated === "other" ? undefined : stated,
    };
  }

  private linesOf(file: string): string[] {
    const { disk, notes } = this.context;
    const absolute = disk.dependOn(file);
    if (!statIfAny(absolute)?.isFile()) return [];
    disk.watch(file);
    try {
      const lines = readTextFile(absolute, "flags file", this.context.encoding).split("\n");
      this.used.add(file);
      return lines.map((line) => line.trim()).filter((line) => line !== "");
    } catch (error) {
      notes.add((error as Error).message);
      return [];
    }
  }
}
