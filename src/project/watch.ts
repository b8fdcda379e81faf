import fs from "node:fs";
import { toAbsolutePath } from "../sources/paths";
import type { Project } from "./api";

const POLL_MS = 1000;

/**
 * Updates the project after a checkout or a new compilation database. It polls the few files that
 * tell of these, not the sources. Returns the function that stops it.
 */
export function watchProject(project: Project, onError: (error: unknown) => void): () => void {
  let watched: string[] = [];
  let updating = false;
  let touched = false;
  let stopped = false;

  const onTouch = (now: fs.Stats, before: fs.Stats): void => {
    if (now.mtimeMs === before.mtimeMs && now.ino === before.ino) return;
    touched = true;
    if (!updating) void catchUp();
  };
  const catchUp = async (): Promise<void> => {
    for (updating = true; touched && !stopped;) {
      touched = false;
      await project.update({}).catch((error: unknown) => stopped || onError(error));
    }
    updating = false;
  };
  const watch = (files: string[]): void => {
    for (const file of watched) if (!files.includes(file)) fs.unwatchFile(file, onTouch);
    for (const file of files) {
      if (!watched.includes(file)) {
        fs.watchFile(file, { interval: POLL_MS, persistent: false }, onTouch);
      }
    }
    watched = files;
  };
  const renew = (): void => {
    project.landmarks({}).then(
      (files) => stopped || watch(files.map((file) => toAbsolutePath(project.location.root, file))),
      (error: unknown) => stopped || onError(error),
    );
  };

  const unsubscribe = project.subscribe((event) => event.type === "idle" && renew());
  renew();
  return () => {
    stopped = true;
    unsubscribe();
    watch([]);
  };
}
