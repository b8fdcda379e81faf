import type { Pacer } from "../base/pacer";
import type { Change } from "./change";
import { merge } from "./merging";
import type { Snapshot } from "./snapshot";

/** Each is one more place to look for every name. */
const MAX_OWN_SEGMENTS = 6;

/** What a snapshot has that its `base` has not. It is never stored. */
export interface Overlay {
  base: Snapshot;
  /** By key, in Latin-1. */
  values: ReadonlyMap<string, Buffer>;
  /** The texts that stand in for files, by path. */
  texts: ReadonlyMap<string, Buffer>;
}

/** Takes commits as the store does, and keeps them in memory, on top of one stored snapshot. */
export class Layer {
  private overlay: Overlay;
  private current: Snapshot;

  /** It can be read for as long as `base` is held. */
  constructor(base: Snapshot) {
    this.overlay = { base, values: new Map(), texts: new Map() };
    this.current = base.beneath(this.overlay);
  }

  get snapshot(): Snapshot {
    return this.current;
  }

  async commit(change: Change, texts = this.overlay.texts): Promise<void> {
    const { operations, replaced } = change.compile(this.current);
    // A copy, since queries may still be reading the last one.
    const values = new Map(this.overlay.values);
    for (const operation of operations) {
      const key = operation.key.toString("latin1");
      if (operation.type === "put") values.set(key, operation.value);
      else values.delete(key);
    }
    this.overlay = { ...this.overlay, values, texts };
    this.current = this.current.next(replaced, this.overlay);
  }

  async tidy(pacer: Pacer): Promise<void> {
    const own = this.current.manifest.segments.slice(this.overlay.base.manifest.segments.length);
    if (own.length > MAX_OWN_SEGMENTS) await this.commit(await merge(this.current, own, pacer));
  }
}
