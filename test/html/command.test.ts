import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { openProject } from "../../src/project/open";
import { makeFolder, writeFiles } from "../support/folder";
import { CALLTREE, calltree } from "../support/programs";
import { Site } from "./site";

const SOURCES = {
  "app/main.c": '#include "../lib/lib.h"\nint main() { return helper(); }\n',
  "lib/lib.h": "int helper(void);\n",
  "lib/lib.c": '#include "lib.h"\nint helper(void) { return 0; }\n',
};

function publish(root: string, ...args: string[]) {
  const { status, stderr } = calltree(root, "html", "-o", "site", ...args);
  expect(status, stderr).toBe(0);
  return new Site(path.join(root, "site"));
}

test("one command indexes the root and publishes it under its name", () => {
  const root = makeFolder(SOURCES);
  const site = publish(root);
  const name = path.basename(root);
  expect(site.hrefs("index.html", "lib/")).toEqual([`${name}/lib/index.html`]);
  expect(site.hrefs(`${name}/app/main.c.html`, "helper")).toEqual(["../lib/lib.c.html#helper"]);
  expect(site.files().filter((file) => site.read(file).includes(root))).toEqual([]);
  expect(site.checkLinks().dead).toEqual([]);
});

test("the summary counts the sources that the build does not use", () => {
  const root = makeFolder({ ...SOURCES, "app/unused.c": "int unused;" });
  const commands = [{ directory: root, file: "app/main.c", command: "cc -c app/main.c" }];
  writeFiles(root, { "compile_commands.json": JSON.stringify(commands) });
  const summary = (...args: string[]) => calltree(root, "html", "-o", "site", ...args).stderr;
  expect(summary()).toMatch(/Left out 2 sources .*"calltree index --all"/);
  expect(summary("--project", "p:app")).toContain("Left out 1 source ");
  calltree(root, "index", "--all");
  expect(summary()).toMatch(/^The site has 4 source pages/);
});

test("the site is the same whoever owns the index, and with any number of threads", async () => {
  const root = makeFolder(SOURCES);
  const alone = publish(root, "-j", "3");
  const owner = await openProject({ root, index: path.join(root, ".calltree") });
  onTestFinished(() => owner.close());
  await promisify(execFile)(CALLTREE, ["html", "-o", "other"], { cwd: root });
  const other = new Site(path.join(root, "other"));
  const contents = (site: Site) => site.files().map((name) => [name, site.read(name)]);
  expect(contents(other)).toEqual(contents(alone));
});

test("--project chooses and names trees, with references across them", () => {
  const root = makeFolder({ ...SOURCES, "secret/s.c": "void hidden() { helper(); }" });
  const site = publish(root, "--project", "App:app:v1:<2>", "--project", "Lib:lib");
  expect(site.hrefs("App/main.c.html", "helper")).toEqual(["../Lib/lib.c.html#helper"]);
  expect(site.hrefs("index.html", "Lib/")).toEqual(["Lib/index.html"]);
  expect(site.read("App/main.c.html")).toContain(">v1:&lt;2&gt;<");
  expect(
    site
      .files()
      .filter(
        (name) => /secret|hidden\(|"hidden",/.test(site.read(name)) && !name.includes("browser"),
      ),
  ).toEqual([]);
  expect(site.checkLinks().dead).toEqual([]);
});

test("--external links to the pages of another site", () => {
  const root = makeFolder(SOURCES);
  expect(calltree(root, "html", "-o", "theirs", "--project", "Lib:lib").status).toBe(0);
  const site = publish(root, "--project", "p:.", "--external", "lib=../theirs/Lib/");
  expect(site.piece("files")).toEqual(["p/app/main.c"]);
  const [href] = site.hrefs("p/app/main.c.html", "helper");
  const theirs = new Site(path.join(root, "theirs"));
  expect(new URL(href!, site.url("p/app/main.c.html")).href).toBe(
    `${theirs.url("Lib/lib.c.html")}#helper`,
  );
  expect(theirs.read("Lib/lib.c.html")).toContain('id="helper"');

  publish(root, "--project", "p:.", "--external", "lib=https://example.org/a=b");
  expect(site.hrefs("p/app/main.c.html", '"../lib/lib.h"')).toEqual([
    "https://example.org/a=b/lib.h.html",
  ]);
});

test("--doxytags links what the project does not declare", () => {
  const member = (kind: string, name: string, file: string, anchor: string) =>
    `<member kind="${kind}"><name>${name}</name><anchorfile>${file}</anchorfile><anchor>${anchor}</anchor></member>`;
  const root = makeFolder({
    "a.cc": "void own() {}\nvoid f(ui::Window w) { int count = 1; ui::run(); beep(count); own(); }",
    "ui.tag": `<?xml version='1.0'?><tagfile>
      <compound kind="class"><name>ui::Window</name><filename>classWindow</filename></compound>
      <compound kind="namespace"><name>ui</name><filename>ui.html</filename>
        ${member("function", "run", "ui.html", "a1&amp;&quot;")}</compound>
      <compound kind="file"><name>ui.h</name><filename>ui_8h.html</filename>
        ${["beep", "count", "own"].map((name) => member("function", name, "ui_8h.html", name)).join("")}</compound>
    </tagfile>`,
  });
  const site = publish(root, "--project", "p:.", "--doxytags", "ui.tag=https://example.org/ui/");
  const hrefs = (text: string) => site.hrefs("p/a.cc.html", text);
  expect(hrefs("Window")).toEqual(["https://example.org/ui/classWindow.html"]);
  expect(hrefs("run")).toEqual(['https://example.org/ui/ui.html#a1&"']);
  expect(hrefs("beep")).toEqual(["https://example.org/ui/ui_8h.html#beep"]);
  expect(hrefs("count")).toEqual(["#2", "#2"]);
  expect(hrefs("own")).toEqual(["#own()", "#own()"]);
});

test("--template is filled once, and --data-url moves the assets", () => {
  const root = makeFolder({
    "d/<a>.c": "// @@filename@@ $& @@code@@\n",
    "frame.html":
      '<head><title>@@filename@@</title></head><a href="@@rootdir@@/x">@@filename@@</a>@@code@@.',
  });
  const site = publish(
    root,
    "--project",
    "p:.",
    "--template",
    "frame.html",
    "--data-url",
    "https://example.org/d/",
  );
  const page = site.read("p/d/<a>.c.html");
  expect(page).toMatch(/^<head><title>d\/&lt;a&gt;\.c<\/title><link .*<\/script>\n<\/head>/s);
  expect(page).toContain('<a href="../../x">d/&lt;a&gt;.c</a><pre');
  expect(page).toContain("// @@filename@@ $&amp; @@code@@");
  expect(page).toContain('<script src="https://example.org/d/browser.js"');
});

test("a source that changed after indexing gets no links, and a warning", () => {
  const root = makeFolder(SOURCES);
  calltree(root, "index");
  writeFiles(root, { "lib/lib.c": SOURCES["lib/lib.c"].replace("helper", "hinder") });
  fs.rmSync(path.join(root, "lib/lib.h"));
  const { stderr } = calltree(root, "html", "-o", "site", "--project", "p:.", "--no-update");
  expect(stderr).toContain("lib/lib.c and 1 other file changed after indexing");
  const site = new Site(path.join(root, "site"));
  expect(site.read("p/lib/lib.c.html")).toContain(" hinder(");
  expect(site.checkLinks().dead).toEqual([]);
});

test.each([
  [["--project", "app"], "NAME:DIR"],
  [["--project", "../up:app"], "cannot name a folder"],
  [["--project", "a:app", "--project", "a:lib"], 'Two projects are called "a"'],
  [["--project", "a:nowhere"], "No file under"],
  [["--external", "lib=javascript:alert(1)"], "http, https or file URL"],
  [["--template", "missing.html"], "no such file"],
  [["--template", "lib/lib.h"], "has no @@code@@"],
  [["--doxytags", "lib/lib.h=https://example.org"], "not a Doxygen tag file"],
  [["-o", "lib/lib.h"], "a file stands where a folder is needed"],
])("%j is refused in one line, and nothing is written", (args, message) => {
  const root = makeFolder(SOURCES);
  const { status, stderr } = calltree(root, "html", "-o", "site", ...args);
  expect(stderr.trim().split("\n")).toEqual([expect.stringContaining(message)]);
  expect(status).toBe(2);
  expect(fs.existsSync(path.join(root, "site"))).toBe(false);
});
