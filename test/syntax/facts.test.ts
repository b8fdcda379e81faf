import fs from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { annotateAll } from "./annotate";

const FOLDER = path.join(__dirname, "facts");

it.each(fs.readdirSync(FOLDER))(
  "finds the facts that stand under each line of %s",
  async (name) => {
    const file = path.join(FOLDER, name);
    const text = fs.readFileSync(file, "utf8");
    expect(text).toMatch(/^== \w+: /m);
    await expect(
      annotateAll(text),
      'If the change is meant, run "npx vitest run test/syntax/facts -u" and read the diff',
    ).toMatchFileSnapshot(file);
  },
);
