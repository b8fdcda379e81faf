import { realPath } from "../../sources/paths";
import { IndexLockedError } from "../../store/errors";
import type { Project, ProjectLocation } from "../api";
import { openIndex } from "../local-project";
import { isOwnAddress, removeAddress } from "./address";
import { type Link, type LinkListener, type Method, OwnerLostError } from "./link";
import { isPosted, type Notice, postNotice, readNotice, withdrawNotice } from "./notice";
import { PROTOCOL_VERSION } from "./protocol";
import { Server } from "./server";

const CHECK_MS = 1000;

/**
 * The indexes that this process has open. It must not ask for one twice: LevelDB refuses, but
 * closes the lock file in doing so, and POSIX then drops the lock that the process had.
 */
const heldHere = new Set<string>();

/** Has the index open, and serves it to the other processes. */
export class Owner implements Link {
  private sharing?: { server: Server; notice: Notice };
  private closing?: Promise<void>;
  private readonly checks = setInterval(() => this.checkReachable(), CHECK_MS).unref();
  private readonly stopSharing = (): void => {
    if (!this.sharing) return;
    withdrawNotice(this.sharing.notice);
    this.sharing.server.close();
    this.sharing = undefined;
  };

  /** Becomes the owner, unless the index has one. */
  static async claim(location: ProjectLocation, listener: LinkListener): Promise<Link | undefined> {
    const index = realPath(location.index);
    if (heldHere.has(index)) return undefined;
    heldHere.add(index);
    try {
      const owner = new Owner(await openIndex(location), index, listener);
      await owner.share();
      return owner;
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
    process.on("exit", this.stopSharing);
    project.subscribe((event) => {
      this.sharing?.server.broadcast(event);
      listener.onEvent(event);
    });
  }

  async call(method: Method, request: unknown, signal?: AbortSignal): Promise<unknown> {
    if (this.closing) throw new OwnerLostError();
    try {
      return await this.project[method](request as never, { signal });
    } catch (error) {
      if (error instanceof IndexLockedError || this.isCutOff) this.stepDown();
      throw this.closing ? new OwnerLostError() : error;
    }
  }

  close(): Promise<void> {
    clearInterval(this.checks);
    process.off("exit", this.stopSharing);
    // The notice goes before the lock does, or it could be the next owner's that we remove.
    this.stopSharing();
    return (this.closing ??= this.project.close().finally(() => heldHere.delete(this.index)));
  }

  private async share(): Promise<void> {
    const killedOwner = readNotice(this.index);
    if (killedOwner) removeAddress(killedOwner.address);

    let server: Server | undefined;
    try {
      server = new Server(this);
      await server.listen();
      const notice: Notice = {
        protocol: PROTOCOL_VERSION,
        pid: process.pid,
        address: server.address,
        root: realPath(this.project.location.root),
        index: this.index,
      };
      postNotice(notice);
      this.sharing = { server, notice };
    } catch {
      // On a full disk, or in a sandbox with no sockets, this process can still use the index.
      server?.close();
    }
  }

  /**
   * The index's folder was deleted or moved, or the temporary folder cleaned. An owner that nobody
   * can find would keep the others out, so it must make way for a new election.
   */
  private get isCutOff(): boolean {
    const notice = this.sharing?.notice;
    return notice !== undefined && !(isPosted(notice) && isOwnAddress(notice.address));
  }

  private checkReachable(): void {
    if (!this.sharing) void this.share();
    else if (this.isCutOff) this.stepDown();
  }

  private stepDown(): void {
    if (this.closing) return;
    // Whatever stands in the way of closing, the next opening meets it too, and reports it.
    this.close().catch(() => {});
    this.listener.onLost();
  }
}
