/** Turns a build's invocations into what the index needs of them, with every path on this disk. */
import path from "node:path";
import { identifyCompiler } from "../compilers/compiler";
import type { Context } from "../context";
import { HeadersByName } from "../includes/apple-places";
import type { SearchPaths } from "../includes/search-path";
import { isObjc, isOnlyPartlyC, languageOfName } from "../languages";
import { scanFolder } from "../lists/scan";
import { meetsUndecodable, UNDECODABLE_NAME } from "../lists/undecodable-names";
import type { SourceFile, SourceLanguage } from "../model";
import { type Compilation, compilationOf } from "./compilation";
import { type Driver, identifyDriver } from "./driver";
import { type Flags, parseFlags } from "./flags";
import { type Invocation, spelledFrom } from "./invocation";
import { findRelocation } from "./relocation";
import { ResponseFiles } from "./response-files";
import { splitCommand } from "./words";

export interface Command extends Compilation {
  file: SourceFile;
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
  let headersByName: HeadersByName | undefined;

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
    const lostBefore = responseFiles.losses;
    const flags = parseFlags(words, driver.dialect, responseFiles.reader(quoting, locate));
    const language = languageOf(file, driver, flags, extraFlags);
    if (!language || found === undefined) {
      skipped.set(
        projectPath,
        language ? whyMissing(context, locate(file)) : "not C, C++, Objective-C or assembly",
      );
      continue;
    }
    // MSVC also looks for a quoted name beside the file that it was started on.
    if (driver.dialect === "msvc") {
      flags.quoteFolders.unshift(path.posix.dirname(spelledFrom(directory, file)));
    }
    let lastResort: HeadersByName | undefined;
    // Xcode names its header maps in a `.resp` file.
    const isLost = (word: string): boolean =>
      word.startsWith("@") &&
      word.endsWith(".resp") &&
      responseFiles.missing.has(locate(word.slice(1)));
    if (!searchPaths.readHeaderMaps(flags, locate) || words.some(isLost)) {
      headersByName ??= new HeadersByName(await scanFolder(context, disk.root));
      lastResort = headersByName;
    }
    for (const forced of flags.forcedIncludes) {
      forced.name = invocation.prefixHeaders?.get(forced.name) ?? forced.name;
    }
    const elsewhere = relocate(directory) === directory ? undefined : directory;
    const compiler = identifyCompiler(driver, flags, elsewhere);
    const isPartial = responseFiles.losses > lostBefore;
    // Its target and its standard may have stood in the response file too.
    if (isPartial) compiler.family = "other";
    commands.push({
      file: { path: found, language },
      ...compilationOf(context, searchPaths, flags, {
        locate,
        relocate,
        lastResort,
        compiler,
        isPartial,
        cpp: language !== "c" && language !== "objc" && language !== "assembly",
      }),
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

export function whyMissing({ disk }: Context, spelled: string): string {
  return meetsUndecodable(disk, spelled) ? UNDECODABLE_NAME : MISSING_FILE;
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
  if (byName === "header" || isOnlyPartlyC(byName)) return byName;
  const name = path.win32.basename(file);
  const input = flags.inputs.find((candidate) => candidate.path.endsWith(name));
  const stated = input ? input.language : flags.language;
  if (stated === "other" || !(stated ?? byName)) return undefined;
  if (stated === "assembly") return stated;
  if (extra.language && extra.language !== "other") return extra.language;
  return stated ?? (!driver.cpp ? byName : isObjc(byName!) ? "objcpp" : "cpp");
}
