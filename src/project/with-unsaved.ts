import type { CallOptions, Project, UnsavedText } from "./api";

/** These are about the stored index, or are no requests at all. */
const UNTOUCHED = new Set<unknown>([
  "update",
  "resolve",
  "overview",
  "status",
  "landmarks",
  "subscribe",
  "close",
] satisfies (keyof Project)[]);

/** The project as one editor sees it: each query carries the texts that `unsaved` gives at that moment. */
export function withUnsaved(project: Project, unsaved: () => UnsavedText[]): Project {
  return new Proxy(project, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== "function") return member;
      const call = member.bind(target) as (request: object, options?: CallOptions) => unknown;
      return UNTOUCHED.has(name)
        ? call
        : (request: object, options?: CallOptions) =>
            call({ ...request, unsaved: unsaved() }, options);
    },
  });
}
