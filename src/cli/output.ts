/** Where a command's answer goes: stdout, or the file of `-o`. */
import fs from "node:fs";
import path from "node:path";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { UserError } from "../base/user-error";
import { NamedFile } from "../base/writing";
import { makeStyle, type Style } from "../formats/style";
import { statIfAny } from "../sources/paths";
import { describeFailure } from "../sources/text/failure";
import type { CommonOptions } from "./options";

const CHUNK_LENGTH = 64 * 1024;

/** The reader has seen enough, as `head` does. It is no fault. */
export class ClosedPipe extends Error {}

/** Unlike a fault of one target, it ends the command. */
export class OutputError extends UserError {}

export class Output {
  /** Absolute; undefined for stdout. */
  readonly file?: string;
  readonly style: Style;
  private target?: NamedFile;
  private stream?: Writable;

  /** Refuses an unwritable file at once, but leaves it alone until there is an answer for it. */
  constructor({ output, ascii }: CommonOptions, root: string) {
    if (output !== undefined && output !== "-") {
      this.file = path.resolve(output);
      this.checkWritable(this.file, root);
    }
    const { NO_COLOR, TERM } = process.env;
    const colour = !this.file && process.stdout.isTTY && !NO_COLOR && TERM !== "dumb";
    this.style = makeStyle({ colour, unicode: !ascii && localeIsUnicode() });
  }

  /** Waits for a slow reader without blocking: other processes may be using our index. */
  async write(pieces: Iterable<string>): Promise<void> {
    let chunk = "";
    for (const piece of pieces) {
      chunk += piece;
      if (chunk.length < CHUNK_LENGTH) continue;
      await this.send(chunk);
      chunk = "";
    }
    if (chunk) await this.send(chunk);
  }

  async finish(): Promise<void> {
    if (!this.file) return;
    await finished(this.open().end()).catch((error) => Promise.reject(this.failure(error)));
  }

  private send(chunk: string): Promise<void> {
    return new Promise((resolve, reject) => {
      this.open().write(chunk, (error) => (error ? reject(this.failure(error)) : resolve()));
    });
  }

  private open(): Writable {
    // A failed write is reported through its callback.
    this.stream ??= this.target?.open().on("error", () => {}) ?? process.stdout;
    return this.stream;
  }

  private checkWritable(file: string, root: string): void {
    const stats = statIfAny(file);
    if (stats?.isDirectory()) throw this.refusal("it is a folder");
    if (!statIfAny(path.dirname(file))?.isDirectory()) throw this.refusal("no such folder");
    try {
      this.target = new NamedFile(file, root);
      fs.accessSync(stats ? file : path.dirname(file), fs.constants.W_OK);
    } catch (error) {
      throw this.failure(error);
    }
  }

  private failure(error: unknown): Error {
    const closed = (error as NodeJS.ErrnoException).code === "EPIPE";
    return closed ? new ClosedPipe() : this.refusal(describeFailure(error));
  }

  private refusal(reason: string): UserError {
    const where = this.file ?? "the output";
    return new OutputError(`Cannot write ${where}: ${reason}. Name another file with -o.`);
  }
}

/** With no locale set, as on Windows and in most containers, UTF-8 is the likelier. */
function localeIsUnicode(): boolean {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "UTF-8");
}
