import { Level } from "level";
import { UserError } from "../base/user-error";
import type { Change } from "./change";
import { IndexDamagedError, IndexLockedError } from "./errors";
import { type Database, Snapshot } from "./snapshot";
import { keyOf, Table } from "./values";

/** What the Node.js `Level` has beyond the type that it shares with browsers. */
interface NodeDatabase {
  compactRange(start: Buffer, end: Buffer): Promise<void>;
}
const { destroy } = Level as unknown as { destroy(folder: string): Promise<void> };

/** Whoever opens the index next must replay its log, so more than this is not left there. */
const MAX_LOG_BYTES = 1 << 20;

/** The LevelDB database. One process at a time can have it open. */
export class Store {
  private current: Snapshot;
  private loggedBytes = 0;
  /** A write has failed. */
  hasFailed = false;

  private constructor(
    private readonly database: Database,
    private readonly folder: string,
  ) {
    this.current = new Snapshot(database);
  }

  /** With `anew`, or if the files are damaged, what was stored is thrown away. */
  static async open(folder: string, anew = false): Promise<Store> {
    try {
      if (anew) await destroy(folder);
      return await Store.openAsItIs(folder);
    } catch (error) {
      const failure = classify(error, folder);
      if (failure instanceof IndexDamagedError && !anew) return Store.open(folder, true);
      throw failure;
    }
  }

  private static async openAsItIs(folder: string): Promise<Store> {
    const database: Database = new Level(folder, {
      keyEncoding: "buffer",
      valueEncoding: "buffer",
      writeBufferSize: 16 << 20,
      maxFileSize: 16 << 20,
    });
    await database.open();
    try {
      return new Store(database, folder);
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

  /** One at a time. */
  async commit(change: Change): Promise<void> {
    const { operations, catalog } = change.compile(this.current);
    try {
      await this.database.batch(operations);
    } catch (error) {
      this.hasFailed = true;
      throw classify(error, this.folder);
    }
    this.loggedBytes += change.bytes;
    const previous = this.current;
    this.current = new Snapshot(this.database, catalog);
    previous.release();
  }

  /** Moves a long log into tables, so that the next process opens the index at once. */
  async settle(): Promise<void> {
    if (this.loggedBytes < MAX_LOG_BYTES) return;
    this.loggedBytes = 0;
    // Compacting any range flushes the log first, and no table reaches down to this one.
    const nothing = keyOf(Table.Catalog).subarray(0, 1);
    await (this.database as unknown as NodeDatabase).compactRange(nothing, nothing);
  }

  close(): Promise<void> {
    return this.database.close();
  }
}

function classify(error: unknown, folder: string): Error {
  const { code, message } = ((error as Error).cause ?? error) as Error & { code?: string };
  if (error instanceof IndexDamagedError) return error;
  if (code === "LEVEL_LOCKED") return new IndexLockedError(`${folder} is in use`);
  if (code === "LEVEL_CORRUPTION" || /No such file|does not exist/.test(message)) {
    return new IndexDamagedError(message);
  }
  const reason = message.split(": ").at(-1);
  return new UserError(
    `cannot write the index in ${folder}: ${reason}; make room there, or choose another place with --index`,
  );
}
