/** Progress on stderr, if that is a terminal. */
import type { Project } from "../project/api";

const TICK_MS = 1000;
const CLEAR_LINE = "\r\x1b[K";

const isShown = (): boolean => process.stderr.isTTY && process.env.TERM !== "dumb";

export interface ProgressBar {
  show(done: number, total: number): void;
  /** Leaves no trace on the screen. */
  clear(): void;
}

/** Nothing is drawn before the first `show`. `title` is a word such as "Indexing". */
export async function makeProgressBar(title: string): Promise<ProgressBar> {
  if (!isShown()) return { show() {}, clear() {} };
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
    clear() {
      bar.stop();
      started = false;
    },
  };
}

/** A bar is on the line that `showingTime` would use. */
let isResolving = false;

/** Shows a bar whenever an answer waits for files to be resolved. Returns the function that stops that. */
export function showResolving(project: Project): () => void {
  if (!isShown()) return () => {};
  let bar: ProgressBar | undefined;
  void makeProgressBar("Resolving").then((made) => (bar = made));
  const unsubscribe = project.subscribe((event) => {
    if (event.type !== "resolving" || !event.isAwaited) return;
    isResolving = event.done < event.total;
    if (isResolving) bar?.show(event.done, event.total);
    else bar?.clear();
  });
  return () => {
    unsubscribe();
    bar?.clear();
  };
}

/** For work whose end is not known: after a second it counts the time, and it leaves no trace. */
export async function showingTime<T>(title: string, work: Promise<T>): Promise<T> {
  if (!isShown()) return work;
  const start = performance.now();
  let isDrawn = false;
  const timer = setInterval(() => {
    if (isResolving) return;
    isDrawn = true;
    const seconds = Math.round((performance.now() - start) / 1000);
    process.stderr.write(`${CLEAR_LINE}${title}, ${seconds}s\r`);
  }, TICK_MS);
  try {
    return await work;
  } finally {
    clearInterval(timer);
    if (isDrawn) process.stderr.write(CLEAR_LINE);
  }
}
