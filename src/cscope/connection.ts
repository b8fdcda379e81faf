/** An open database: what `-b`, `-L` and `-l` all work on. */
import { UserError } from "../base/user-error";
import type { Project } from "../project/api";
import { openProject } from "../project/open";
import { isWritable } from "../sources/paths";
import { type Database, isBorrowed, readDatabase, removeDatabase } from "./database-file";
import type { Options } from "./options";
import type { Query } from "./queries";
import { resultLines } from "./results";
import { warn } from "./streams";

export class Connection {
  private knownComplete = false;

  private constructor(
    private readonly project: Project,
    private database: Database,
    private readonly options: Options,
  ) {
    project.subscribe((event) => {
      if (event.type === "changed") this.knownComplete = event.complete;
    });
  }

  static async open(options: Options): Promise<Connection> {
    const database = options.update
      ? (await import("./build")).databaseToBuild(options)
      : await databaseToRead(options.database);
    const { root, index } = database;
    const project = await openProject({ root, index });
    project.subscribe((event) => event.type === "warning" && warn(event.message));
    return new Connection(project, database, options);
  }

  async build(options = this.options): Promise<void> {
    const { build } = await import("./build");
    this.database = await build(this.project, this.database, options);
    this.knownComplete = true;
  }

  /** Updates the index in mid-session; with `files`, to hold those from now on. */
  rebuild(files?: string[]): Promise<void> {
    const options = { ...this.options, verbose: false, rebuild: false };
    // A list on stdin cannot be read twice, and the index remembers it.
    if (files || options.nameFile === "-") options.nameFile = undefined;
    return this.build({ ...options, files: files ?? options.files });
  }

  files(): Promise<string[]> {
    return this.project.files({});
  }

  /** The result lines. As in cscope, a pattern that cannot be used finds nothing. */
  async search({ kind, pattern }: Query, ignoreCase: boolean): Promise<string[]> {
    if (pattern === "") return [];
    await this.completeIndex();
    try {
      const hits = await this.project.find({ kind, pattern, ignoreCase });
      return resultLines(hits, kind, this.database, this.options.prefix);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      warn(error.message);
      return [];
    }
  }

  async close(): Promise<void> {
    await this.project.close();
    if (!this.options.removeOnExit || this.database.sources === "project") return;
    removeDatabase(this.options.database, this.database);
  }

  /** The protocol cannot say that an answer is incomplete, so even `-d` waits for a whole index. */
  private async completeIndex(): Promise<void> {
    if (this.knownComplete) return;
    if ((await this.project.overview({})).state !== "ready") await this.project.update({});
    this.knownComplete = true;
  }
}

async function databaseToRead(file: string): Promise<Database> {
  const database = readDatabase(file);
  if (isWritable(database.index) && !isBorrowed(file)) return database;
  const { writableCopy } = await import("./writable-copy");
  return { ...database, index: writableCopy(database.index, file) };
}
