import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { nodeFault } from "../../base/node-version";
import { UserError } from "../../base/user-error";
import { realPath } from "../../sources/paths";
import type { ProjectLocation } from "../api";
import type { Link, LinkListener } from "./link";
import { type Notice, PROTOCOL_VERSION, readNotice } from "./notice";

/** The lock is held with nobody listening only in an owner's first and last moments. */
const SUSPICION_MS = 2000;
const PATIENCE_MS = 20_000;
const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 50;

/**
 * Joins the index's owner or becomes it. LevelDB's lock alone decides who owns: the system frees
 * it however a process ends. Each role loads only its own code, so a client never loads LevelDB.
 */
export async function joinOrOwn(
  location: ProjectLocation,
  listener: LinkListener,
  signal: AbortSignal,
): Promise<Link> {
  let pause = FIRST_PAUSE_MS;
  for (let waited = 0; ; waited += pause) {
    const notice = readNotice(location.index);
    const link =
      (notice && (await join(notice, location, listener))) ?? (await own(location, listener));
    if (link) return link;
    if (waited > SUSPICION_MS) await giveUpIfHopeless(location, waited, notice);
    pause = Math.min(2 * pause, LONGEST_PAUSE_MS);
    await delay(pause, undefined, { signal });
  }
}

async function join(
  notice: Notice,
  location: ProjectLocation,
  listener: LinkListener,
): Promise<Link | undefined> {
  const { Client, connectToOwner } = await import("./client");
  const socket = await connectToOwner(notice);
  if (!socket) return undefined;
  const refusal = reasonNotToJoin(notice, location);
  if (refusal === undefined) return new Client(socket, notice.pid, listener);
  socket.destroy();
  throw new UserError(refusal);
}

async function own(location: ProjectLocation, listener: LinkListener): Promise<Link | undefined> {
  const fault = nodeFault();
  if (fault) throw new UserError(fault);
  const { Owner } = await import("./owner");
  return Owner.claim(location, listener);
}

function reasonNotToJoin(owner: Notice, location: ProjectLocation): string | undefined {
  if (owner.protocol !== PROTOCOL_VERSION) {
    const age = owner.protocol < PROTOCOL_VERSION ? "an older" : "a newer";
    return (
      `Process ${owner.pid} owns the index and runs ${age} version of calltree. ` +
      "End it, or use one version for both."
    );
  }
  if (owner.root !== realPath(location.root)) {
    return (
      `Process ${owner.pid} uses the index ${location.index} for another root, ${owner.root}. ` +
      "Give each project its own index."
    );
  }
  return undefined;
}

async function giveUpIfHopeless(
  { index }: ProjectLocation,
  waited: number,
  notice?: Notice,
): Promise<void> {
  const { isSuspended, lockHolder, suspendedError } = await import("./suspension");
  const pid = lockHolder(path.join(index, "db", "LOCK")) ?? notice?.pid;
  if (pid && (await isSuspended(pid))) throw suspendedError(pid);
  if (waited < PATIENCE_MS) return;
  throw new UserError(
    `The index ${index} is locked by ${pid ? `process ${pid}` : "a process"}, ` +
      "which cannot be reached: it may be suspended, another user's, or in a container. " +
      "End it, or keep an index of your own with --index.",
  );
}
