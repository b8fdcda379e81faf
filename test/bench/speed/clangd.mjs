/** Our first build beside clangd's background index, from the same compilation database. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CALLTREE, timeOf } from "./measure.mjs";

export async function measureBesideClangd(root, database, scratch) {
  const index = path.join(scratch, "calltree");
  const calltree = timeOf([CALLTREE, "index", "--root", root, "--index", index, "-p", database]);
  // clangd keeps its index beside the database, so a copy makes it start from nothing.
  fs.copyFileSync(database, path.join(scratch, "compile_commands.json"));
  return { calltree: calltree.time, clangd: await timeBackgroundIndex(root, database, scratch) };
}

async function timeBackgroundIndex(root, database, scratch) {
  const [{ directory, file }] = JSON.parse(fs.readFileSync(database, "utf8"));
  const start = performance.now();
  const options = ["--background-index-priority=normal", `--compile-commands-dir=${scratch}`];
  const child = spawn("clangd-19", options, { cwd: root, stdio: ["pipe", "pipe", "ignore"] });
  const exited = once(child, "exit");
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    child.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  const window = { workDoneProgress: true, implicitWorkDoneProgressCreate: true };
  send({ id: 1, method: "initialize", params: { capabilities: { window } } });
  // It reads the database only once a file is open. An empty text keeps that file's parse out of it.
  const uri = pathToFileURL(path.resolve(directory, file)).href;
  const textDocument = { uri, languageId: "cpp", version: 1, text: "" };
  send({ method: "textDocument/didOpen", params: { textDocument } });

  let recent = "";
  for await (const chunk of child.stdout) {
    recent = recent.slice(-100) + chunk;
    if (!recent.includes('"kind":"end"')) continue;
    const time = performance.now() - start;
    child.kill();
    await exited;
    return time;
  }
  throw new Error("clangd ended before its index was built");
}
