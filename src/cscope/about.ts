/** The texts of `-h` and `-V`. */
import { packageVersion } from "../base/package";

export const USAGE = `Usage: calltree-cscope -b | -l | -L -NUMBER PATTERN [options] [source files]

  -b          Build or update the index, and exit
  -l          Answer the queries read from stdin, as Vim's :cscope needs
  -L          Answer one query:
                -0 uses       -1 definitions   -2 callees     -3 callers   -4 text
                -6 regexp     -7 files         -8 includers   -9 assignments
  -d          Do not update the index first
  -C          Ignore case
  -f FILE     The database (default: cscope.out)
  -i FILE     The list of sources (default: cscope.files); - is stdin
  -R          With no list or compilation database, take in subfolders too
  -s DIR      With no list, look for sources in DIR too
  -I DIR      Look for included files in DIR
  -P DIR      Put DIR, if absolute, before the paths of queries 4 and 6
  -u          Parse every file again
  -v          Say when a build starts, and print the count under -L
  -X          Delete the database on exit
  -V          Print the version

-c, -e, -k, -q, -T, -U, -F FILE and -p N are accepted and change nothing.
`;

/** Scripts take the first number for cscope's version. */
export function versionLine(): string {
  return `cscope: version 15.9 (compatible; calltree ${packageVersion()})\n`;
}
