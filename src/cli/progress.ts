/** A progress bar on stderr, if that is a terminal. */

export interface ProgressBar {
  show(done: number, total: number): void;
  /** Leaves no trace on the screen. */
  clear(): void;
}

/** Nothing is drawn before the first `show`. `title` is a word such as "Indexing". */
export async function makeProgressBar(title: string): Promise<ProgressBar> {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return { show() {}, clear() {} };
  const { SingleBar } = await import("cli-progress");
  const bar = new SingleBar({
    format: `${title} [{bar}] {value}/{total} files, {duration_formatted}`,
    barsize: 30,
    clearOnComplete: true,
    // Cut a long line rather than change the terminal's mode, which a kill would leave changed.
    linewrap: true,
  });
  let started = false;
  return {
    show(done, total) {
      if (!started) bar.start(total, done);
      started = true;
      bar.setTotal(total);
      bar.update(done);
    },
    clear: () => bar.stop(),
  };
}
