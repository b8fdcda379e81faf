/** The include folders that a build for one architecture would have. */
import { memo } from "../../base/memo";
import type { Architecture } from "../architecture";
import { Folder } from "../disk/folder";
import type { Operand } from "./operand";

export class ArchitectureHeaders {
  /** The first parts of the names that the architecture answers for, such as `asm`. */
  private readonly prefixes: Set<string>;
  private readonly layers = new Map<Folder, Folder[]>();

  constructor(
    readonly architecture: Architecture,
    /** Where the build would put the headers that it generates. */
    readonly buildFolder: Folder,
  ) {
    const includes = architecture.folders.flatMap((folder) => includeFolderOf(folder));
    this.prefixes = new Set(includes.flatMap(subfoldersOf).map(([name]) => name));
  }

  /** The architecture's include folders for the tree whose top is `folder`. */
  includeFoldersBelow(folder: Folder): Folder[] {
    return this.architecture
      .foldersBelow(folder)
      .flatMap((own) => includeFolderOf(own))
      .flatMap((include) => this.layersOf(include));
  }

  /** A like-named header in some other part of the tree is then not the one that is meant. */
  answersFor({ parts, quoted }: Operand): boolean {
    return !quoted && parts.length > 1 && this.prefixes.has(parts[0]);
  }

  /** For a header that the architecture lacks, the build makes `asm/x.h` include `asm-generic/x.h`. */
  findGeneric({ parts }: Operand, bases: Folder[]): string | undefined {
    const at = parts.slice(0, -1).findLastIndex((part) => this.prefixes.has(part));
    const generic = parts.with(at, `${parts[at]}-generic`);
    for (const include of bases.flatMap((base) => includeFolderOf(base))) {
      for (const layer of this.layersOf(include)) {
        const file = layer.walk(generic);
        if (typeof file === "string") return file;
      }
    }
    return undefined;
  }

  /** An include folder, then those in it that repeat its layout, as `uapi/` does with `uapi/asm/`. */
  private layersOf(include: Folder): Folder[] {
    return memo(this.layers, include, () => {
      const below = (folder: Folder): Folder[] => subfoldersOf(folder).map(([, inner]) => inner);
      const candidates = below(include).flatMap((folder) => [folder, ...below(folder)]);
      const repeatsLayout = (folder: Folder): boolean =>
        subfoldersOf(folder).some(([name]) => this.prefixes.has(name.replace(/-generic$/, "")));
      return [include, ...candidates.filter(repeatsLayout)];
    });
  }
}

function includeFolderOf(folder: Folder): Folder[] {
  const include = folder.child("include");
  return include instanceof Folder ? [include] : [];
}

function subfoldersOf(folder: Folder): [name: string, folder: Folder][] {
  return folder.names().flatMap((name): [string, Folder][] => {
    const found = folder.child(name);
    return found instanceof Folder ? [[name, found]] : [];
  });
}
