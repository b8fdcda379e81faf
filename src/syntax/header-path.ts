/** Whether a file is one to include, rather than one to compile. */
export function isHeaderPath(path: string): boolean {
  return !/\.c(?:c|pp|xx|\+\+)?$/i.test(path);
}
