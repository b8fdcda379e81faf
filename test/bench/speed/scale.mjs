/** Generated code of extreme shapes, each at two sizes. Ten times the input may take ten times as long. */
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../../scripts/setup/run.mjs";
import { SHAPES } from "../../support/shapes.mjs";
import { CALLTREE } from "./measure.mjs";
import { duration, ratio } from "./parts.mjs";

export function measureScale(scratch) {
  const rows = SHAPES.map(({ title, size, files, command }) => {
    const [small, large] = [size / 10, size].map((count) => {
      const root = fs.mkdtempSync(path.join(scratch, "scale-"));
      for (const [name, text] of Object.entries(files(count))) {
        fs.writeFileSync(path.join(root, name), text);
      }
      const start = performance.now();
      const { status, stderr } = spawnSync(
        process.execPath,
        [CALLTREE, ...command, "--root", "."],
        {
          cwd: root,
          timeout: 60_000,
          stdio: ["ignore", "ignore", "pipe"],
        },
      );
      if (status !== 0) fail(`${title}: ${status === null ? "no answer in a minute" : stderr}`);
      return performance.now() - start;
    });
    console.error(`${title}: ${duration(large)}`);
    return [title, command.join(" "), duration(small), duration(large), ratio(large, small)];
  });
  return [["Indexing and one command", "", "A tenth", "The whole", "Ratio"], ...rows];
}
