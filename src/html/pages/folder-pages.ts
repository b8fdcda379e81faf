/** The `index.html` of each folder, and that of the whole site. */
import path from "node:path";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { counted } from "../../formats/style";
import { foldersAround, type PublishedFile } from "../layout";
import { escapeHtml } from "./escape";
import { type Frame, ownFrame, revisionTag } from "./frame";
import { readmeSection } from "./readme";
import { relativeUrl } from "./urls";

export interface FileSummary extends PublishedFile {
  lines: number;
  functions: number;
}

interface Entry {
  title: string;
  /** Its file in the site. */
  name: string;
  isFolder: boolean;
  files: number;
  lines: number;
  functions: number;
}

/** Yields each page's file and text. */
export function* folderPages(frame: Frame, files: FileSummary[]): Generator<[string, string]> {
  const contents = new Map<string, Map<string, Entry>>();
  for (const file of files) {
    let parent = "";
    for (const title of [...foldersAround(file.title), file.title]) {
      const isFolder = title !== file.title;
      const name = isFolder ? `${title}/index.html` : `${file.page}.html`;
      const siblings = memo(contents, parent, () => new Map<string, Entry>());
      const entry = memo(siblings, name, () => ({ title, name, isFolder, ...NOTHING }));
      entry.files++;
      entry.lines += file.lines;
      entry.functions += file.functions;
      parent = title;
    }
  }
  const home = firstWithChoice(contents);
  for (const folder of contents.keys()) {
    const shown = folder === "" ? home : folder;
    const name = folder === "" ? "index.html" : `${folder}/index.html`;
    const [before, after] = ownFrame(frame, name, shown);
    const isFront = shown === home || !shown.includes("/");
    const readme = isFront && shown ? readmeSection(foldersOnDisk(frame, shown)) : "";
    yield [name, before + table(frame, name, [...contents.get(shown)!.values()]) + readme + after];
  }
}

/** A list of one folder would only be a click in the way. */
function firstWithChoice(contents: Map<string, Map<string, Entry>>, folder = ""): string {
  const [first, second] = contents.get(folder)!.values();
  return second || !first.isFolder ? folder : firstWithChoice(contents, first.title);
}

/** From a folder of the site up to the top of its project. */
function foldersOnDisk({ trees }: Frame, title: string): string[] {
  const [name, ...parts] = title.split("/");
  const { folder } = trees.find((tree) => tree.name === name)!;
  return [...parts.keys(), parts.length]
    .map((depth) => path.join(folder, ...parts.slice(0, depth)))
    .reverse();
}

const NOTHING = { files: 0, lines: 0, functions: 0 };

function table({ trees }: Frame, from: string, entries: Entry[]): string {
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || compareText(a.title, b.title));
  const total = (of: keyof typeof NOTHING): number =>
    entries.reduce((sum, entry) => sum + entry[of], 0);
  const cell = (count: number): string => `<td>${count ? count.toLocaleString("en-US") : ""}</td>`;
  const rows = entries.map(({ title, name, isFolder, files, lines, functions }) => {
    const text = escapeHtml(title.slice(title.lastIndexOf("/") + 1)) + (isFolder ? "/" : "");
    const revision = revisionTag(trees.find((tree) => tree.name === title)?.revision);
    return (
      `<tr${isFolder ? ' class="ct-folder"' : ""}>` +
      `<td><a href="${relativeUrl(from, name)}">${text}</a>${revision}</td>` +
      `${cell(isFolder ? files : 0)}${cell(functions)}${cell(lines)}</tr>\n`
    );
  });
  const caption = [
    counted(total("files"), "file"),
    counted(total("functions"), "function"),
    counted(total("lines"), "line"),
  ];
  return (
    `<table class="ct-files"><caption>${caption.join(" · ")}</caption>\n` +
    "<thead><tr><th>Name</th><th>Files</th><th>Functions</th><th>Lines</th></tr></thead>\n" +
    `<tbody>\n${rows.join("")}</tbody></table>`
  );
}
