/** A thread of `ResolverThreads`. */
import { parentPort, workerData } from "node:worker_threads";
import { Pacer } from "../../base/pacer";
import { Graph } from "../../graph/graph";
import { BatchResolver } from "../../graph/resolving/batch-resolver";
import { IndexDamagedError } from "../../store/errors";
import { Store } from "../../store/store";
import type { BatchRequest, ResolveReply, ResolveRequest, WorkerSetting } from "./resolver-threads";

const CACHE_MEGABYTES = 96;

const port = parentPort!;
const { root, database, rounds } = workerData as WorkerSetting;
let joined: { store: Pick<Store, "snapshot" | "close">; resolver: BatchResolver } | undefined;
let queue = Promise.resolve();

async function leave(): Promise<undefined> {
  await joined?.store.close();
  joined = undefined;
}

async function resolve({
  files,
  factsVersion,
  milliseconds,
  round,
}: BatchRequest): Promise<ResolveReply> {
  if (joined?.store.snapshot.manifest.factsVersion !== factsVersion) {
    await leave();
    const store = await Store.join(database, CACHE_MEGABYTES);
    const { snapshot } = store;
    const { serials } = snapshot.shards.manifest;
    joined = {
      store,
      resolver: new BatchResolver(snapshot, serials, (warn) => new Graph(root, snapshot, warn)),
    };
    if (snapshot.manifest.factsVersion !== factsVersion || !snapshot.hasCurrentShards) {
      return leave();
    }
  }
  const end = performance.now() + milliseconds;
  const isEnough = (): boolean => performance.now() > end || Atomics.load(rounds, 0) !== round;
  return joined.resolver.resolve(files, new Pacer(), isEnough);
}

async function answer(request: ResolveRequest): Promise<ResolveReply> {
  try {
    return await (request === "leave" ? leave() : resolve(request));
  } catch (error) {
    await leave();
    if (error instanceof IndexDamagedError) return { damage: error.message };
    throw error;
  }
}

port.on("message", (request: ResolveRequest) => {
  queue = queue.then(async () => port.postMessage(await answer(request)));
});
