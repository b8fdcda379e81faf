import type { CallOptions, ProjectCalls, ProjectEvent } from "../api";

export type Method = keyof ProjectCalls;

/** A way to the index for as long as one process owns it: this process, or another. */
export interface Link {
  /** Rejects with `OwnerLostError` if the ownership ends before the answer comes. */
  call(method: Method, request: unknown, options?: CallOptions): Promise<unknown>;
  close(): Promise<void>;
}

export interface LinkListener {
  onEvent(event: ProjectEvent): void;
  /** The link ended by itself. Called once, before its calls reject, and never for `close`. */
  onLost(): void;
}

/** The request was not answered, and can be asked of the next owner. */
export class OwnerLostError extends Error {
  override name = "OwnerLostError";
}
