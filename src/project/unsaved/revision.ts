/** The index as it would be if some texts were saved. It takes an update's steps, in memory. */
import type { Pacer } from "../../base/pacer";
import { UserError } from "../../base/user-error";
import { languageOfName } from "../../sources/languages";
import type { SourceFile } from "../../sources/model";
import { statIfAny, toAbsolutePath } from "../../sources/paths";
import { type CatalogEntry, Due } from "../../store/catalog";
import { Change } from "../../store/change";
import type { Layer } from "../../store/layer";
import { BatchWriter } from "../indexing/batch-writer";
import { DraftCatalog } from "../indexing/draft-catalog";
import { Expansion } from "../indexing/expansion";
import { FileParser } from "../indexing/file-parser";
import { isReadTwice, type ParseJob } from "../indexing/parse-job";
import { planSecondPass } from "../indexing/second-pass";
import type { Survey } from "../indexing/survey";

/** If an unsaved macro touches more files than this, they keep their expansions until it is saved. */
const MAX_DEPENDANTS = 200;

/** By path. */
export type Texts = ReadonlyMap<string, Buffer>;

/** Brings a layer from the texts that it has to these. An edit costs what its save would. */
export class Revision {
  private readonly catalog: DraftCatalog;
  private readonly writer: BatchWriter;

  constructor(
    private readonly root: string,
    private readonly layer: Layer,
    private readonly texts: Texts,
    private readonly pacer: Pacer,
  ) {
    this.catalog = new DraftCatalog(layer);
    this.writer = new BatchWriter(layer, this.catalog, () => {});
  }

  /** `earlier` is what the layer's last revision returned. Most of an edit's cost would be to make it anew. */
  async run(earlier: Expansion | undefined): Promise<Expansion | undefined> {
    const { root, layer, catalog, writer, pacer } = this;
    const isFirst = [...this.texts.keys()].every((path) => !layer.snapshot.unsavedText(path));
    const edited = [...this.texts].filter(
      ([path, text]) => !layer.snapshot.unsavedText(path)?.equals(text),
    );
    // An update of the stored index may be under way, and its work must not be done twice.
    const start = new Change();
    start.markDependantsKnown();
    await layer.commit(start, this.texts);
    const before = layer.snapshot;

    const known = edited.flatMap(([path]) => catalog.entries[catalog.numberOf(path) ?? -1] ?? []);
    const numbers = known.map(({ path }) => catalog.numberOf(path)!);
    const stateOf = (aspect: (number: number) => unknown): string =>
      JSON.stringify(numbers.map(aspect));
    const linking = (number: number): unknown => [
      catalog.includesOf(number),
      catalog.entries[number]?.skipped,
    ];
    const directives = (number: number): unknown => layer.snapshot.record(number)?.directiveDigest;
    const was = { linking: stateOf(linking), directives: stateOf(directives) };
    const survey = before.survey<Survey>();
    for (const file of known) {
      await this.parse([file], survey && isReadTwice(file) ? "directives" : "text");
    }
    await writer.flush();

    // The first build has yet to link anything.
    if (!survey) return undefined;
    const unwritten = this.unwritten();
    if (stateOf(linking) !== was.linking || (isFirst && unwritten.length > 0)) {
      await this.relink(survey, unwritten);
    }
    await planSecondPass({ root, store: layer, draft: catalog, writer, pacer }, before);
    const after = layer.snapshot;
    const hasSameMacros =
      after.links() === before.links() && stateOf(directives) === was.directives;
    const expansion = (hasSameMacros && earlier?.moveTo(after)) || new Expansion(root, after);
    await this.expand(expansion);
    await writer.flush();
    await layer.tidy(pacer);
    return expansion;
  }

  /** New sources of this project. Those that are on the disk join the stored index when they are opened. */
  private unwritten(): string[] {
    return [...this.texts.keys()].filter((path) => {
      const absolute = toAbsolutePath(this.root, path);
      return absolute !== path && languageOfName(path) !== undefined && !statIfAny(absolute);
    });
  }

  private async relink(survey: Survey, unwritten: string[]): Promise<void> {
    const { catalog } = this;
    const readIncludes = async (files: SourceFile[]): Promise<string[][]> => {
      const isNew = ({ path, language }: SourceFile): boolean =>
        catalog.entries[catalog.assignNumber(path)]?.language !== language;
      await this.parse(files.filter(isNew), "text");
      return files.map(({ path }) =>
        catalog.includesOf(catalog.numberOf(path)!).split("\n").filter(Boolean),
      );
    };
    const { collectSources } = await import("../../sources/collect");
    try {
      const { files, contexts, outside } = await collectSources(
        this.root,
        survey.settings,
        readIncludes,
        this.pacer,
        unwritten,
      );
      await this.writer.link(files, contexts, { ...survey, outside });
    } catch (error) {
      // The list of sources is broken, which the next update will tell. The stored links are the best there is.
      if (!(error instanceof UserError)) throw error;
      await this.writer.flush();
    }
  }

  private async expand(expansion: Expansion): Promise<void> {
    const due = this.catalog.entries.filter(
      (entry): entry is CatalogEntry => entry !== undefined && entry.due !== Due.Nothing,
    );
    const chosen =
      due.length > MAX_DEPENDANTS ? due.filter(({ path }) => this.texts.has(path)) : due;
    await this.parse(chosen, "replace", expansion);
  }

  private async parse(
    files: SourceFile[],
    task: ParseJob["task"],
    expansion?: Expansion,
  ): Promise<void> {
    const { catalog, root, texts } = this;
    const { encoding } = this.layer.snapshot.survey<Survey>()?.settings ?? {};
    const parser = new FileParser(root);
    for (const { path, language } of files) {
      if (this.pacer.due) await this.pacer.pause();
      const number = catalog.assignNumber(path);
      const knownDigest = expansion && catalog.entries[number]!.digest;
      const job = { number, path, language, encoding, knownDigest, task, text: texts.get(path) };
      await this.writer.add(parser.parse([job], expansion));
    }
  }
}
