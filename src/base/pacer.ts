import { setImmediate } from "node:timers/promises";

const SLICE_MS = 15;

export class OutOfTime extends Error {
  override readonly name = "TimeoutError";
}

/** Cuts long work into slices, so that other requests are served and a cancellation is seen. */
export class Pacer {
  private sliceEnd = performance.now() + SLICE_MS;

  constructor(
    readonly signal?: AbortSignal,
    private readonly deadline = Infinity,
  ) {}

  /** Whether the slice is used up. Hot loops write `if (pacer.due) await pacer.pause()`. */
  get due(): boolean {
    return performance.now() > this.sliceEnd;
  }

  /** One whose pauses throw `OutOfTime` once a time is over. */
  limitedTo(milliseconds: number): Pacer {
    return new Pacer(this.signal, performance.now() + milliseconds);
  }

  /** Lets the event loop turn once. Throws the signal's reason if the work was cancelled. */
  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    if (performance.now() > this.deadline) throw new OutOfTime();
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}
