import type { FileRecord } from "../../store/file-record";
import type { Snapshot } from "../../store/snapshot";

/** The records of a snapshot. The last two are at hand: lookups go between a file and a header. */
export class Records {
  private latest: { number: number; record: FileRecord } | undefined;
  private previous: typeof this.latest;
  private streamed: typeof this.latest;

  constructor(private snapshot: Snapshot) {}

  moveTo(snapshot: Snapshot): void {
    this.snapshot = snapshot;
    this.latest = this.previous = this.streamed = undefined;
  }

  get(number: number): FileRecord | undefined {
    if (this.latest?.number === number) return this.latest.record;
    if (this.streamed?.number === number) return this.streamed.record;
    if (this.previous?.number === number) {
      const { previous } = this;
      this.previous = this.latest;
      return (this.latest = previous).record;
    }
    const record = this.snapshot.record(number);
    if (!record) return undefined;
    this.previous = this.latest;
    this.latest = { number, record };
    return record;
  }

  /** Takes a record that was read past the snapshot's cache, in place of the last such. */
  keepAtHand(number: number, record: FileRecord): void {
    this.streamed = { number, record };
  }
}
