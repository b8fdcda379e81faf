/** A client and a server on a real socket, with a clock that the test winds on. */
import { setImmediate } from "node:timers/promises";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { Client, connectToOwner } from "../../src/project/sharing/client";
import { readNotice } from "../../src/project/sharing/notice";
import { Server } from "../../src/project/sharing/server";
import { makeFolder } from "../support/folder";

afterEach(() => vi.useRealTimers());

/** A call that the owner answers only when `finish` is called. */
async function startSlowCall() {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const folder = makeFolder();
  let finish!: (value: string) => void;
  const work = new Promise((resolve) => (finish = resolve));
  const server = await Server.start({ call: () => work, close: async () => {} }, folder, folder);
  onTestFinished(server.close);
  const socket = (await connectToOwner(readNotice(folder)!))!;
  const client = new Client(socket, process.pid, { onEvent() {}, onLost() {} });
  return { socket, finish, outcome: client.call("files", {}).catch((error) => error.message) };
}

async function passAMinute() {
  for (let second = 0; second < 60; second++) {
    await vi.advanceTimersByTimeAsync(1000);
    await setImmediate();
  }
}

test("an owner that is at work is waited for, however long it takes", async () => {
  const { finish, outcome } = await startSlowCall();
  await passAMinute();
  finish("the answer");
  expect(await outcome).toBe("the answer");
});

test("an owner from which nothing arrives is given up, and named", async () => {
  const { socket, outcome } = await startSlowCall();
  socket.pause();
  await passAMinute();
  expect(await outcome).toContain(`Process ${process.pid} owns the index and does not answer`);
});
