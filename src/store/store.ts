import path from "node:path";
import { Level } from "level";
import { OwnFolder } from "../base/writing";
import type { Change, Operation } from "./change";
import { cannotWrite, classify, IndexDamagedError, IndexLockedError, reasonIn } from "./errors";
import type { GraphChange } from "./graph/graph-change";
import { sealManifest } from "./graph/shard-set";
import { type Database, Snapshot } from "./snapshot";
import { SnapshotCache } from "./snapshot-cache";
import { hasDamagedTable } from "./table-check";
import { keyOf, Table } from "./values";

/** What the Node.js `Level` has beyond the type that it shares with browsers. */
interface NodeDatabase {
  compactRange(start: Buffer, end: Buffer): Promise<void>;
}
const { destroy } = Level as unknown as { destroy(folder: string): Promise<void> };

/** Whoever opens the index next must replay its log, so more than this is not left there. */
const MAX_LOG_BYTES = 1 << 20;
/**
 * A build this large leaves tables that overlap. Unless they are merged at its end, each later
 * command starts to merge them, is slowed by that, and ends before it is done.
 */
const LARGE_BUILD_BYTES = 64 << 20;

/**
 * With `multithreading`, worker threads may open the database that their process has open. Each
 * open table is mapped into memory, which bounds how many are kept open. To open one
 * again takes several times as long as to read from it.
 */
const OPTIONS = {
  keyEncoding: "buffer",
  valueEncoding: "buffer",
  multithreading: true,
  maxOpenFiles: 138,
};

/** Those of this thread. LevelDB would let it open one twice, and two writers would then clash. */
const openFolders = new Set<string>();

/** The LevelDB database. One process at a time can have it open. */
export class Store {
  private current: Snapshot;
  private readonly loggedBytes = { facts: 0, graph: 0 };
  /** A write has failed. */
  hasFailed = false;

  private constructor(
    private readonly database: Database,
    readonly folder: string,
    private lastCommit: number,
  ) {
    this.current = new Snapshot(database);
  }

  /** With `anew`, or if the files are damaged, what was stored is thrown away. */
  static async open(folder: string, anew = false): Promise<Store> {
    if (openFolders.has(folder)) throw new IndexLockedError(`${folder} is in use`);
    refuseLinks(folder);
    openFolders.add(folder);
    try {
      if (anew) await destroy(folder);
      return await Store.openAsItIs(folder);
    } catch (error) {
      openFolders.delete(folder);
      const failure = classify(error, folder);
      if (!(failure instanceof IndexDamagedError)) throw failure;
      if (anew) throw cannotWrite(folder, failure.message);
      return Store.open(folder, true);
    }
  }

  /** For a worker thread to read. `folder` is spelled as when its process opened the store. */
  static async join(
    folder: string,
    cacheMegabytes?: number,
  ): Promise<Pick<Store, "snapshot" | "close">> {
    const database: Database = new Level(folder, { ...OPTIONS, createIfMissing: false });
    await database.open().catch((error) => Promise.reject(classify(error, folder)));
    return {
      snapshot: new Snapshot(database, new SnapshotCache(cacheMegabytes)),
      close: () => database.close(),
    };
  }

  private static async openAsItIs(folder: string): Promise<Store> {
    if (hasDamagedTable(folder)) throw new IndexDamagedError("a table fails its checksums");
    // Tables keep their small default size: merging in a saved file then rewrites little.
    const database: Database = new Level(folder, { ...OPTIONS, writeBufferSize: 16 << 20 });
    await database.open();
    try {
      return new Store(database, folder, await readLastCommit(database));
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** The latest. To read it across an `await`, `hold` it. */
  get snapshot(): Snapshot {
    return this.current;
  }

  get isClosed(): boolean {
    return this.database.status !== "open";
  }

  /** One at a time, of either kind. */
  async commit(change: Change): Promise<void> {
    const { operations, replaced } = change.compile(this.current);
    await this.write(operations);
    this.loggedBytes.facts += change.bytes;
    const previous = this.current;
    this.current = previous.next(replaced);
    previous.release();
  }

  async commitGraph({ operations, manifest, bytes }: GraphChange): Promise<void> {
    await this.write([
      ...operations,
      { type: "put", key: keyOf(Table.Graph), value: sealManifest(manifest) },
    ]);
    this.loggedBytes.graph += bytes + manifest.segmentOf.byteLength;
    this.current.advance(manifest);
  }

  private async write(operations: Operation[]): Promise<void> {
    operations.push(
      { type: "del", key: keyOf(Table.Commits, this.lastCommit) },
      { type: "put", key: keyOf(Table.Commits, this.lastCommit + 1), value: Buffer.alloc(0) },
    );
    try {
      await this.database.batch(operations);
    } catch (error) {
      this.hasFailed = true;
      throw classify(error, this.folder);
    }
    this.lastCommit++;
  }

  /** The part of `settle` that can run on another core while the postings are being merged. */
  async settleRecords(): Promise<void> {
    if (this.loggedBytes.facts < LARGE_BUILD_BYTES) return;
    const [first, last] = [keyOf(Table.Records), keyOf(Table.Records, 2 ** 32 - 1)];
    await (this.database as unknown as NodeDatabase).compactRange(first, last);
  }

  /**
   * Moves a long log into tables, so that the next process opens the index at once. Each kind of
   * commit answers for its own, or a save would wait for what the background work has written.
   */
  async settle(kind: "facts" | "graph"): Promise<void> {
    const bytes = this.loggedBytes[kind];
    if (bytes >= MAX_LOG_BYTES) {
      await this.compact(kind, kind === "facts" && bytes >= LARGE_BUILD_BYTES);
    }
  }

  get hasLargeGraphToSettle(): boolean {
    return this.loggedBytes.graph >= LARGE_BUILD_BYTES;
  }

  /** Once the graph is whole. It takes as long as the end of a large build. */
  async settleLargeGraph(): Promise<void> {
    await this.compact("graph", true);
  }

  private async compact(kind: "facts" | "graph", mergesTables: boolean): Promise<void> {
    // Compacting any range flushes the log first, and no table reaches down to this key.
    const first = keyOf(Table.Catalog).subarray(0, 1);
    const last = mergesTables ? keyOf(Table.Commits, 2 ** 32 - 1) : first;
    this.loggedBytes[kind] = 0;
    await (this.database as unknown as NodeDatabase).compactRange(first, last);
  }

  async close(): Promise<void> {
    const wasOpen = !this.isClosed;
    await this.database.close().finally(() => wasOpen && openFolders.delete(this.folder));
  }
}

/** LevelDB would write and delete through a link, be it the folder or any of its files. */
function refuseLinks(folder: string): void {
  try {
    new OwnFolder(path.dirname(folder)).folder(path.basename(folder)).checkPlain();
  } catch (error) {
    throw cannotWrite(folder, reasonIn((error as Error).message));
  }
}

/**
 * LevelDB passes over a damaged part of its log in silence, and applies the commits after it. Each
 * commit deletes the key of the one before, so a commit that was lost leaves a second key.
 */
async function readLastCommit(database: Database): Promise<number> {
  const keys = await database.keys({ gte: keyOf(Table.Commits), limit: 2 }).all();
  if (keys.length > 1) throw new IndexDamagedError("a commit is missing");
  return keys[0]?.readUInt32BE(1) ?? 0;
}
