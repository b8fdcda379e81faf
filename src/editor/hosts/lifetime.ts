import { within } from "../projects/patience";

const CLOSE_WITHIN_MS = 1500;

/** Ends this process with its editor, however that ends. */
export function endWithEditor(session: { close(): Promise<void> }): void {
  let ending = false;
  const end = (): void => {
    if (ending) return;
    ending = true;
    void within(CLOSE_WITHIN_MS, session.close()).finally(() => process.exit(0));
  };
  process.stdin.on("end", end).on("error", end);
  process.stdout.on("error", end);
  process.on("SIGTERM", end).on("SIGHUP", end);
  // CTRL-C in the editor's terminal is meant for the editor.
  process.on("SIGINT", () => {});
}
