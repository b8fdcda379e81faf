import { setImmediate } from "node:timers/promises";

const SLICE_MS = 15;

/** Cuts long work into slices, so that other requests are served and a cancellation is seen. */
export class Pacer {
  private sliceEnd = performance.now() + SLICE_MS;

  constructor(readonly signal?: AbortSignal) {}

  /** Whether the slice is used up. Hot loops write `if (pacer.due) await pacer.pause()`. */
  get due(): boolean {
    return performance.now() > this.sliceEnd;
  }

  /** Lets the event loop turn once. Throws the signal's reason if the work was cancelled. */
  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}
