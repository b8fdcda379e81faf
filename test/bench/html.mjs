/** `calltree html` beside GNU Global's `gtags && htags`, each on a fresh copy of the same sources. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const CALLTREE = fileURLToPath(new URL("../../bin/calltree", import.meta.url));
const SOURCE_FILE = /\.([ch]|cc|cpp|cxx|hh|hpp)$/;

/** Has a Node program write its peak memory, in kilobytes, to descriptor 3 as it ends. */
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from "node:fs";
  import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));
`)}`;

/**
 * `root` is left as it is. Times are in seconds of wall clock, sizes in bytes. `withIndex` starts
 * with no index and `withoutIndex` with a fresh one; both write a whole site into an empty folder.
 */
export async function measureHtml({ root }) {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "calltree-bench-"));
  const copy = path.join(scratch, "source");
  const site = path.join(scratch, "site");
  try {
    fs.cpSync(root, copy, {
      recursive: true,
      filter: (file) => path.basename(file) !== ".calltree",
    });
    const sourceBytes = bytesUnder(copy, SOURCE_FILE);
    const publish = (output) =>
      timed(
        process.execPath,
        ["--import", REPORT_PEAK, CALLTREE, "html", "--root", copy, "-o", output],
        copy,
      );
    const first = publish(site);
    const second = publish(`${site}-again`);
    const [gtags, htags] = ["gtags", "htags"].map((program) => timed(program, [], copy));
    return {
      calltree: {
        withIndex: first.seconds,
        withoutIndex: second.seconds,
        peakBytes: 1024 * Math.max(Number(first.report), Number(second.report)),
        siteBytes: bytesUnder(site),
      },
      global: {
        withIndex: gtags.seconds + htags.seconds,
        withoutIndex: htags.seconds,
        siteBytes: bytesUnder(path.join(copy, "HTML")),
      },
      sourceBytes,
    };
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true });
  }
}

function timed(program, args, cwd) {
  const start = performance.now();
  const stdio = ["ignore", "ignore", "pipe", "pipe"];
  const { error, status, stderr, output } = spawnSync(program, args, {
    cwd,
    stdio,
    encoding: "utf8",
  });
  if (error?.code === "ENOENT")
    throw new Error(`${program} is missing. On Debian: apt-get install global`);
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
  return { seconds: (performance.now() - start) / 1000, report: output[3] };
}

function bytesUnder(folder, wanted = /./) {
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => wanted.test(name))
    .map((name) => fs.lstatSync(path.join(folder, name)))
    .reduce((bytes, stats) => bytes + (stats.isFile() ? stats.size : 0), 0);
}
