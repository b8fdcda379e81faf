import { encodePath } from "../shared/addresses";

/** From a file of the site to its top: `.` or `../..`. */
export function pathToTop(from: string): string {
  return "../".repeat(from.split("/").length - 1).slice(0, -1) || ".";
}

/** The shortest way from one file of the site to another. */
export function relativeUrl(from: string, to: string): string {
  const [here, there] = [from.split("/").slice(0, -1), to.split("/")];
  let shared = 0;
  while (shared < here.length && shared < there.length - 1 && here[shared] === there[shared]) {
    shared++;
  }
  return "../".repeat(here.length - shared) + encodePath(there.slice(shared).join("/"));
}

/** A URL that the user gave, as a file of the site must spell it. A relative one starts at the top. */
export function rebasedUrl(from: string, url: string): string {
  return /^([a-z][a-z\d+.-]*:|\/)/i.test(url) ? url : `${pathToTop(from)}/${url}`;
}
