/** Work that the user can cancel. */
export class Work {
  private round = { controller: new AbortController(), running: 0 };

  /** The next `cancel` aborts it. */
  get signal(): AbortSignal {
    return this.round.controller.signal;
  }

  /** Counts a task, which heeds `signal`, as running until it ends or is cancelled. */
  track<T>(task: Promise<T>): Promise<T> {
    const { round } = this;
    round.running++;
    return task.finally(() => round.running--);
  }

  /** Says whether there was anything to stop. What is winding down from an earlier one is not. */
  cancel(): boolean {
    const { controller, running } = this.round;
    this.round = { controller: new AbortController(), running: 0 };
    controller.abort();
    return running > 0;
  }
}
