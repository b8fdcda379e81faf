/** The `calltree-cscope` program. Clients start it once for each query, so it loads little. */
import { UserError } from "../base/user-error";
import { Connection } from "./connection";
import { type Options, parseOptions } from "./options";
import { countLine } from "./results";
import { print, warn } from "./streams";

const FAILURE = 1;

export async function main(args: string[]): Promise<void> {
  try {
    await run(parseOptions(args));
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(error.message);
    process.exitCode = FAILURE;
  }
}

async function run(options: Options): Promise<void> {
  if (options.mode === "screen") {
    throw new UserError(
      'There is no full-screen mode. Use :CallTree in your editor, "calltree find", or -L, -l or -b.',
    );
  }
  if (options.mode === "help" || options.mode === "version") {
    const { USAGE, versionLine } = await import("./about");
    process.stderr.write(options.mode === "help" ? USAGE : versionLine());
    // cscope counts a call for help as a failure.
    if (options.mode === "help") process.exitCode = FAILURE;
    return;
  }

  // msgpackr's native part takes longer to load than it saves one query.
  if (options.mode === "query") process.env.MSGPACKR_NATIVE_ACCELERATION_DISABLED = "true";
  const connection = await Connection.open(options);
  try {
    if (options.update) await connection.build();
    if (options.mode === "query") await answerOnce(connection, options);
    if (options.mode === "prompt") {
      await (await import("./prompt-loop")).promptLoop(connection, options);
    }
  } finally {
    await connection.close();
  }
}

async function answerOnce(
  connection: Connection,
  { query, ignoreCase, verbose }: Options,
): Promise<void> {
  const lines = query ? await connection.search(query, ignoreCase) : [];
  if (lines.length > 0) await print(`${verbose ? countLine(lines) : ""}${lines.join("\n")}\n`);
}
