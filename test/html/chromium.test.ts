import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import os from "node:os";
import path from "node:path";
import iconv from "iconv-lite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { LEVELDB_SOURCES, makeFolder } from "../support/folder";
import { calltree } from "../support/programs";
import { indexed } from "../support/project";
import { name, targetLine, treeOf, visit } from "./chromium";
import { publishTo, Site, siteOf } from "./site";

let scratch: string;
let leveldb: Site;

beforeAll(() => {
  scratch = fs.mkdtempSync(path.join(os.tmpdir(), "calltree-test-"));
  leveldb = new Site(path.join(scratch, "site"));
  const where = [
    "--root",
    LEVELDB_SOURCES,
    "--index",
    "index",
    "--project",
    `leveldb:${LEVELDB_SOURCES}`,
  ];
  expect(calltree(scratch, "html", "-o", "site", ...where).status).toBe(0);
});

afterAll(() => {
  fs.rmSync(scratch, { recursive: true, force: true });
});

test("folders lead to a file, and a name to its definition, with no data loaded", async () => {
  const { page, requests } = await visit(leveldb.url("index.html"));
  await page.click('a:text-is("db/")');
  await page.click('a:text-is("db_impl.cc")');
  await page.click('.ct-outline a:has-text("DBImpl::WriteLevel0Table")');
  expect(await targetLine(page)).toContain("Status DBImpl::WriteLevel0Table(");
  await page.waitForLoadState();
  expect(requests.filter((url) => /\/(symbols|names)\//.test(url))).toEqual([]);

  await name(page, "BuildTable").click();
  await page.waitForURL(/builder\.cc\.html#/);
  expect(await targetLine(page)).toContain("Status BuildTable(");
  await page.click('[id="20"]', { position: { x: 20, y: 5 } });
  expect(page.url()).toBe(`${leveldb.url("leveldb/db/builder.cc.html")}#20`);
});

test("pointing at a name shows its signature, its comment and its uses", async () => {
  const { page } = await visit(leveldb.url("leveldb/db/db_impl.cc.html"));
  await name(page, "BuildTable").hover();
  const card = page.locator(".ct-card");
  expect(await card.locator(".ct-heading").textContent()).toMatch(
    /^Status BuildTable\(const std::string& dbname, Env/,
  );
  expect(await card.locator(".ct-comment").textContent()).toMatch(/^Build a Table file from/);
  const calls = card.locator('section:has(h2:has-text("Called from"))');
  expect(await calls.locator(".ct-name").allTextContents()).toEqual([
    "leveldb::DBImpl::WriteLevel0Table",
    "leveldb::Repairer::ConvertLogToTable",
  ]);
  await calls.locator(".ct-place").last().click();
  await page.waitForURL(/repair\.cc\.html#/);
  expect(await targetLine(page)).toContain("BuildTable(");
});

test("the search finds symbols and files", async () => {
  const { page } = await visit(leveldb.url("index.html"));
  await page.keyboard.type("/dbimpl::get\n");
  await page.waitForURL(/db_impl\.cc\.html#/);
  expect(await targetLine(page)).toContain("Status DBImpl::Get(");
  await page.keyboard.type("/level0tab");
  await page.waitForSelector('[role=option]:has-text("WriteLevel0Table")');
  await page.fill("[role=combobox]", "no such name");
  await page.waitForSelector('.ct-matches:has-text("No symbol or file")');
  await page.fill("[role=combobox]", "util/arena.cc");
  await page.click('[role=option]:has-text("arena.cc")');
  await page.waitForURL(leveldb.url("leveldb/util/arena.cc.html"));
});

const CHAIN = {
  "a.c": "void b(void);\nvoid a(void) { b(); }\nvoid top(void) { a(); top(); }\n",
  "b.c":
    "void d(void) {}\nvoid (*hook)(void) = d;\nvoid c(void) { hook(); }\nvoid b(void) { c();\nc(); }\n",
};

test("the tree opens, folds, and stays while its links are followed", async () => {
  const { page } = await visit((await siteOf(CHAIN)).url("p/b.c.html"));
  await name(page, "d").hover();
  await page.click('.ct-card button:text-is("Callers")');
  expect(await treeOf(page)).toEqual([
    "d",
    "  c pointer",
    "    b",
    "      a",
    "  hook address",
    "    c pointer",
  ]);
  for (const caller of ["a", "top"]) await page.click(`[aria-label="callers of ${caller}"]`);
  await page.click('[aria-label="callers of hook"]');
  await page.waitForSelector('.ct-badge:text-is("recursive")');
  const opened = [
    "d",
    "  c pointer",
    "    b",
    "      a",
    "        top",
    "          top recursive",
    "  hook address",
  ];
  expect(await treeOf(page)).toEqual(opened);

  await page.click('.ct-count:text-is("×2")');
  expect(await page.locator(".ct-sites a").allTextContents()).toEqual(["4", "5"]);
  await page.click('.ct-place:has-text("a.c:2")');
  await page.waitForURL(/a\.c\.html#2$/);
  expect(await treeOf(page)).toEqual(opened);
});

test("the keyboard reaches the pop-up and the tree", async () => {
  const { page } = await visit(`${(await siteOf(CHAIN)).url("p/b.c.html")}#4`);
  const focused = () => page.evaluate(() => document.activeElement!.textContent);
  await page.keyboard.press("Tab");
  expect(await page.textContent(".ct-heading")).toBe("void b(void)");
  await page.keyboard.press("ArrowDown");
  expect(await focused()).toBe("b.c:4");
  await page.keyboard.press("Escape");
  expect([await focused(), await page.isVisible(".ct-popup")]).toEqual(["b", false]);

  await page.keyboard.press(">");
  expect(await treeOf(page)).toEqual(["b", "  c", "    hook pointer", "      d pointer"]);
  for (const key of ["ArrowDown", "ArrowLeft"]) await page.keyboard.press(key);
  expect(await treeOf(page)).toEqual(["b", "  c"]);
  await page.keyboard.press("r");
  expect(await treeOf(page)).toEqual(["c", "  hook pointer", "    d pointer"]);
});

test("a guess says so, and offers each meaning", async () => {
  const code =
    "template <class T> void go(T t) { t.run(); }\nstruct A { void run(); };\nstruct B { int run(); };";
  const { page } = await visit((await siteOf({ "a.cc": code })).url("p/a.cc.html"));
  await page.hover("a.guess");
  await page.click('.ct-meanings:has-text("A guess") button:has-text("B::run")');
  await page.waitForSelector('.ct-heading:text-is("int run()")');
  expect(await page.textContent(".ct-card li .ct-badge")).toBe("guess");
});

test("the theme follows the system, until the reader chooses", async () => {
  const { page } = await visit(leveldb.url("index.html"), { colorScheme: "dark" });
  const isDark = () =>
    page.evaluate(
      () => parseInt(getComputedStyle(document.documentElement).backgroundColor.slice(4)) < 128,
    );
  expect(await isDark()).toBe(true);
  await page.click(".ct-theme");
  await page.click('a:text-is("db/")');
  await page.waitForURL(/db\/index/);
  expect(await isDark()).toBe(false);
});

test("on a phone all fits, and a tap opens the pop-up", async () => {
  const phone = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true };
  const { page } = await visit(leveldb.url("leveldb/db/builder.cc.html"), phone);
  await name(page, "TableFileName").tap();
  await page.tap('.ct-card button:text-is("Callers")');
  expect(await treeOf(page)).toContain("  leveldb::BuildTable");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("source text and file names stay text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const file = `${markup}"'.c`;
  const source = `// ${markup}</script></pre>\u2028é\nvoid constructor(char s[sizeof "${markup}"]) {}\nvoid __proto__() { constructor(0); }\n`;
  const site = await siteOf({ [file]: source });
  const { page } = await visit(site.url("index.html"));
  await page.click(".ct-files a");
  expect(await page.textContent(".ct-code")).toBe(source);
  expect(await page.textContent("h1")).toBe(file);
  await name(page, "constructor").hover();
  expect(await page.textContent(".ct-comment")).toContain(`${markup}</script>`);
  await page.click('.ct-card button:text-is("Callers")');
  expect(await treeOf(page)).toEqual(["constructor", "  __proto__"]);
  await page.keyboard.type("/img");
  expect(await page.textContent("[role=option] .ct-name")).toBe(file);
  expect(await page.locator("img").count()).toBe(0);
});

test.each([
  ["cp857", '<head><meta charset="cp857"></head>', "Başlık"],
  ["cp1251", '<meta http-equiv="Content-Type" content="text/html; charset=windows-1251">', "Код"],
  ["cp1252", "<meta charset=ISO-8859-1>", "“Größe”"],
  ["cp1251", "<!doctype html><!-- <meta charset=koi8-r> -->", "Исходный код проекта"],
  ["utf-16", '<head><meta charset="utf-16"></head>', "Größe"],
  ["ascii", '<head><meta charset="iso-8859-1"></head>', "Code"],
  ["ascii", "", "Code"],
])("a template in %s with %j is not garbled", async (encoding, head, title) => {
  const host = makeFolder({
    "frame.html": iconv.encode(`${head}<h1>${title}</h1>@@code@@`, encoding),
  });
  const project = await indexed({ "a.c": "// é 日本\n" });
  await publishTo(project, path.join(host, "site"), { template: path.join(host, "frame.html") });
  const site = new Site(path.join(host, "site"));
  const { page } = await visit(site.url("p/a.c.html"));
  expect(await page.textContent("h1")).toBe(title);
  expect(await page.textContent(".ct-code")).toContain("// é 日本");
  // From a file, Chromium would guess right; from a server it does not.
  expect(site.read("p/a.c.html")).toMatch(/<meta [^>]*charset="?utf-8/);
});

test("a templated site works from a static host, with its data moved", async () => {
  const host = makeFolder({
    "frame.html": '<!doctype html><link rel="icon" href="data:,"><h1>@@filename@@</h1>@@code@@',
  });
  const options = { template: path.join(host, "frame.html"), dataUrl: "../moved" };
  await publishTo(await indexed(CHAIN), path.join(host, "site"), options);
  fs.renameSync(path.join(host, "site/calltree-data"), path.join(host, "moved"));
  const server = http.createServer(({ url }, response) => {
    response.setHeader(
      "Content-Type",
      `text/${path.extname(url!).slice(1).replace("js", "javascript")}`,
    );
    fs.readFile(path.join(host, url!), (error, bytes) =>
      response.writeHead(error ? 404 : 200).end(bytes),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());

  const { page } = await visit(
    `http://127.0.0.1:${(server.address() as AddressInfo).port}/site/p/b.c.html`,
  );
  await name(page, "b").hover();
  await page.click('.ct-card section:has-text("Called from") .ct-place');
  await page.waitForURL(/\/site\/p\/a\.c\.html#2$/);
});
