/** Our first build beside clangd's background index, from the same compilation database. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { CALLTREE, timeOf } from "./measure.mjs";

const CONSTRUCTORS = 10;

export async function measureBesideClangd(root, database, scratch) {
  const project = ["--root", root, "--index", path.join(scratch, "calltree")];
  const calltree = timeOf([CALLTREE, "index", "--resolve", ...project, "-p", database]);
  const slowest = slowestConstructor(project);
  // clangd keeps its index beside the database, so a copy makes it start from nothing.
  fs.copyFileSync(database, path.join(scratch, "compile_commands.json"));
  return {
    calltree: calltree.time,
    slowest,
    clangd: await timeBackgroundIndex(root, database, scratch),
  };
}

/** Of the constructors that the most functions call. */
function slowestConstructor(project) {
  const json = execFileSync(CALLTREE, ["graph", "--json", "--edges", "direct,guess", ...project], {
    maxBuffer: Infinity,
  });
  const { nodes, edges } = JSON.parse(json);
  const names = new Map(nodes.map(({ id, qualified }) => [id, qualified]));
  const counts = new Map();
  for (const { to } of edges) counts.set(names.get(to), (counts.get(names.get(to)) ?? 0) + 1);
  return [...counts]
    .filter(([name]) => /\b(\w+)::\1$/.test(name) && !name.startsWith("std::"))
    .sort((a, b) => b[1] - a[1])
    .slice(0, CONSTRUCTORS)
    .map(([name]) => ({ name, ...timeOf([CALLTREE, "callers", name, "--depth", "1", ...project]) }))
    .sort((a, b) => b.time - a.time)[0];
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
