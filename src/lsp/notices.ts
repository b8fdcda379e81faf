import {
  type Connection,
  MessageType,
  ShowMessageNotification,
  type WorkDoneProgressServerReporter,
} from "vscode-languageserver";
import type { Effect } from "../editor/protocol";

const TYPES = {
  info: MessageType.Info,
  warning: MessageType.Warning,
  error: MessageType.Error,
} as const;

/** Passes on what a `Messenger` says. */
export class Notices {
  private reporter?: Promise<WorkDoneProgressServerReporter>;

  constructor(private readonly connection: Connection) {}

  readonly emit = (effect: Effect): void => {
    // The client may be gone, or may refuse, and there is nobody else to tell.
    this.pass(effect).catch(() => {});
  };

  private async pass(effect: Effect): Promise<void> {
    if (effect.type === "message") {
      const params = { type: TYPES[effect.level], message: `calltree: ${effect.text}` };
      await this.connection.sendNotification(ShowMessageNotification.type, params);
    } else if (effect.type === "progress") {
      await this.showProgress(effect.text, effect.percentage);
    }
  }

  private async showProgress(text: string, percentage = 0): Promise<void> {
    const { reporter } = this;
    if (text === "") {
      this.reporter = undefined;
      (await reporter)?.done();
    } else if (reporter) {
      (await reporter).report(percentage, text);
    } else {
      this.reporter = this.connection.window.createWorkDoneProgress();
      (await this.reporter).begin("calltree", percentage, text);
    }
  }
}
