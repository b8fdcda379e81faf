import fs from "node:fs";
import path from "node:path";
import { unlessAborted } from "../../base/abortable";
import { UserError } from "../../base/user-error";
import type {
  CallOptions,
  Overview,
  Project,
  ProjectCalls,
  ProjectEvent,
  ProjectLocation,
} from "../api";
import { joinOrOwn } from "./election";
import { type Link, type LinkListener, type Method, OwnerLostError } from "./link";

/** Each attempt outlived an owner. A crowd of commands that start together stays well below. */
const MAX_ATTEMPTS = 100;

/** A project that outlasts its index's owners: what one leaves unanswered, the next is asked. */
export class SharedProject implements Project {
  readonly update = this.forward("update");
  readonly resolve = this.forward("resolve");
  readonly overview = this.forward("overview");
  readonly lookup = this.forward("lookup");
  readonly functionsAt = this.forward("functionsAt");
  readonly symbols = this.forward("symbols");
  readonly destinations = this.forward("destinations");
  readonly describeName = this.forward("describeName");
  readonly occurrences = this.forward("occurrences");
  readonly outline = this.forward("outline");
  readonly tree = this.forward("tree");
  readonly path = this.forward("path");
  readonly find = this.forward("find");
  readonly complete = this.forward("complete");
  readonly files = this.forward("files");
  readonly graph = this.forward("graph");
  readonly tags = this.forward("tags");
  readonly annotate = this.forward("annotate");
  readonly explain = this.forward("explain");
  readonly landmarks = this.forward("landmarks");
  /** The owner may have reached the same folders by other paths. */
  readonly status: ProjectCalls["status"] = async (request, options) => ({
    ...(await this.forward("status")(request, options)),
    ...this.location,
  });

  private link?: Promise<Link>;
  private readonly lifetime = new AbortController();
  private readonly listeners = new Set<(event: ProjectEvent) => void>();
  private updateIsRunning = false;
  /** The index that an earlier link led to may have been deleted since. */
  private mayBeDeleted = false;

  constructor(readonly location: ProjectLocation) {}

  /** The present link, or a new one. After a failure, the next call tries afresh. */
  connect(): Promise<Link> {
    return (this.link ??= this.elect().catch((error) => {
      this.link = undefined;
      throw error;
    }));
  }

  subscribe(listener: (event: ProjectEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  async close(): Promise<void> {
    this.lifetime.abort();
    const link = await this.link?.catch(() => undefined);
    await link?.close();
  }

  private elect(): Promise<Link> {
    let wasBuilt = fs.existsSync(path.join(this.location.index, "settings.json"));
    const listener: LinkListener = {
      onEvent: (event) => {
        wasBuilt ||= event.type === "changed";
        this.emit(event);
      },
      onLost: () => this.recover(wasBuilt),
    };
    return joinOrOwn(this.location, listener, this.lifetime.signal);
  }

  private forward<M extends Method>(method: M): ProjectCalls[M] {
    const call = (request: unknown, options?: CallOptions): Promise<unknown> =>
      this.ask(method, request, options);
    return call as ProjectCalls[M];
  }

  private async ask(method: Method, request: unknown, options?: CallOptions): Promise<unknown> {
    const signal = options?.signal;
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      this.lifetime.signal.throwIfAborted();
      signal?.throwIfAborted();
      const link = await unlessAborted(this.connect(), signal);
      signal?.throwIfAborted();
      try {
        if (this.mayBeDeleted && method !== "update") await this.buildIfEmpty(link, signal);
        return await link.call(method, request, options);
      } catch (error) {
        if (!(error instanceof OwnerLostError)) throw error;
      }
    }
    throw new UserError(
      `The index ${this.location.index} keeps changing hands. Try again when fewer commands use it.`,
    );
  }

  /** An editor would otherwise go on after `git clean`, and find nothing. */
  private async buildIfEmpty(link: Link, signal?: AbortSignal): Promise<void> {
    const { state } = (await link.call("overview", {}, { signal })) as Overview;
    if (state === "empty") await link.call("update", {}, { signal });
    this.mayBeDeleted = false;
  }

  private emit(event: ProjectEvent): void {
    if (event.type === "progress" || event.type === "idle") {
      this.updateIsRunning = event.type === "progress";
    }
    for (const listener of this.listeners) listener(event);
  }

  private recover(wasBuilt: boolean): void {
    this.link = undefined;
    this.mayBeDeleted ||= wasBuilt;
    if (this.updateIsRunning) this.emit({ type: "idle" });
    // Subscribers need a link to hear of others' updates, but a deleted index stays deleted until
    // it is asked for. If this fails, so will the next call, which has somebody to tell.
    const isWanted = this.listeners.size > 0 && !this.lifetime.signal.aborted;
    if (isWanted && fs.existsSync(this.location.index)) this.connect().catch(() => {});
  }
}
