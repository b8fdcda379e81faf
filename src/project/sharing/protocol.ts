/** What an owner and its clients say to each other: msgpack messages, each after its length. */
import type { Socket } from "node:net";
import { Packr } from "msgpackr";
import { UserError } from "../../base/user-error";
import type { ProjectEvent, TreeRow } from "../api";
import type { Method } from "./link";

/** How often an owner that is at work tells its client so. */
export const HEARTBEAT_MS = 500;

export type ClientMessage =
  /** Asks for events. Windows lets every user read a pipe, but only its creator write to it. */
  | { type: "listen" }
  | { type: "call"; id: number; method: Method; request: unknown; wantsParts?: boolean }
  | { type: "cancel"; id: number };

export type OwnerMessage =
  | { type: "answer"; id: number; value: unknown }
  | { type: "part"; id: number; rows: TreeRow[]; start: number }
  | { type: "failure"; id: number; failure: Failure }
  | { type: "event"; event: ProjectEvent }
  | { type: "heartbeat" };

interface Failure {
  message: string;
  stack?: string;
  isUserError: boolean;
}

export function toFailure(error: unknown): Failure {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return { message, stack, isUserError: error instanceof UserError };
}

export function fromFailure({ message, stack, isUserError }: Failure): Error {
  return isUserError ? new UserError(message) : Object.assign(new Error(message), { stack });
}

const LENGTH_BYTES = 4;
const packr = new Packr();

export function send(socket: Socket, message: ClientMessage | OwnerMessage): void {
  if (!socket.writable) return;
  const body = packr.pack(message);
  const length = Buffer.allocUnsafe(LENGTH_BYTES);
  length.writeUInt32LE(body.length);
  socket.cork();
  socket.write(length);
  socket.write(body);
  socket.uncork();
}

/** Hands over each whole message. Any fault of the connection ends in its `close` event. */
export function receive<Message>(socket: Socket, onMessage: (message: Message) => void): void {
  // The chunks are joined only when a message is whole, so a large one costs linear time.
  let chunks: Buffer[] = [];
  let buffered = 0;
  let awaited = LENGTH_BYTES;

  socket.on("error", () => socket.destroy());
  socket.on("data", (chunk: Buffer) => {
    chunks.push(chunk);
    buffered += chunk.length;
    if (buffered < awaited) return;

    let rest = Buffer.concat(chunks);
    while (rest.length >= (awaited = frameLength(rest)) && !socket.destroyed) {
      const message = decode(rest.subarray(LENGTH_BYTES, awaited));
      if (message) onMessage(message as Message);
      else socket.destroy();
      rest = rest.subarray(awaited);
    }
    chunks = [rest];
    buffered = rest.length;
  });
}

function frameLength(bytes: Buffer): number {
  return LENGTH_BYTES + (bytes.length < LENGTH_BYTES ? 0 : bytes.readUInt32LE());
}

function decode(body: Buffer): unknown {
  try {
    return packr.unpack(body);
  } catch {
    return undefined;
  }
}
