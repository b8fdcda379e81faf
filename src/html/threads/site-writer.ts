/** The work of one thread. */
import type { Annotations } from "../../graph/answers";
import { type AnnotatedFile, readAnnotated } from "../annotated-file";
import { factsOf, namesOf } from "../data/file-facts";
import { type Grain, spoolFacts, spoolNames, writeBin, writePiece } from "../data/pieces";
import { quotesOf } from "../data/quotes";
import { Spool } from "../data/spool";
import type { DoxygenTags } from "../doxygen-tags";
import type { Layout } from "../layout";
import { type OutputState, OutputWriter } from "../output-folder";
import type { FileSummary } from "../pages/folder-pages";
import { type Frame, frameSource } from "../pages/frame";
import { highlight } from "../pages/highlighter";
import { doxygenLinker, impliedCallMarks, linksOf } from "../pages/links";
import { quotesPiece } from "../shared/addresses";
import type { IndexReader } from "./index-reader";

/** All that is settled before the threads start. */
export interface Plan {
  root: string;
  index: string;
  layout: Layout;
  frame: Frame;
  tags: DoxygenTags;
  grain: Grain;
  output: OutputState;
  threads: number;
}

export class SiteWriter {
  private readonly writer: OutputWriter;
  private readonly spool: Spool;
  private reader?: Promise<IndexReader>;

  constructor(private readonly plan: Plan) {
    this.writer = new OutputWriter(plan.output);
    this.spool = new Spool(plan.output.scratch);
  }

  /** Without `annotations`, the thread reads the index itself. */
  async writePage(
    path: string,
    annotations?: Annotations,
  ): Promise<FileSummary & { isStale: boolean }> {
    const { layout, tags, frame, grain } = this.plan;
    const file = readAnnotated(this.plan, path, annotations ?? (await this.annotate(path)));
    const { title, page, isStale } = file;
    const linkName = tags.size > 0 ? doxygenLinker(file, tags) : undefined;
    const { html, lines, comments } = highlight(
      file,
      linksOf(file, layout, tags),
      linkName,
      impliedCallMarks(file),
    );
    this.writer.write(`${page}.html`, frameSource(frame, `${page}.html`, title, html));
    if (file.mentions.length > 0) writePiece(this.writer, quotesPiece(page), quotesOf(file));
    spoolFacts(this.spool, factsOf(file, comments, layout));
    spoolNames(this.spool, namesOf(file), grain);
    return { file: path, title, page, lines, functions: countFunctions(file), isStale };
  }

  async endPages(): Promise<void> {
    this.spool.flush();
    await (await this.reader)?.close();
    this.reader = undefined;
  }

  async writePieces(bin: string): Promise<string[]> {
    return writeBin(this.writer, this.plan.output.scratch, bin, this.plan.grain);
  }

  async countWritten(): Promise<number> {
    return this.writer.written;
  }

  private async annotate(path: string): Promise<Annotations> {
    const { root, index, threads } = this.plan;
    this.reader ??= import("./index-reader").then(({ IndexReader }) =>
      IndexReader.open({ root, index }, threads),
    );
    return (await this.reader).annotate(path);
  }
}

function countFunctions({ uses, symbols }: AnnotatedFile): number {
  return uses.filter(
    ({ declares, targets }) =>
      declares?.kind === "definition" && symbols[targets[0]]?.kind === "function",
  ).length;
}
