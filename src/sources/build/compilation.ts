/** What a set of flags comes to on this disk, once the user's `-e` arguments are added. */
import { isNative } from "../compilers/compiler";
import type { Context } from "../context";
import type { Folder } from "../disk/folder";
import type { HeaderPlace } from "../includes/apple-places";
import type { SearchPath, SearchPaths } from "../includes/search-path";
import type { Compiler } from "../model";
import type { Flags } from "./flags";

export interface Compilation {
  searchPath: SearchPath;
  forcedIncludes: ForcedInclude[];
  /** `CompileContext.macros` as JSON: a build has many, and a string keeps no command line alive. */
  macros: string;
  /** Likewise `CompileContext.compiler`. */
  compiler: string | undefined;
  isPartial: boolean;
}

/** It is looked for in the compiler's folder first, and then like `#include "name"`. */
export interface ForcedInclude {
  name: string;
  macrosOnly: boolean;
  directory: Folder | undefined;
}

interface Setting {
  /** Gives the path that a name in the flags stands for. */
  locate: (name: string) => string;
  /** Maps a path of the machine that made the build onto this one. */
  relocate?: (spelled: string) => string;
  cpp: boolean;
  compiler?: Compiler;
  isPartial?: boolean;
  /** Searched after all that the flags name. */
  lastResort?: HeaderPlace;
}

export function compilationOf(
  { disk, extraFlags }: Context,
  searchPaths: SearchPaths,
  flags: Flags,
  { locate, relocate = String, cpp, compiler, isPartial = false, lastResort }: Setting,
): Compilation {
  const forced = flags.forcedIncludes.map(({ name, macrosOnly }) => ({
    // A slice would keep its whole command line in memory.
    name: structuredClone(relocate(name.replaceAll("\\", "/"))),
    macrosOnly,
    directory: disk.findFolder(locate(".")),
  }));
  const extra = extraFlags.forcedIncludes.map((one) => ({ ...one, directory: disk.root }));
  return {
    searchPath: searchPaths.forFlags(flags, locate, {
      cpp,
      lastResort,
      isNative: !!compiler && isNative(compiler),
    }),
    forcedIncludes: [...forced, ...extra],
    macros: JSON.stringify([...flags.macros, ...extraFlags.macros]),
    compiler: compiler && JSON.stringify(compiler),
    isPartial,
  };
}
