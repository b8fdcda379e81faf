import net from "node:net";
import { UserError } from "../../base/user-error";
import type { CallOptions } from "../api";
import { isOwnAddress } from "./address";
import { type Link, type LinkListener, type Method, OwnerLostError } from "./link";
import type { Notice } from "./notice";
import { fromFailure, HEARTBEAT_MS, type OwnerMessage, receive, send } from "./protocol";
import { isSuspended, suspendedError } from "./suspension";

/**
 * Silence is counted in missed heartbeats, not by the clock, so the time that this process was
 * itself suspended or busy is not held against the owner.
 */
const BEATS_UNTIL_SUSPICION = 4;
const BEATS_UNTIL_GIVING_UP = 40;

interface PendingCall extends Pick<CallOptions, "onPart"> {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

/** A connection to the owner that posted a notice, if it still listens. */
export function connectToOwner({ address }: Notice): Promise<net.Socket | undefined> {
  return new Promise((resolve) => {
    if (!isOwnAddress(address)) return resolve(undefined);
    const socket = net.connect(address, () => resolve(socket));
    socket.once("error", () => resolve(undefined));
  });
}

/** Reaches the index through the process that owns it. */
export class Client implements Link {
  private readonly pending = new Map<number, PendingCall>();
  private nextId = 0;
  private missedBeats = 0;
  /** Runs only while an answer is awaited, and is then what keeps this process alive. */
  private watchdog?: NodeJS.Timeout;
  private ended = false;

  constructor(
    private readonly socket: net.Socket,
    private readonly ownerPid: number,
    private readonly listener: LinkListener,
  ) {
    socket.unref();
    receive<OwnerMessage>(socket, (message) => this.handle(message));
    socket.on("data", () => (this.missedBeats = 0));
    socket.on("close", () => {
      if (!this.ended) listener.onLost();
      this.end();
    });
    send(socket, { type: "listen" });
  }

  async call(
    method: Method,
    request: unknown,
    { signal, onPart }: CallOptions = {},
  ): Promise<unknown> {
    if (this.ended) throw new OwnerLostError();
    const id = this.nextId++;
    send(this.socket, { type: "call", id, method, request, wantsParts: onPart !== undefined });
    const cancel = (): void => this.cancel(id, signal?.reason);
    signal?.addEventListener("abort", cancel);
    this.watchdog ??= setInterval(() => void this.countMissedBeat(), HEARTBEAT_MS);
    try {
      return await new Promise((resolve, reject) =>
        this.pending.set(id, { resolve, reject, onPart }),
      );
    } finally {
      signal?.removeEventListener("abort", cancel);
      this.pending.delete(id);
      if (this.pending.size === 0) this.stopWatchdog();
    }
  }

  async close(): Promise<void> {
    this.end();
  }

  private handle(message: OwnerMessage): void {
    switch (message.type) {
      case "answer":
        return this.pending.get(message.id)?.resolve(message.value);
      case "part":
        return this.pending.get(message.id)?.onPart?.(message.rows, message.start);
      case "failure":
        return this.pending.get(message.id)?.reject(fromFailure(message.failure));
      case "event":
        return this.listener.onEvent(message.event);
      case "heartbeat":
        return;
    }
  }

  private cancel(id: number, reason: unknown): void {
    send(this.socket, { type: "cancel", id });
    this.pending.get(id)?.reject(reason);
  }

  /** Gives up the calls but not the connection, which works again when the owner does. */
  private async countMissedBeat(): Promise<void> {
    if (++this.missedBeats < BEATS_UNTIL_SUSPICION) return;
    const suspended = await isSuspended(this.ownerPid);
    if (!suspended && this.missedBeats < BEATS_UNTIL_GIVING_UP) return;
    const error = suspended ? suspendedError(this.ownerPid) : silentError(this.ownerPid);
    for (const id of this.pending.keys()) this.cancel(id, error);
  }

  private stopWatchdog(): void {
    clearInterval(this.watchdog);
    this.watchdog = undefined;
    this.missedBeats = 0;
  }

  private end(): void {
    this.ended = true;
    this.socket.destroy();
    for (const call of this.pending.values()) call.reject(new OwnerLostError());
  }
}

function silentError(pid: number): UserError {
  return new UserError(`Process ${pid} owns the index and does not answer. Resume it or end it.`);
}
