/** What all the programs are measured on: a copy of the sources, and names to ask about. */
import fs from "node:fs";
import path from "node:path";

const SOURCE_FILE = /\.([ch]|cc|cpp|cxx|hh|hpp)$/;
const SAMPLED_FILES = 480;
const MOST_USED = 30;
const DEFINITION = /^\w[^;(){}\n]*?\b(\w+)\([^;{}]*\)\s*\{/gm;
/** A name in capitals is mostly a row of a table. */
const CALL = /^\s+(?:\w+ = )?(?!sizeof)([a-z_]\w*)\(/gm;

/** The sources under a folder, relative to it and sorted. Links and hidden folders are left out. */
export function listSources(root, folder = "") {
  return fs
    .readdirSync(path.join(root, folder), { withFileTypes: true })
    .flatMap((entry) => {
      const name = path.join(folder, entry.name);
      if (entry.isDirectory()) return entry.name.startsWith(".") ? [] : listSources(root, name);
      return entry.isFile() && SOURCE_FILE.test(name) && !/\s/.test(name) ? name : [];
    })
    .sort();
}

/**
 * Copies files into a new folder `scratch`. The user's own are then never touched, every program
 * gets the same ones, and all find them in the page cache.
 */
export function makeWorkload(original, files, scratch) {
  const root = path.join(scratch, "source");
  let bytes = 0;
  for (const file of files) {
    const text = fs.readFileSync(path.join(original, file));
    fs.mkdirSync(path.dirname(path.join(root, file)), { recursive: true });
    fs.writeFileSync(path.join(root, file), text);
    bytes += text.length;
  }
  const list = path.join(scratch, "files");
  fs.writeFileSync(list, `${files.join("\n")}\n`);
  const folderFor = (name) => {
    fs.mkdirSync(path.join(scratch, name), { recursive: true });
    return path.join(scratch, name);
  };
  return { root, files, bytes, list, folderFor };
}

/** A function from each of some files that are evenly spread, and the names that they call most. */
export function sampleNames({ root, files }) {
  const step = Math.ceil(files.length / SAMPLED_FILES);
  const functions = [];
  const calls = new Map();
  for (const file of files.filter((_, index) => index % step === 0)) {
    const text = fs.readFileSync(path.join(root, file), "latin1");
    const defined = [...text.matchAll(DEFINITION)];
    if (defined.length > 0) functions.push({ file, name: defined[defined.length >> 1][1] });
    for (const [, name] of text.matchAll(CALL)) calls.set(name, (calls.get(name) ?? 0) + 1);
  }
  const mostUsed = [...calls].sort((a, b) => b[1] - a[1]).map(([name]) => name);
  return { functions, mostUsed: mostUsed.slice(0, MOST_USED) };
}
