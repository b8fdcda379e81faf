import type { Project, ProjectLocation } from "./api";
import { SharedProject } from "./sharing/shared-project";

/**
 * Opens a project whether or not other processes have it open. The first to come owns the index
 * and answers for the rest; the caller never needs to know which it is.
 */
export async function openProject(location: ProjectLocation): Promise<Project> {
  const project = new SharedProject(location);
  await project.connect();
  return project;
}
