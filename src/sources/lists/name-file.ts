/** Reads a cscope.files: names, quoted or not, and lines of options. */
import path from "node:path";
import { describePath, whyMissing } from "../build/commands";
import { spelledFrom } from "../build/invocation";
import { findRelocation } from "../build/relocation";
import type { Context } from "../context";
import { readTextFile } from "../read-text";

export interface NameList {
  files: string[];
  /** From `-I` lines: absolute, with `/` between their parts. */
  includeFolders: string[];
}

const NAME = /"((?:[^"\\]|\\.)*)"?|\S+/g;

export async function readNameFile(context: Context, file: string): Promise<NameList> {
  const { disk, pacer, skipped } = context;
  const lines = readTextFile(file, "name file", context.encoding)
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "");
  const base = chooseBase(context, lines, path.dirname(file));
  const asPath = (name: string): string => spelledFrom(base, name);
  // `find` writes a name with spaces bare, so a whole line may be one name.
  const candidates = function* (): Generator<string> {
    for (const line of lines) yield* [line, ...splitNames(line)].map(asPath);
  };
  const relocate = await findRelocation(context, candidates(), disk.shorten(file));
  const locate = (name: string): string => relocate(asPath(name));
  const exists = (name: string): boolean => disk.find(locate(name)) !== undefined;

  const list: NameList = { files: [], includeFolders: [] };
  for (const line of lines) {
    if (pacer.due) await pacer.pause();
    const isWhole = exists(line);
    if (!isWhole && line.startsWith("#")) continue;
    const names = isWhole ? [line] : splitNames(line);
    for (let at = 0; at < names.length; at++) {
      const name = names[at];
      if (!isWhole && name.startsWith("-")) {
        const value = /^-[Ip]$/.test(name) ? (names[++at] ?? "") : name.slice(2);
        if (name.startsWith("-I")) list.includeFolders.push(locate(value));
        continue;
      }
      const found = disk.find(locate(name));
      if (found === undefined) {
        skipped.set(describePath(context, locate(name)), whyMissing(context, locate(name)));
      } else if (typeof found === "string") list.files.push(found);
    }
  }
  return list;
}

function splitNames(line: string): string[] {
  const words = [...line.replace(/^-I"/, '-I "').matchAll(NAME)];
  return words.map(([bare, quoted]) => quoted?.replace(/\\(["\\])/g, "$1") ?? bare);
}

/** Names start at the folder where cscope was run: the root, or the one that holds the list. */
function chooseBase({ disk }: Context, lines: string[], listFolder: string): string {
  const sample = lines.slice(0, 200).flatMap((line) => [line, ...splitNames(line).slice(0, 200)]);
  const countFound = (base: string): number =>
    sample.filter((name) => disk.findFile(spelledFrom(base, name)) !== undefined).length;
  const root = disk.root.absolute;
  return countFound(listFolder) > countFound(root) ? listFolder : root;
}
