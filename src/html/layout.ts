/** Decides which indexed files are published, and where each one's page is. */
import path from "node:path";
import { UserError } from "../base/user-error";
import { realPath, relativeIfInside, toAbsolutePath } from "../sources/paths";
import type { PublishedTree, SiteOptions } from "./options";
import { DATA_FOLDER, urlOfPage } from "./shared/addresses";
import type { Page } from "./shared/facts";
import { keyOf } from "./shared/key";

/** Leaves room for `.html` under the 255 bytes that file systems allow. */
const MAX_NAME_BYTES = 240;

export interface PublishedFile {
  file: string;
  /** Its tree's name, then its path in the tree. */
  title: string;
  page: Page;
}

export interface Layout {
  trees: PublishedTree[];
  /** By project path, in the order of the paths. */
  published: Map<string, PublishedFile>;
  /** The URLs of the files that another site has, by project path. */
  external: Map<string, string>;
}

export function layOut(root: string, files: string[], options: SiteOptions): Layout {
  const trees = options.trees.length > 0 ? options.trees : [rootAsTree(root)];
  checkNames(trees);
  // The innermost folder wins; and of two that are the same, the one that is published here.
  const folders = [
    ...trees.map((tree) => ({ folder: realPath(tree.folder), tree, url: undefined })),
    ...options.externals.map(({ path, url }) => ({ folder: realPath(path), tree: undefined, url })),
  ].sort((a, b) => b.folder.length - a.folder.length);

  const layout: Layout = { trees, published: new Map(), external: new Map() };
  const realRoot = realPath(root);
  const used = new Set<PublishedTree>();
  for (const file of files) {
    const absolute = toAbsolutePath(realRoot, file);
    for (const { folder, tree, url } of folders) {
      const inside = relativeIfInside(folder, absolute);
      if (inside === "." || path.isAbsolute(inside)) continue;
      if (tree) {
        const title = `${tree.name}/${inside}`;
        layout.published.set(file, { file, title, page: title });
        used.add(tree);
      } else {
        layout.external.set(file, `${url}/${urlOfPage(inside)}`);
      }
      break;
    }
  }
  for (const { folder } of trees.filter((tree) => !used.has(tree))) {
    throw new UserError(
      `No file under ${folder} is in the index of ${root}. Add its sources with "calltree index", ` +
        "or name another folder with --project.",
    );
  }
  avoidClashes([...layout.published.values()]);
  return layout;
}

/** The folders that hold a page, outermost first. */
export function foldersAround(page: Page): string[] {
  return [...page.matchAll(/\//g)].map(({ index }) => page.slice(0, index));
}

function rootAsTree(root: string): PublishedTree {
  const name = path.basename(root).replace(/^\.+/, "");
  return { name: isUsable(name) ? name : "source", folder: root };
}

function isUsable(name: string): boolean {
  return /^[^./\\][^/\\]*$/.test(name) && name !== DATA_FOLDER && name !== "index.html";
}

function checkNames(trees: PublishedTree[]): void {
  const names = new Set<string>();
  for (const { name } of trees) {
    if (!isUsable(name)) {
      throw new UserError(
        `"${name}" cannot name a folder of the site. Give --project another NAME.`,
      );
    }
    if (names.has(name)) throw new UserError(`Two projects are called "${name}". Rename one.`);
    names.add(name);
  }
}

/** A header may be called `index`, as a folder's own page is, and a folder may be called `a.c.html`. */
function avoidClashes(files: PublishedFile[]): void {
  const folders = new Set(files.flatMap(({ page }) => foldersAround(page)));
  for (const file of files) {
    const name = path.posix.basename(file.page);
    const clashes = name.toLowerCase() === "index" || folders.has(`${file.page}.html`);
    if (!clashes && Buffer.byteLength(name) <= MAX_NAME_BYTES) continue;
    const start = [...name].slice(0, 50).join("");
    file.page = `${path.posix.dirname(file.page)}/${start}~${keyOf(name).slice(0, 4)}`;
  }
}
