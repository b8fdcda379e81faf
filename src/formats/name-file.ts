/** A line of a cscope.files. cscope splits names at white space, and `-` starts an option. */
export function nameFileLine(file: string): string {
  const name = file.startsWith("-") ? `./${file}` : file;
  return /[\s"]/.test(name) ? `"${name.replace(/["\\]/g, "\\$&")}"\n` : `${name}\n`;
}
