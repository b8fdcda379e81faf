/** Decides where the list of sources comes from, and reads it. */
import path from "node:path";
import { UserError } from "../base/user-error";
import { NO_COMMANDS, readBuildLog } from "./build/build-log";
import type { ClangdSettings } from "./build/clangd-file";
import { type Command, MISSING_FILE, resolveCommands, whyMissing } from "./build/commands";
import { readDatabase } from "./build/database";
import { spelledFrom } from "./build/invocation";
import type { Context } from "./context";
import { Folder } from "./disk/folder";
import type { SearchPaths } from "./includes/search-path";
import {
  configurationPlaces,
  DATABASE_NAME,
  databasePlaces,
  findDatabase,
  isBuildFolder,
  NAME_FILE_NAME,
} from "./landmarks";
import { readNameFile } from "./lists/name-file";
import { scanFolder } from "./lists/scan";
import { UNDECODABLE_NAME } from "./lists/undecodable-names";
import type { SourceOrigin, SourceSettings } from "./model";
import { statIfAny } from "./paths";

export interface Choice {
  origin: SourceOrigin;
  commands?: Command[];
  /** The files that come with no command, and the include folders known for them. */
  files?: string[];
  includeFolders?: string[];
}

const WAY_OUT = 'or run "calltree index ." to index the whole tree';

export async function chooseSources(
  context: Context,
  settings: SourceSettings,
  searchPaths: SearchPaths,
  clangd: ClangdSettings,
): Promise<Choice> {
  const origin =
    namedOrigin(context, settings) ?? clangdOrigin(context, clangd) ?? discoverOrigin(context);
  const shown = origin.path ?? "";
  switch (origin.kind) {
    case "database": {
      const file = openList(context, shown, "compilation database", "-p");
      const entries = (): ReturnType<typeof readDatabase> =>
        readDatabase(file, shown, context.encoding);
      return { origin, commands: await resolveCommands(context, searchPaths, entries, shown) };
    }
    case "build-log": {
      const log = await readBuildLog(context, openList(context, shown, "build log", "--build-log"));
      if (log.length === 0) throw new UserError(`The build log ${shown} ${NO_COMMANDS}`);
      return { origin, commands: await resolveCommands(context, searchPaths, () => log, shown) };
    }
    case "name-file":
      return {
        origin,
        ...(await readNameFile(context, openList(context, shown, "name file", "-i"))),
      };
    case "paths":
      return { origin, files: await expandPaths(context, settings.paths ?? []) };
    case "scan":
      return { origin, files: await scanFolder(context, context.disk.root) };
  }
}

/** Why a choice gave no file. */
export function explainNoSources(
  context: Context,
  settings: SourceSettings,
  from: SourceOrigin,
): string {
  const root = context.disk.root.absolute;
  const [misnamed] = [...context.skipped].find(([, reason]) => reason === UNDECODABLE_NAME) ?? [];
  if (misnamed !== undefined) return `Cannot index ${misnamed}: ${UNDECODABLE_NAME}.`;
  const [missing] = [...context.skipped].find(([, reason]) => reason === MISSING_FILE) ?? [];
  if (from.path !== undefined && missing !== undefined) {
    return (
      `None of the sources that ${from.path} lists is here (the first is ${missing}), and none ` +
      `matches a file under ${root}. Make it again, name the project with --root, ${WAY_OUT}.`
    );
  }
  if (missing !== undefined) return `No such file or folder: ${missing}. Name another, ${WAY_OUT}.`;
  const place = from.path ?? (from.kind === "paths" ? settings.paths?.join(", ") : root);
  if (settings.exclude?.length) {
    return `No C or C++ sources in ${place} are left by --exclude ${settings.exclude.join(" ")}.`;
  }
  return from.kind === "scan"
    ? `No C or C++ sources in ${root}. Go to the project's folder, or name it with --root.`
    : `No C or C++ sources in ${place}. Name other sources, ${WAY_OUT}.`;
}

function namedOrigin({ disk }: Context, settings: SourceSettings): SourceOrigin | undefined {
  const { database, buildLog, nameFile, paths } = settings;
  if (database !== undefined) {
    const folder = disk.findFolder(database);
    const inside = folder && [
      ...databasePlaces(folder.absolute),
      ...configurationPlaces(folder.absolute),
    ];
    const places = inside?.map((place) => folder!.pathOf(place)) ?? [];
    const found = places.find((place) => disk.findFile(place) !== undefined);
    return { kind: "database", path: found ?? places[0] ?? database };
  }
  if (buildLog !== undefined) return { kind: "build-log", path: buildLog };
  if (nameFile !== undefined) return { kind: "name-file", path: nameFile };
  return paths?.length ? { kind: "paths" } : undefined;
}

function clangdOrigin({ disk }: Context, clangd: ClangdSettings): SourceOrigin | undefined {
  if (clangd.databaseFolder === undefined) return undefined;
  // Like clangd, look in the folder and in its `build`.
  for (const place of [DATABASE_NAME, `build/${DATABASE_NAME}`]) {
    const file = spelledFrom(disk.root.absolute, `${clangd.databaseFolder}/${place}`);
    disk.watch(file);
    const absolute = disk.dependOn(file);
    if (statIfAny(absolute)?.isFile()) return { kind: "database", path: disk.shorten(absolute) };
  }
  return undefined;
}

function discoverOrigin({ disk }: Context): SourceOrigin {
  const database = findDatabase(disk.root.absolute);
  disk.discovery = { database: database ?? null };
  for (const place of databasePlaces(disk.root.absolute)) {
    disk.watch(place);
    if (place === database) return { kind: "database", path: database };
  }
  const isThere = (file: string): boolean => !!statIfAny(disk.dependOn(file))?.isFile();
  disk.watch(NAME_FILE_NAME);
  if (isThere(NAME_FILE_NAME)) return { kind: "name-file", path: NAME_FILE_NAME };
  // A build outside the sources, as with `make O=build cscope`, leaves its list there.
  const builds = disk.root.names().filter(isBuildFolder);
  const built = builds.map((build) => `${build}/${NAME_FILE_NAME}`).find(isThere);
  return built ? { kind: "name-file", path: built } : { kind: "scan" };
}

/** Gives the absolute path of a list that can be read now, and again at the next update. */
function openList({ disk }: Context, file: string, what: string, flag: string): string {
  disk.watch(file);
  const absolute = disk.dependOn(file);
  const stats = statIfAny(absolute);
  if (stats?.isFile()) return absolute;
  const fault = stats ? "is not a regular file" : "does not exist";
  throw new UserError(
    `The ${what} ${path.normalize(file)} ${fault}. Name another with ${flag}, ${WAY_OUT}.`,
  );
}

async function expandPaths(context: Context, paths: string[]): Promise<string[]> {
  const lists: string[][] = [];
  for (const named of paths) {
    const found = context.disk.find(named);
    if (found === undefined) context.skipped.set(named, whyMissing(context, named));
    else lists.push(found instanceof Folder ? await scanFolder(context, found) : [found]);
  }
  return lists.flat();
}
