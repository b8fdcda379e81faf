/** Turns a build's invocations into what the index needs of them, with every path on this disk. */
import path from "node:path";
import type { Context } from "../context";
import type { Folder } from "../disk/folder";
import type { SearchPath, SearchPaths } from "../includes/search-path";
import { isAssembly, languageOfName } from "../languages";
import type { SourceFile, SourceLanguage } from "../model";
import { type Driver, type Flags, identifyDriver, parseFlags } from "./flags";
import { type Invocation, spelledFrom } from "./invocation";
import { findRelocation } from "./relocation";
import { ResponseFiles } from "./response-files";
import { splitCommand } from "./words";

export interface Command {
  file: SourceFile;
  searchPath: SearchPath;
  forcedIncludes: ForcedInclude[];
  /** See `encodeDefines`. */
  defines: string;
}

/** A `-include`. It is looked for in the compiler's folder first, and then like `#include "name"`. */
export interface ForcedInclude {
  name: string;
  directory: Folder | undefined;
}

export const MISSING_FILE = "no such file; it was deleted, or is yet to be generated";

/** `invocations` may be read twice. `shown` names their file in messages. */
export async function resolveCommands(
  context: Context,
  searchPaths: SearchPaths,
  invocations: () => Iterable<Invocation>,
  shown: string,
): Promise<Command[]> {
  const { disk, pacer, extraFlags, skipped } = context;
  const relocate = await findRelocation(context, listedFiles(invocations()), shown);
  const responseFiles = new ResponseFiles(context);
  const commands: Command[] = [];

  for (const invocation of invocations()) {
    if (pacer.due) await pacer.pause();
    const { file, command, quoting, otherDirectories = [] } = invocation;
    const holdsFile = (place: string): boolean =>
      disk.findFile(relocate(spelledFrom(place, file))) !== undefined;
    const directory =
      [invocation.directory, ...otherDirectories].find(holdsFile) ?? invocation.directory;
    const locate = (name: string): string => relocate(spelledFrom(directory, name));
    const found = disk.findFile(locate(file));
    const projectPath = found ?? describePath(context, locate(file));
    if (context.isExcluded(projectPath)) continue;

    const words = typeof command === "string" ? splitCommand(command, quoting) : command;
    const driver = identifyDriver(words);
    const flags = parseFlags(responseFiles.expand(words, quoting, locate), driver.msvc);
    const language = languageOf(file, driver, flags, extraFlags);
    if (!language || found === undefined) {
      const foreign = isAssembly(file) ? "assembly, not C or C++" : "not C or C++";
      skipped.set(projectPath, language ? MISSING_FILE : foreign);
      continue;
    }
    // MSVC also looks for a quoted name beside the file that it was started on.
    if (driver.msvc) flags.quoteFolders.unshift(path.posix.dirname(spelledFrom(directory, file)));
    const forced = flags.forcedIncludes.map((name) => ({
      // A slice would keep its whole command line in memory.
      name: structuredClone(relocate(name.replaceAll("\\", "/"))),
      directory: disk.findFolder(locate(".")),
    }));
    commands.push({
      file: { path: found, language },
      searchPath: searchPaths.forFlags(flags, locate, language !== "c"),
      forcedIncludes: [...forced, ...extraForcedIncludes(context)],
      defines: encodeDefines(flags, extraFlags),
    });
  }

  const [first] = responseFiles.missing;
  if (first !== undefined) {
    context.notes.add(
      `${shown} names response files that are missing, such as ${describePath(context, first)}, ` +
        "so some include folders may be unknown. Build the project (with Ninja: -d keeprsp).",
    );
  }
  return commands;
}

export function extraForcedIncludes({ disk, extraFlags }: Context): ForcedInclude[] {
  return extraFlags.forcedIncludes.map((name) => ({ name, directory: disk.root }));
}

/** The sorted `NAME=VALUE`s as JSON, so that equal sets are equal strings. Later flags win. */
export function encodeDefines(...layers: Flags[]): string {
  const defines = new Map(layers.flatMap((flags) => [...flags.defines]));
  return JSON.stringify([...defines.values()].filter((value) => value !== null).sort());
}

/** How to show a path that leads to no file. */
export function describePath({ disk }: Context, spelled: string): string {
  const normal = path.posix.normalize(spelled);
  const folder = disk.findFolder(path.posix.dirname(normal));
  if (folder) return folder.pathOf(path.posix.basename(normal));
  return path.isAbsolute(normal) ? disk.shorten(path.resolve(normal)) : normal;
}

function* listedFiles(invocations: Iterable<Invocation>): Generator<string> {
  for (const { directory, file, assumed } of invocations) {
    if (!assumed) yield spelledFrom(directory, file);
  }
}

function languageOf(
  file: string,
  driver: Driver,
  flags: Flags,
  extra: Flags,
): SourceLanguage | undefined {
  const byName = languageOfName(file);
  if (byName === "header") return byName;
  const name = path.win32.basename(file);
  const input = flags.inputs.find((candidate) => candidate.path.endsWith(name));
  // `-x` governs the files after it, MSVC's `/TP` all of them.
  const stated = input?.language ?? (input && !driver.msvc ? undefined : flags.language);
  if (stated === "other" || !(stated ?? byName)) return undefined;
  if (extra.language && extra.language !== "other") return extra.language;
  return stated ?? (driver.cpp ? "cpp" : byName);
}
