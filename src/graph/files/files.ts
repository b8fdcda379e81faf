import { LRUCache } from "lru-cache";
import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { toAbsolutePath, toProjectPath } from "../../sources/paths";
import { readSourceOrNothing } from "../../sources/read-source";
import type { FileRecord } from "../../store/file-record";
import { Mention, pathKey } from "../../store/mentions";
import { CodeAnalysis } from "../../syntax/code/analysis";
import type { Graph } from "../graph";
import type { Declared } from "./declared";
import { IndexedFile } from "./indexed-file";

const MEGABYTE = 1 << 20;
const MIN_STREAMED = 200;

/** The indexed files, and bounded caches of all that is bulky about them. */
export class Files {
  private readonly byNumber = new Map<number, IndexedFile | null>();
  private readonly sources = new LRUCache<number, Buffer>({
    maxSize: 32 * MEGABYTE,
    sizeCalculation: (source) => source.length + 100,
  });
  private readonly analyses = new LRUCache<Declared, CodeAnalysis>({
    maxSize: 64 * MEGABYTE,
    sizeCalculation: (analysis) => analysis.size,
  });
  /** The latest record, which may be too large for the cache. */
  private latest: { number: number; record: FileRecord } | undefined;
  /** Lookups go back and forth between a file and a header. */
  private previous: typeof this.latest;

  constructor(private readonly graph: Graph) {}

  get(number: number): IndexedFile | undefined {
    const file = memo(this.byNumber, number, () => {
      this.graph.remembered++;
      const record = this.recordOf(number);
      return record ? new IndexedFile(this.graph, number, record) : null;
    });
    return file ?? undefined;
  }

  /** `path` is absolute or relative to the root. */
  find(path: string): IndexedFile | undefined {
    const exact = (projectPath: string): IndexedFile | undefined =>
      [...this.with(pathKey(projectPath), Mention.Any)].find((file) => file.path === projectPath);
    return exact(path) ?? exact(toProjectPath(this.graph.root, path));
  }

  /** The files that may mention a name in one of these ways. Each is read when it is reached. */
  with(
    name: string,
    mentions: Mention,
    wanted?: (number: number) => boolean,
  ): Generator<IndexedFile> {
    return this.each(this.graph.snapshot.filesWith(name, mentions), wanted);
  }

  /** Those that are still indexed. Each is read when it is reached. */
  *each(numbers: number[], wanted?: (number: number) => boolean): Generator<IndexedFile> {
    for (const number of numbers) {
      const file = !wanted || wanted(number) ? this.get(number) : undefined;
      if (file) yield file;
    }
  }

  /** Reads many files in turn, more quickly than `each`, and without pushing others out of the cache. */
  async *stream(numbers: number[]): AsyncGenerator<IndexedFile> {
    if (numbers.length < MIN_STREAMED) {
      yield* this.each(numbers);
      return;
    }
    for await (const batch of this.graph.snapshot.streamRecords(numbers)) {
      for (const [number, record] of batch) {
        this.latest = { number, record };
        yield this.get(number)!;
      }
    }
  }

  /** Every file, by path. It reads no records. */
  listing(): { number: number; path: string }[] {
    return this.graph.snapshot.catalog
      .flatMap((entry, number) => (entry && !entry.skipped ? { number, path: entry.path } : []))
      .sort((a, b) => compareText(a.path, b.path));
  }

  recordOf(number: number): FileRecord | undefined {
    if (this.latest?.number === number) return this.latest.record;
    if (this.previous?.number === number) {
      const { previous } = this;
      this.previous = this.latest;
      return (this.latest = previous).record;
    }
    const record = this.graph.snapshot.record(number);
    if (!record) return undefined;
    this.previous = this.latest;
    this.latest = { number, record };
    return record;
  }

  /** The text as it is now; empty if it cannot be read. */
  source(file: IndexedFile): Buffer {
    return memo(this.sources, file.number, () =>
      readSourceOrNothing(
        toAbsolutePath(this.graph.root, file.path),
        () => this.graph.snapshot.catalog[file.number]?.encoding,
      ),
    );
  }

  /** For a query that is done with a file. What is dropped young costs the collector nothing. */
  forgetAnalyses(): void {
    this.analyses.clear();
  }

  /** Undefined if the file is no longer what was indexed. What hangs on it is then a guess. */
  analysis(declared: Declared): CodeAnalysis | undefined {
    const known = this.analyses.get(declared);
    if (known) return known;
    const { file } = declared;
    const source = this.source(file);
    if (source.length !== file.record.size) return undefined;
    const analysis = new CodeAnalysis(source, file.cpp, declared);
    this.analyses.set(declared, analysis);
    return analysis;
  }
}
