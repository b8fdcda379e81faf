import picomatch from "picomatch";

/** Whether `--exclude` leaves out the file or folder at a project path. */
export type Exclusion = (projectPath: string) => boolean;

/** As in `.gitignore`: a glob with no inner `/` matches at any depth, and a folder takes all below. */
export function compileExclusion(globs: string[]): Exclusion {
  const patterns = globs.flatMap((glob) => {
    const trimmed = glob.replace(/\/+$/, "");
    if (trimmed === "") return [];
    if (!trimmed.includes("/")) return [`**/${trimmed}`, `**/${trimmed}/**`];
    // A leading `/` is the root, or the start of a path outside it.
    return [trimmed, trimmed.replace(/^\.?\//, "")].flatMap((form) => [form, `${form}/**`]);
  });
  if (patterns.length === 0) return () => false;
  const matches = picomatch(patterns, { dot: true, nonegate: true });
  return (projectPath) => matches(projectPath);
}
