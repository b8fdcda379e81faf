import { once } from "node:events";
import net from "node:net";
import type { ProjectEvent } from "../api";
import { createAddress, isOwnAddress, removeAddress } from "./address";
import { type Link, OwnerLostError } from "./link";
import { isPosted, type Notice, postNotice, PROTOCOL_VERSION, withdrawNotice } from "./notice";
import { type ClientMessage, HEARTBEAT_MS, receive, send, toFailure } from "./protocol";

interface Connection {
  socket: net.Socket;
  wantsEvents: boolean;
  running: Map<number, AbortController>;
}

/** Answers other processes' calls. It never keeps its own process alive. */
export class Server {
  private readonly connections = new Set<Connection>();
  private readonly server = net.createServer((socket) => this.accept(socket)).unref();

  /** Listens, and posts the notice that says where. `root` and `index` are real paths. */
  static async start(owner: Link, root: string, index: string): Promise<Server> {
    const address = createAddress();
    const notice = { protocol: PROTOCOL_VERSION, pid: process.pid, address, root, index };
    const started = new Server(owner, notice);
    try {
      await once(started.server.listen(address), "listening");
      postNotice(notice);
      return started;
    } catch (error) {
      started.close();
      throw error;
    }
  }

  private constructor(
    private readonly owner: Link,
    private readonly notice: Notice,
  ) {
    // A connection that cannot be accepted is its client's to try again.
    this.server.on("error", () => {});
    process.on("exit", this.close);
  }

  /** Whether a newcomer would find it. */
  get isReachable(): boolean {
    return isPosted(this.notice) && isOwnAddress(this.notice.address);
  }

  broadcast(event: ProjectEvent): void {
    for (const { socket, wantsEvents } of this.connections) {
      // A suspended client reads nothing, and has no use later for progress that is long past.
      const isStale =
        (event.type === "progress" || event.type === "resolving") && socket.writableNeedDrain;
      if (wantsEvents && !isStale) send(socket, { type: "event", event });
    }
  }

  readonly close = (): void => {
    process.off("exit", this.close);
    withdrawNotice(this.notice);
    this.server.close();
    for (const { socket } of this.connections) socket.destroy();
    removeAddress(this.notice.address);
  };

  private accept(socket: net.Socket): void {
    const connection: Connection = { socket, wantsEvents: false, running: new Map() };
    const heartbeat = setInterval(() => {
      if (connection.running.size > 0) send(socket, { type: "heartbeat" });
    }, HEARTBEAT_MS).unref();
    this.connections.add(connection);

    socket.unref();
    receive<ClientMessage>(socket, (message) => this.handle(connection, message));
    socket.on("close", () => {
      clearInterval(heartbeat);
      this.connections.delete(connection);
      for (const call of connection.running.values()) call.abort();
    });
  }

  private handle(connection: Connection, message: ClientMessage): void {
    if (message.type === "listen") connection.wantsEvents = true;
    else if (message.type === "cancel") connection.running.get(message.id)?.abort();
    else if (message.type === "call") void this.answer(connection, message);
    else connection.socket.destroy();
  }

  private async answer(
    { socket, running }: Connection,
    { id, method, request, wantsParts }: ClientMessage & { type: "call" },
  ): Promise<void> {
    const call = new AbortController();
    running.set(id, call);
    try {
      const value = await this.owner.call(method, request, {
        signal: call.signal,
        onPart: wantsParts
          ? (rows, start) => send(socket, { type: "part", id, rows, start })
          : undefined,
      });
      send(socket, { type: "answer", id, value });
    } catch (error) {
      // The closing of its connection tells the client to ask the next owner.
      if (error instanceof OwnerLostError) return;
      send(socket, { type: "failure", id, failure: toFailure(error) });
    } finally {
      running.delete(id);
    }
  }
}
