/**
 * Writes a project as a static site. Threads write a page for each file and spool what the file says
 * of each symbol; then they sort the spool into the pieces that the pages' script loads.
 */
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { builtFile, PACKAGE_ROOT } from "../base/package";
import { compareText } from "../base/sorted";
import { UserError } from "../base/user-error";
import type { Project } from "../project/api";
import { statIfAny, toAbsolutePath } from "../sources/paths";
import { grainFor, writePiece } from "./data/pieces";
import { listBins } from "./data/spool";
import { readDoxygenTags } from "./doxygen-tags";
import { foldersAround, type Layout, layOut } from "./layout";
import type { SiteOptions } from "./options";
import { closeOutput, openOutput, OutputWriter } from "./output-folder";
import { type FileSummary, folderPages } from "./pages/folder-pages";
import { readTemplate } from "./pages/template";
import { DATA_FOLDER } from "./shared/addresses";
import type { Contents } from "./shared/facts";
import type { Plan } from "./threads/site-writer";
import { shareOut, Thread } from "./threads/thread";
import { findUnbuiltSources } from "./unbuilt-sources";

const ASSET_FOLDER = builtFile("html/assets");
const ASSETS = ["browser.js", "browser.css"];
/** A thread takes as long to start and warm up as to write this much. */
const SOURCE_BYTES_PER_THREAD = 512 * 1024;

export interface SiteReport {
  pages: number;
  /** Files of any kind that were new or different. */
  written: number;
  removed: number;
  /** The sources that have changed since they were indexed, and so have no links. */
  stale: string[];
  /** How many sources have no page because the build does not use them. */
  unbuilt: number;
}

type Written = Omit<SiteReport, "unbuilt">;

type OnProgress = (done: number, total: number) => void;

export async function publish(
  project: Project,
  options: SiteOptions,
  onProgress: OnProgress = () => {},
): Promise<SiteReport> {
  const { root, index } = project.location;
  const assets = readAssets();
  const template = options.template === undefined ? undefined : readTemplate(options.template);
  const tags = readDoxygenTags(options.doxygenTags);
  const files = await project.files({});
  const layout = layOut(root, files, options);
  let bytes = 0;
  for (const file of layout.published.keys()) {
    bytes += statIfAny(toAbsolutePath(root, file))?.size ?? 0;
  }

  const write = (readsIndex: boolean): Promise<Written> => {
    const plan: Plan = {
      ...{ root, index, layout, tags },
      frame: {
        trees: layout.trees,
        dataUrl: options.dataUrl ?? DATA_FOLDER,
        template,
        maxIdLength: options.maxIdLength,
      },
      grain: grainFor(bytes),
      threads: Math.min(
        options.jobs ??
          Math.min(os.availableParallelism(), 1 + Math.floor(bytes / SOURCE_BYTES_PER_THREAD)),
        layout.published.size,
      ),
      output: openOutput(options.output, root, pageNames(layout)),
    };
    return writeSite(plan, assets, readsIndex ? undefined : project, onProgress);
  };
  await project.resolve({ jobs: options.jobs });
  const status = await project.status({});
  const isOwner = status.owner === process.pid;
  const writing = write(isOwner).catch((error: Error) => {
    // The API repairs a damaged index, and reaches an owner that only shares our process's number.
    if (isOwner && /^Index(Damaged|Locked)Error$/.test(error.name)) return write(false);
    throw error;
  });
  const [report, unbuilt] = await Promise.all([writing, findUnbuiltSources(status, files)]);
  const whole = unbuilt.length > 0 ? layOut(root, files.concat(unbuilt), options) : layout;
  return { ...report, unbuilt: whole.published.size - layout.published.size };
}

/** With an `annotator`, the threads leave the index alone. */
async function writeSite(
  plan: Plan,
  assets: Map<string, Buffer>,
  annotator: Project | undefined,
  onProgress: OnProgress,
): Promise<Written> {
  const files = [...plan.layout.published.keys()];
  const summaries: FileSummary[] = [];
  const stale: string[] = [];
  const namePieces: string[] = [];
  let written = 0;
  const threads = Array.from({ length: plan.threads }, () => new Thread(plan));
  try {
    onProgress(0, files.length);
    await shareOut(threads, files, async (thread, file) => {
      const summary = await thread.call("writePage", file, await annotator?.annotate({ file }));
      if (summary.isStale) stale.push(file);
      onProgress(summaries.push(summary), files.length);
    });
    await Promise.all(threads.map((thread) => thread.call("endPages")));
    await shareOut(threads, listBins(plan.output.scratch), async (thread, bin) => {
      namePieces.push(...(await thread.call("writePieces", bin)));
    });
    for (const thread of threads) written += await thread.call("countWritten");
  } finally {
    await Promise.all(threads.map((thread) => thread.end()));
  }

  const writer = new OutputWriter(plan.output);
  for (const [name, text] of folderPages(plan.frame, summaries)) writer.write(name, text);
  for (const [name, bytes] of assets) writer.write(`${DATA_FOLDER}/${name}`, [bytes]);
  writePiece(writer, "files", summaries.map(({ page }) => page).sort(compareText));
  writePiece(writer, "contents", {
    ...plan.grain,
    namePieces: namePieces.sort(),
  } satisfies Contents);
  const removed = closeOutput(plan.output);
  return { pages: files.length, written: written + writer.written, removed, stale: stale.sort() };
}

function pageNames({ published }: Layout): string[] {
  const pages = [...published.values()].map(({ page }) => page);
  const folders = new Set(pages.flatMap(foldersAround));
  return ["index", ...[...folders].map((folder) => `${folder}/index`), ...pages].map(
    (page) => `${page}.html`,
  );
}

function readAssets(): Map<string, Buffer> {
  const files = ASSETS.map((name) => path.join(ASSET_FOLDER, name));
  if (!files.every((file) => fs.existsSync(file))) {
    throw new UserError(`The code browser is not built. Run "npm run build" in ${PACKAGE_ROOT}.`);
  }
  return new Map(ASSETS.map((name, index) => [name, fs.readFileSync(files[index])]));
}
