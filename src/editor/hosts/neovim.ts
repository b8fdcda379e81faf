/** Serves a session to Neovim, over msgpack-RPC. */
import type { Neovim, NvimPlugin } from "neovim";
import type { Question, Request } from "../protocol";
import { Session } from "../session";
import { endWithEditor } from "./lifetime";

interface Response {
  send(value: unknown): void;
}

/** As a job of its own, on the standard streams. */
export async function main(): Promise<void> {
  const { attach } = await import("neovim");
  const nvim = attach({ reader: process.stdin, writer: process.stdout });
  const session = sessionFor(nvim);
  nvim.on("notification", (_method: string, [request]: [Request]) => session.receive(request));
  nvim.on("request", (_method: string, [question]: [Question], response: Response) => {
    void session.answer(question).then((answer) => response.send(answer));
  });
  endWithEditor(session);
}

/** In the Node host that Neovim's remote plugins share. */
export function serveInHost(plugin: NvimPlugin): void {
  const session = sessionFor(plugin.nvim);
  plugin.registerFunction("CallTreeHostSend", ([request]: [Request]) => session.receive(request));
  plugin.registerFunction("CallTreeHostAsk", ([question]: [Question]) => session.answer(question), {
    sync: true,
  });
  plugin.nvim.on("disconnect", () => void session.close());
}

function sessionFor(nvim: Neovim): Session {
  // As JSON, a field that is undefined is left out. msgpack would make it vim.NIL, which is true.
  return new Session((effect) => {
    const code = 'require("calltree.backend").receive(...)';
    nvim.notify("nvim_exec_lua", [code, [JSON.stringify(effect)]]);
  });
}
