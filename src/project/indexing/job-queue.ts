interface Share {
  next: number;
  end: number;
}

/**
 * Hands out jobs in batches. Neighbouring files use the same headers, so each taker has a run of
 * its own to go through, and then takes half of the longest that is left.
 */
export class JobQueue<Job> {
  private readonly shares: Share[] = [];

  /** With `inOrder`, all takers share one run. */
  constructor(
    private readonly jobs: Job[],
    private readonly batchSize: number,
    private readonly inOrder: boolean,
  ) {
    this.shares.push({ next: 0, end: jobs.length });
  }

  /** Empty at the end. */
  take(taker: number): Job[] {
    const share = (this.shares[this.inOrder ? 0 : taker] ??= { next: 0, end: 0 });
    if (share.next === share.end) {
      const longest = this.shares.reduce((a, b) => (b.end - b.next > a.end - a.next ? b : a));
      const middle = (longest.next + longest.end) >> 1;
      [share.end, longest.end, share.next] = [longest.end, middle, middle];
    }
    const end = Math.min(share.end, share.next + this.batchSize);
    return this.jobs.slice(share.next, (share.next = end));
  }

  clear(): void {
    for (const share of this.shares) share.next = share.end;
  }
}
