import type { Emit, ListBatch, ListItem, Origin } from "../protocol";

/** The editor makes a buffer for each file of a list, which is slow, so it gets a few at a time. */
const BATCH_SIZE = 100;

/** Feeds the quickfix list. Each batch is sent when the editor has taken in the last. */
export class Quickfix {
  private lists = 0;
  private feed?: { list: number; title: string; items: ListItem[]; sent: number };

  constructor(private readonly emit: Emit) {}

  /** Starts a new list and returns its number. */
  fill(title: string, items: ListItem[], origin?: Origin): number {
    this.feed = { list: ++this.lists, title, items, sent: 0 };
    this.send("new", origin);
    return this.lists;
  }

  /** Replaces the items of a list, unless a newer list has been made. */
  refill(list: number, title: string, items: ListItem[]): void {
    if (list !== this.lists) return;
    this.feed = { list, title, items, sent: 0 };
    this.send("replace");
  }

  onListed(list: number): void {
    if (this.feed?.list === list) this.send("append");
  }

  /** Says whether there was anything to stop. The list's title then says that it is cut short. */
  cancel(): boolean {
    if (!this.feed) return false;
    this.feed = { ...this.feed, title: `${this.feed.title} [cancelled]`, items: [] };
    this.send("append");
    return true;
  }

  private send(mode: ListBatch["mode"], origin?: Origin): void {
    const feed = this.feed!;
    const items = feed.items.slice(feed.sent, (feed.sent += BATCH_SIZE));
    if (feed.sent >= feed.items.length) this.feed = undefined;
    const title = this.feed ? `${feed.title} [loading]` : feed.title;
    this.emit({ type: "list", list: feed.list, title, mode, items, origin });
  }
}
