import { setImmediate } from "node:timers/promises";

const SLICE_MS = 15;

class OutOfTime extends Error {
  override readonly name = "TimeoutError";
}

/** Cuts long work into slices, so that other requests are served and a cancellation is seen. */
export class Pacer {
  private sliceEnd = performance.now() + SLICE_MS;
  private deadline = Infinity;

  constructor(readonly signal?: AbortSignal) {}

  /** Whether the slice is used up. Hot loops write `if (pacer.due) await pacer.pause()`. */
  get due(): boolean {
    return performance.now() > this.sliceEnd;
  }

  /** What `work` gives, or undefined if it has come to a pause after its time. */
  async within<T>(milliseconds: number, work: () => Promise<T>): Promise<T | undefined> {
    this.deadline = performance.now() + milliseconds;
    try {
      return await work();
    } catch (error) {
      if (error instanceof OutOfTime) return undefined;
      throw error;
    } finally {
      this.deadline = Infinity;
    }
  }

  /** Lets the event loop turn once. Throws the signal's reason if the work was cancelled. */
  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    if (performance.now() > this.deadline) throw new OutOfTime();
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}
