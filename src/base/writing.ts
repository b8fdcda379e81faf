/**
 * Every write, rename and delete goes through here; ESLint holds to that. A project is a stranger's,
 * so neither a name that was read from it nor a link that lies in it may take a write elsewhere.
 */
import fs from "node:fs";
import path from "node:path";
import { isLink, isWithin, strayLink } from "./links";

/** Its message is a cause, with no full stop. The caller knows the remedy. */
export class RefusedWrite extends Error {
  override name = "RefusedWrite";
}

/** A folder that we or the user chose. No name leads out of it, and no link in it is followed. */
export class OwnFolder {
  readonly path: string;

  /** The caller answers for the folder itself. It need not exist. */
  constructor(folder: string) {
    this.path = path.resolve(folder);
  }

  /** For a folder that the user named while in a project. */
  static named(folder: string, project: string): OwnFolder {
    refuseStrayLink(folder, project);
    return new OwnFolder(folder);
  }

  /** The absolute path of a name, of which only the last part may be a link. */
  reach(name: string): string {
    const file = path.join(this.path, name);
    if (!isWithin(this.path, file) || path.relative(this.path, file) === "") {
      throw new RefusedWrite(`${name} is not inside ${this.path}`);
    }
    for (let up = path.dirname(file); up.length > this.path.length; up = path.dirname(up)) {
      refuseLink(up);
    }
    return file;
  }

  make(mode?: number): this {
    fs.mkdirSync(this.path, { recursive: true, mode });
    return this;
  }

  /** A folder in this one. It need not exist. */
  folder(name: string): OwnFolder {
    return new OwnFolder(refuseLink(this.reach(name)));
  }

  /** A new folder in this one, of mode 0700, whose name ends in six random characters. */
  makeUnique(prefix: string): OwnFolder {
    return new OwnFolder(fs.mkdtempSync(this.reach(prefix)));
  }

  /** Call before a library, which follows links, writes files into the folder. */
  checkPlain(): void {
    if (!fs.existsSync(this.path)) return;
    for (const entry of fs.readdirSync(this.path, { withFileTypes: true })) {
      if (entry.isFile() || entry.isDirectory()) continue;
      throw new RefusedWrite(`${path.join(this.path, entry.name)} is not a regular file`);
    }
  }

  /** Replaces what has the name, a link too, in one step: a reader sees the old or the new. */
  replace(name: string, content: string | Buffer, { flush = false } = {}): void {
    const draft = path.join(path.dirname(name), `.${path.basename(name)}.${process.pid}`);
    this.remove(draft);
    try {
      fs.writeFileSync(this.reachAnew(draft), content, { flag: "wx", flush });
      this.rename(draft, name);
    } catch (error) {
      this.remove(draft);
      throw error;
    }
  }

  /** Writes over a file, or with `a` at its end. Quicker than `replace`. */
  write(name: string, parts: (string | Buffer)[], flag: "w" | "a" = "w"): void {
    const descriptor = fs.openSync(refuseLink(this.reachAnew(name)), flag);
    try {
      for (const part of parts) fs.writeFileSync(descriptor, part);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  /** The copy is this user's to write, whatever the original's mode. */
  copyIn(original: string, name: string): void {
    const file = this.reachAnew(name);
    fs.copyFileSync(original, file, fs.constants.COPYFILE_FICLONE | fs.constants.COPYFILE_EXCL);
    fs.chmodSync(file, 0o600);
  }

  link(name: string, target: string): void {
    const link = this.reachAnew(name);
    if (isLink(link) && fs.readlinkSync(link) === target) return;
    this.remove(name);
    fs.symlinkSync(target, link);
  }

  rename(from: string, to: string): void {
    fs.renameSync(this.reach(from), this.reach(to));
  }

  /** A file, a link itself, or a folder with all in it. It need not exist. */
  remove(name: string): void {
    const file = this.reach(name);
    if (isLink(file)) fs.unlinkSync(file);
    else fs.rmSync(file, { recursive: true, force: true });
  }

  /** Says whether it did. */
  removeIfEmpty(name: string): boolean {
    try {
      fs.rmdirSync(refuseLink(this.reach(name)));
      return true;
    } catch {
      return false;
    }
  }

  /** Makes the folders within the name. */
  private reachAnew(name: string): string {
    const file = this.reach(name);
    if (path.dirname(file) !== this.path) fs.mkdirSync(path.dirname(file), { recursive: true });
    return file;
  }
}

/** A file that the user named while in a project. It may be a device or a pipe. */
export class NamedFile {
  constructor(
    readonly path: string,
    project: string,
  ) {
    refuseStrayLink(path, project);
  }

  /** With `wx`, the stream fails if the file exists. */
  open(flags: "w" | "wx" = "w"): fs.WriteStream {
    return fs.createWriteStream(this.path, { flags });
  }
}

function refuseLink(file: string): string {
  if (isLink(file)) throw new RefusedWrite(`${file} is a symbolic link`);
  return file;
}

function refuseStrayLink(file: string, project: string): void {
  const link = strayLink(file, project);
  if (link) throw new RefusedWrite(`the project's link ${link} leads to ${fs.readlinkSync(link)}`);
}
