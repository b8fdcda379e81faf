import type { Project } from "../../project/api";

/** The query that follows a save goes first. */
const DELAY_MS = 500;

/** Has the rest of a project resolved whenever its index has changed. */
export class BackgroundResolving {
  private isWanted = false;
  private timer?: NodeJS.Timeout;
  private running?: AbortController;
  /** A fault that lasts, as a full disk does, is told once. */
  private lastFault?: string;

  constructor(
    private readonly project: Project,
    private readonly onFailure: (error: Error) => void,
  ) {}

  /** Says whether it has been turned on just now. */
  setWanted(isWanted: boolean): boolean {
    const isNews = isWanted && !this.isWanted;
    this.isWanted = isWanted;
    if (!isWanted) this.stop();
    return isNews;
  }

  /** The index is complete, and files may be unresolved. */
  restart(): void {
    this.stop();
    if (this.isWanted) this.timer = setTimeout(() => void this.run(), DELAY_MS).unref();
  }

  private stop(): void {
    clearTimeout(this.timer);
    this.running?.abort();
  }

  private async run(): Promise<void> {
    const { signal } = (this.running = new AbortController());
    try {
      await this.project.resolve({ background: true }, { signal });
      this.lastFault = undefined;
    } catch (error) {
      const { message } = error as Error;
      if (!signal.aborted && message !== this.lastFault) this.onFailure(error as Error);
      if (!signal.aborted) this.lastFault = message;
    }
  }
}
