import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { openOutput, OutputWriter } from "../../src/html/output-folder";
import { makeFolder, writeFiles } from "../support/folder";
import { indexed } from "../support/project";
import { publishTo, Site } from "./site";

async function published() {
  const project = await indexed({
    "a.c": "void a() { b(); }\n",
    "b.c": "void b() {}\n",
    "old/c.c": "void c() {}\n",
    "older/d.c": "void d() {}\n",
  });
  const site = new Site(makeFolder({ "notes.txt": "mine" }));
  await publishTo(project, site.folder);
  const again = async () => {
    await project.update({});
    return publishTo(project, site.folder);
  };
  return { root: project.location.root, site, again };
}

test("a second run rewrites only what changed", async () => {
  const { root, site, again } = await published();
  for (const name of site.files()) fs.utimesSync(path.join(site.folder, name), 0, 0);
  const touched = () =>
    site.files().filter((name) => fs.statSync(path.join(site.folder, name)).mtimeMs > 0);
  expect(await again()).toMatchObject({ written: 0, removed: 0 });
  expect(touched()).toEqual([]);

  writeFiles(root, { "b.c": "\nvoid b() {}\n" });
  fs.rmSync(path.join(site.folder, "p/old/c.c.html"));
  await again();
  expect(touched().filter((name) => name.endsWith(".c.html"))).toEqual([
    "p/b.c.html",
    "p/old/c.c.html",
  ]);
});

test("it removes its own stale pages, and nothing else", async () => {
  const { root, site, again } = await published();
  const mine = {
    "p/older/d.c.html": "my own page now",
    "p/older/copy.html": site.read("p/older/d.c.html"),
  };
  writeFiles(site.folder, mine);
  for (const folder of ["old", "older"]) fs.rmSync(path.join(root, folder), { recursive: true });
  await again();
  expect(fs.existsSync(path.join(site.folder, "p/old"))).toBe(false);
  expect(site.files().filter((name) => name.includes("older"))).toEqual(Object.keys(mine).sort());
  expect(site.read("notes.txt")).toBe("mine");
});

test("it refuses to replace a file of the user's", async () => {
  const site = new Site(makeFolder({ "index.html": "my home page" }));
  const project = await indexed({ "a.c": "int a;" });
  await expect(publishTo(project, site.folder)).rejects.toThrow(/index\.html is in the way/);
  expect(fs.readdirSync(site.folder)).toEqual(["index.html"]);
  expect(site.read("index.html")).toBe("my home page");
});

test("it knows the files of a run that was cut short", async () => {
  const { site, again } = await published();
  const before = site.files();
  new OutputWriter(openOutput(site.folder, site.folder, [])).write("p/gone.c.html", "half a run");
  expect(await again()).toMatchObject({ removed: 1 });
  expect(site.files()).toEqual(before);
});

test("a list that leads out of the folder removes nothing there", async () => {
  const { site, again } = await published();
  const outside = path.join(makeFolder({ empty: "" }), "empty");
  const entry = JSON.stringify([path.relative(site.folder, outside), 0]);
  fs.appendFileSync(path.join(site.folder, ".calltree-site"), `${entry}\nnot JSON\n`);
  await again();
  expect(fs.existsSync(outside)).toBe(true);
});
