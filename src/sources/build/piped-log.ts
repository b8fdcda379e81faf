/** A build log that came through a pipe. Each later update reads it again, so it is kept with the index. */
import fs from "node:fs";
import path from "node:path";
import { crc32 } from "node:zlib";
import { UserError } from "../../base/user-error";
import { OwnFolder } from "../../base/writing";
import { toUtf8 } from "../text/encoding";
import { essenceOfLog, NO_COMMANDS } from "./build-log";

const NAME = /^build-[\da-f]+\.log$/;

export class PipedLog {
  private readonly text: string;
  private readonly name: string;

  /** `folder` is where the build ran. */
  constructor(
    bytes: Buffer,
    folder: string,
    private readonly index: string,
  ) {
    const essence = essenceOfLog(toUtf8(bytes)?.toString() ?? "", folder);
    if (essence === undefined) throw new UserError(`The build log on stdin ${NO_COMMANDS}`);
    this.text = essence;
    this.name = `build-${crc32(essence).toString(16)}.log`;
  }

  get path(): string {
    return path.join(this.index, this.name);
  }

  /** Runs the update that takes it on. An earlier log stays until that has worked. */
  async keepFor<T>(update: () => Promise<T>): Promise<T> {
    const folder = new OwnFolder(this.index);
    folder.replace(this.name, this.text, { flush: true });
    const result = await update();
    for (const name of fs.readdirSync(this.index)) {
      if (NAME.test(name) && name !== this.name) folder.remove(name);
    }
    return result;
  }
}
