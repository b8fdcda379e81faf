/** `-l`: a prompt, a command and a reply, until `q` or the end of the input. */
import type { Connection } from "./connection";
import type { Options } from "./options";
import { makeQuery, QUERIES_BY_DIGIT, type Query } from "./queries";
import { countLine, fitForVim } from "./results";
import { inputLines, print, warn } from "./streams";

const PROMPT = ">> ";
const [CTRL_C, CTRL_D, CTRL_Z] = ["\x03", "\x04", "\x1a"];
const QUIT = new Set(["q", CTRL_D, CTRL_Z]);

export async function promptLoop(connection: Connection, options: Options): Promise<void> {
  // A warning of Node's among the results would take the place of one.
  process.removeAllListeners("warning");
  const dialogue = new Dialogue(connection, options.ignoreCase);
  await print((options.query ? await dialogue.search(options.query) : "") + PROMPT);
  for await (const line of inputLines()) {
    if (QUIT.has(line[0])) return;
    await print((await dialogue.reply(line)) + PROMPT);
  }
}

class Dialogue {
  /** The list that `C` and `F` edit, for the next `r`. */
  private files?: string[];

  constructor(
    private readonly connection: Connection,
    private ignoreCase: boolean,
  ) {}

  async reply(line: string): Promise<string> {
    const [command, operand] = [line.slice(0, 1), line.slice(1)];
    const kind = QUERIES_BY_DIGIT.get(command);
    if (kind) return this.search(makeQuery(kind, operand));
    switch (command) {
      case "c":
      case CTRL_C:
        this.ignoreCase = !this.ignoreCase;
        return "";
      case "C":
        this.files = [];
        return "\n";
      case "F":
        this.files ??= await this.connection.files();
        this.files.push(operand);
        return "\n";
      case "r":
      case "R":
        await this.connection.rebuild(this.files).catch(warnOf);
        return "\n";
      default:
        warn(`unknown command '${line}'`);
        return "";
    }
  }

  /** Vim waits for a count, and then for exactly that many lines, whatever went wrong. */
  async search(query: Query): Promise<string> {
    const lines = (await this.connection.search(query, this.ignoreCase).catch(warnOf)) ?? [];
    return `${countLine(lines)}${lines.map((line) => `${fitForVim(line)}\n`).join("")}`;
  }
}

function warnOf(error: Error): undefined {
  warn(error.message);
}
