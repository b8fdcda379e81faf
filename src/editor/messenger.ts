import { UserError } from "../base/user-error";
import type { Emit } from "./protocol";
import { UnknownName } from "./unknown-name";

/** Work that ends sooner than this shows no sign of itself. */
const QUIET_MS = 400;

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

export function describeFault(error: Error): string {
  return error instanceof UserError ? error.message : `Unexpected fault: ${error.message}`;
}

/** Everything that the backend says to the user. */
export class Messenger {
  /** The columns that a message may have without a prompt. */
  room = Infinity;
  private readonly warned = new Set<string>();
  private readonly reported = new WeakSet<object>();
  /** What is going on, by who does it. The one that started last is shown. */
  private readonly activities = new Map<unknown, string>();
  private shown = "";

  constructor(private readonly emit: Emit) {}

  info(text: string): void {
    this.emit({ type: "message", level: "info", text });
  }

  warn(text: string): void {
    this.emit({ type: "message", level: "warning", text });
  }

  /** For a fault that every command would meet. */
  readonly warnOnce = (text: string): void => {
    if (!this.warned.has(text)) this.warn(text);
    this.warned.add(text);
  };

  /** Says nothing of a cancellation, and tells a fault once though several callers met it. */
  readonly fail = (thrown: unknown): void => {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    if (error.name === "AbortError" || this.reported.has(error)) return;
    this.reported.add(error);
    const text = error instanceof UnknownName ? error.within(this.room) : describeFault(error);
    this.emit({ type: "message", level: "error", text });
  };

  /** Starts or changes an activity; with no text, ends it. */
  progress(owner: unknown, text?: string, percentage?: number): void {
    if (text === undefined) this.activities.delete(owner);
    else this.activities.set(owner, text);
    const latest = [...this.activities.values()].at(-1) ?? "";
    if (latest === this.shown) return;
    this.shown = latest;
    this.emit({ type: "progress", text: latest, percentage });
  }

  /** Shows how to cancel the work if it takes long. */
  async during<T>(work: Promise<T>): Promise<T> {
    const timer = setTimeout(() => {
      // A build's progress says more about the wait.
      if (this.shown === "") this.progress(work, "Searching... :CallTree cancel stops it");
    }, QUIET_MS);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
      this.progress(work);
    }
  }
}
