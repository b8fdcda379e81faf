/** The life of one command: find the project, open it, refresh it, answer, close it. */
import fs from "node:fs";
import { UserError } from "../base/user-error";
import type { Project, ProjectLocation, UpdateReport, UpdateRequest } from "../project/api";
import { locateProject } from "../sources/locate";
import { report } from "./messages";
import type { CommonOptions } from "./options";
import { Output } from "./output";
import { makeProgressBar, showResolving } from "./progress";

export interface Session {
  project: Project;
  output: Output;
}

type Work = (session: Session) => Promise<void>;

export function locate({ root, index }: CommonOptions): ProjectLocation {
  return locateProject({ root, index, from: process.cwd() });
}

/** Runs `work` on the index as it is. */
export async function runSession(options: CommonOptions, work: Work): Promise<void> {
  const location = locate(options);
  const output = new Output(options, location.root);
  const { openProject } = await import("../project/open");
  const project = await openProject(location);
  const closing = closeOnSignals(project);
  project.subscribe((event) => event.type === "warning" && report(event.message));
  const stopShowing = showResolving(project);
  try {
    await work({ project, output });
    await output.finish();
  } finally {
    stopShowing();
    await closing();
  }
}

/** Runs `work` on an index that is up to date, unless the user said `--no-update`. */
export async function runQuery(
  options: CommonOptions & Pick<UpdateRequest, "thorough">,
  work: Work,
): Promise<void> {
  if (options.update === false) {
    // Opening would create the folder.
    const location = locate(options);
    if (!fs.existsSync(location.index)) throw missingIndex(location);
  }
  await runSession(options, async (session) => {
    if (options.update === false) await checkState(session.project);
    else await refresh(session.project, { thorough: options.thorough });
    await work(session);
  });
}

export async function updateWithProgress(
  project: Project,
  request: UpdateRequest,
): Promise<UpdateReport> {
  const bar = await makeProgressBar("Indexing");
  const unsubscribe = project.subscribe((event) => {
    if (event.type === "progress") bar.show(event.done, event.total);
  });
  try {
    return await project.update(request);
  } finally {
    unsubscribe();
    bar.clear();
  }
}

async function refresh(project: Project, request: UpdateRequest): Promise<void> {
  const { parsed, waiting, notes } = await updateWithProgress(project, request);
  // The notes last as long as their causes; a query repeats them only when it did some work.
  if (parsed + waiting > 0) for (const note of notes) report(note);
}

async function checkState(project: Project): Promise<void> {
  const { state } = await project.overview({});
  if (state === "empty") throw missingIndex(project.location);
  if (state === "partial") {
    report('The index is incomplete, so this answer may be too. "calltree index" finishes it.');
  }
}

function missingIndex({ root }: ProjectLocation): UserError {
  return new UserError(`${root} has no index. Run "calltree index", or leave out --no-update.`);
}

/**
 * On Ctrl-C, closes the project, which keeps the work done, and then dies by that signal, so that
 * a calling script stops too. A second Ctrl-C kills at once. Returns the ordinary way to close.
 */
function closeOnSignals(project: Project): () => Promise<void> {
  const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  let closed: Promise<void> | undefined;
  const close = (received?: NodeJS.Signals): Promise<void> => {
    for (const signal of signals) process.off(signal, onSignal);
    closed ??= project.close().finally(() => received && process.kill(process.pid, received));
    return closed;
  };
  const onSignal = (received: NodeJS.Signals): void => void close(received);
  for (const signal of signals) process.on(signal, onSignal);
  return () => close();
}
