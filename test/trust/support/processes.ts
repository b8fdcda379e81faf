import { type ChildProcess, fork, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { onTestFinished } from "vitest";
import type { ProjectLocation } from "../../../src/project/api";
import { openProject } from "../../../src/project/open";
import { CHECKOUT } from "../../support/folder";

type Environment = Record<string, string>;

export const locationOf = (root: string) => ({ root, index: path.join(root, ".calltree") });

export const noticeOf = ({ index }: ProjectLocation) =>
  JSON.parse(fs.readFileSync(path.join(index, "owner.json"), "utf8"));

/** Opens a project in the test's own process. */
export async function openHere(location: ProjectLocation) {
  const project = await openProject(location);
  onTestFinished(() => project.close());
  return project;
}

function supervise(child: ChildProcess) {
  const output = { stdout: "", stderr: "" };
  child.stdout?.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr?.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  const ended = once(child, child.connected ? "exit" : "close").then(([status, signal]) => ({
    status,
    signal,
    ...output,
  }));
  const kill = () => (child.kill("SIGKILL"), ended);
  onTestFinished(async () => void (await kill()));
  return { child, pid: child.pid!, ended, kill };
}

/** Starts a program, which is killed if it outlasts the test. */
export function start(program: string, cwd: string, args: string[], env: Environment = {}) {
  return supervise(spawn(program, args, { cwd, env: { ...process.env, ...env } }));
}

export function startCalltree(cwd: string, args: string[], env: Environment = {}) {
  return start(process.execPath, cwd, [path.join(CHECKOUT, "bin/calltree"), ...args], env);
}

/** The environment in which a process meets one of the faults of faults.cjs. */
export function withFault(fault: object) {
  return {
    NODE_OPTIONS: `--require ${JSON.stringify(path.join(__dirname, "faults.cjs"))}`,
    TEST_FAULT: JSON.stringify(fault),
  };
}

/** Opens a project in another process. */
export async function startPeer(location: ProjectLocation, env: Environment = {}) {
  const child = fork(path.join(__dirname, "peer.mjs"), [JSON.stringify(location)], {
    env: { ...process.env, ...env },
    execArgv: [],
    silent: true,
  });
  const peer = supervise(child);
  const early = await Promise.race([once(child, "message"), peer.ended]);
  if ("stderr" in early) throw new Error(early.stderr);

  let calls = 0;
  const call = (method: string, request: object = {}) =>
    new Promise<Record<string, unknown>>((resolve, reject) => {
      const id = calls++;
      child.on("message", function onReply(reply: { id: number; value: never; error?: string }) {
        if (reply.id !== id) return;
        child.off("message", onReply);
        if (reply.error) reject(new Error(reply.error));
        else resolve(reply.value);
      });
      child.send({ id, method, request });
    });
  return { ...peer, call, close: () => (child.connected && child.disconnect(), peer.ended) };
}
