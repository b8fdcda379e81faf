/** `calltree html` beside GNU Global's `gtags && htags`. Each starts with no index. */
import fs from "node:fs";
import path from "node:path";
import { bytesUnder, CALLTREE, costOf, timeOf } from "./measure.mjs";

export function measureHtml({ root, folderFor }) {
  const [ours, theirs] = [folderFor("site"), folderFor("htags")];
  timeOf(["sync"]);
  const calltree = costOf(
    [CALLTREE, "html", "--root", root, "--index", folderFor("site-index"), "-o", ours],
    root,
  );
  timeOf(["sync"]);
  const global = costOf(["sh", "-c", 'gtags && htags "$1"', "sh", theirs], root);
  for (const name of ["GPATH", "GRTAGS", "GTAGS"]) fs.rmSync(path.join(root, name));
  return {
    calltree: { ...calltree, size: bytesUnder(ours) },
    global: { ...global, size: bytesUnder(theirs) },
  };
}
