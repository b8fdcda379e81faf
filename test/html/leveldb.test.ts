import path from "node:path";
import fs from "node:fs";
import { expect, test } from "vitest";
import { LEVELDB_SOURCES, makeFolder } from "../support/folder";
import { openAt } from "../support/project";
import { compareTrees } from "./compare-trees";
import { decode, publishTo, Site } from "./site";

test(
  "LevelDB's site has its text, no dead link, and the editor's trees",
  { tags: "long" },
  async () => {
    const project = await openAt(LEVELDB_SOURCES, makeFolder());
    await project.update({});
    const site = new Site(makeFolder());
    await publishTo(project, site.folder, { jobs: 2 });

    for (const file of await project.files({})) {
      const [, code] = /<pre[^>]*>(.*)<\/pre>/s.exec(site.read(`p/${file}.html`))!;
      const source = fs.readFileSync(path.join(LEVELDB_SOURCES, file), "utf8");
      expect(decode(code.replace(/<[^>]*>/g, "")), file).toBe(source.replaceAll("\r\n", "\n"));
    }

    const { checked, dead } = site.checkLinks();
    expect(dead).toEqual([]);
    expect(checked).toBeGreaterThan(10_000);

    const { symbols, kinds, differences } = await compareTrees(project, site, 2);
    expect(differences).toEqual([]);
    expect(symbols).toBeGreaterThan(2000);
    expect(kinds).toEqual(
      expect.arrayContaining(["address", "direct", "macro", "pointer", "virtual"]),
    );
  },
);
