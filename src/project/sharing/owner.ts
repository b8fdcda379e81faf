import fs from "node:fs";
import { realPath } from "../../sources/paths";
import { IndexLockedError } from "../../store/errors";
import type { CallOptions, Project, ProjectLocation } from "../api";
import { openIndex } from "../local-project";
import { type Link, type LinkListener, type Method, OwnerLostError } from "./link";
import { readNotice, withdrawNotice } from "./notice";
import type { Server } from "./server";

/** A one-shot query is over by then, and so never pays for a server. */
const SHARE_AFTER_MS = 100;
const CHECK_MS = 1000;

/**
 * The indexes that this process has open. It must not ask for one twice: LevelDB refuses, but
 * closes the lock file in doing so, and POSIX then drops the lock that the process had.
 */
const heldHere = new Set<string>();

/** Has the index open, and serves it to the other processes. */
export class Owner implements Link {
  private server?: Server;
  private closing?: Promise<void>;
  private nextCheck = setTimeout(() => void this.stayReachable(), SHARE_AFTER_MS).unref();

  /** Becomes the owner, unless the index has one. */
  static async claim(location: ProjectLocation, listener: LinkListener): Promise<Link | undefined> {
    const index = realPath(location.index);
    if (heldHere.has(index)) return undefined;
    heldHere.add(index);
    try {
      const project = await openIndex(location);
      await clearUpAfterKilledOwner(index);
      return new Owner(project, index, listener);
    } catch (error) {
      heldHere.delete(index);
      if (error instanceof IndexLockedError) return undefined;
      throw error;
    }
  }

  private constructor(
    private readonly project: Project,
    private readonly index: string,
    private readonly listener: LinkListener,
  ) {
    project.subscribe((event) => {
      this.server?.broadcast(event);
      listener.onEvent(event);
    });
  }

  async call(method: Method, request: unknown, options?: CallOptions): Promise<unknown> {
    if (this.closing) throw new OwnerLostError();
    try {
      return await this.project[method](request as never, options);
    } catch (error) {
      if (error instanceof IndexLockedError || this.isCutOff) this.stepDown();
      throw this.closing ? new OwnerLostError() : error;
    }
  }

  close(): Promise<void> {
    clearTimeout(this.nextCheck);
    // The notice goes before the lock does, or it could be the next owner's that we remove.
    this.server?.close();
    this.server = undefined;
    return (this.closing ??= this.project.close().finally(() => heldHere.delete(this.index)));
  }

  /**
   * The index's folder was deleted or moved, or the temporary folder cleaned. An owner that nobody
   * can find would keep the others out, so it must make way for a new election.
   */
  private get isCutOff(): boolean {
    return this.server ? !this.server.isReachable : !fs.existsSync(this.index);
  }

  private async stayReachable(): Promise<void> {
    this.nextCheck = setTimeout(() => void this.stayReachable(), CHECK_MS).unref();
    if (this.isCutOff) return this.stepDown();
    if (this.server) return;
    try {
      const { Server } = await import("./server");
      this.server = await Server.start(this, realPath(this.project.location.root), this.index);
      if (this.closing) this.server.close();
    } catch {
      // On a full disk, or in a sandbox with no sockets, this process can still use the index.
    }
  }

  private stepDown(): void {
    if (this.closing) return;
    // Whatever stands in the way of closing, the next opening meets it too, and reports it.
    this.close().catch(() => {});
    this.listener.onLost();
  }
}

async function clearUpAfterKilledOwner(index: string): Promise<void> {
  const notice = readNotice(index);
  if (!notice) return;
  withdrawNotice(notice);
  const { isOwnAddress, removeAddress } = await import("./address");
  if (isOwnAddress(notice.address)) removeAddress(notice.address);
}
