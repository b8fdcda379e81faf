import type { Progress } from "../../project/api";
import { counted, type Messenger } from "../messenger";

const INTERVAL_MS = 250;

/** Shows an update's progress a few times a second, and nothing of one that is over at once. */
export class BuildProgress {
  private timer?: NodeJS.Timeout;
  private latest?: Progress;

  constructor(private readonly messenger: Messenger) {}

  /** With no numbers: the sources are still being looked for. */
  advance(progress?: Progress): void {
    this.latest = progress ?? this.latest;
    this.timer ??= setInterval(
      () => this.messenger.progress(this, this.text(), this.percentage()),
      INTERVAL_MS,
    );
  }

  end(): void {
    clearInterval(this.timer);
    this.timer = this.latest = undefined;
    this.messenger.progress(this);
  }

  private percentage(): number | undefined {
    return this.latest?.total
      ? Math.floor((100 * this.latest.done) / this.latest.total)
      : undefined;
  }

  private text(): string {
    if (!this.latest?.total) return "Indexing...";
    const { done, total } = this.latest;
    return `Indexing: ${done.toLocaleString("en-US")} of ${counted(total, "file")}`;
  }
}
