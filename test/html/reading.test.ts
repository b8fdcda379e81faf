/** What a reader of one file sees and does, in Chromium from `file://`. */
import fs from "node:fs";
import path from "node:path";
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { makeFolder } from "../support/folder";
import { calltree } from "../support/programs";
import { indexed } from "../support/project";
import { name, targetLine, textsOf, treeOf, visit } from "./chromium";
import { publishTo, Site, siteOf } from "./site";

const functions = (count: number) =>
  Array.from({ length: count }, (_, at) => `void step_${at}(void) {\n\n\n}\n`).join("");
const linesOf = (page: Page, selector: string) =>
  page.locator(selector).evaluateAll((all) => all.map((each) => Number(each.closest("[id]")!.id)));

test("no jump opens the pop-up over the code that it leads to", { tags: "long" }, async () => {
  const site = await siteOf({
    "a.c": `${functions(30)}void goal(void) {}\n`,
    "b.c": "void start(void) { goal(); }\n",
  });
  const { page } = await visit(`${site.url("p/a.c.html")}#goal`);
  const staysShut = async () => {
    await page.waitForSelector("#goal:target");
    // Three times what the pointer must rest for.
    await page.waitForTimeout(750);
    expect(await page.isVisible(".ct-popup")).toBe(false);
  };
  await staysShut();
  const { x, y } = (await page.locator("#goal").boundingBox())!;

  await page.goto(site.url("p/b.c.html"));
  await page.mouse.move(x + 5, y + 5);
  await page.keyboard.type("/goal\n");
  await staysShut();

  await page.goto(site.url("p/b.c.html"));
  await name(page, "goal").focus();
  await page.keyboard.press("Enter");
  await staysShut();
  await page.mouse.move(x + 6, y + 6);
  await page.waitForSelector(".ct-card");
});

test("a macro's pop-up has the body that is on, and the other branch is dimmed", async () => {
  const site = await siteOf({
    "a.c": `#if 1
#define LOCK(x) take(x)
#elif 1
/* Nothing to do. */
#define LOCK(x)
#endif
#ifdef UNKNOWN
void f(void) { LOCK(1); }
#endif
`,
  });
  const { page } = await visit(site.url("p/a.c.html"));
  await page.hover('[id="8"] .fm');
  expect(await page.textContent(".ct-heading")).toBe("#define LOCK(x) take(x)");
  expect(await page.textContent(".ct-card header .ct-place")).toBe("a.c:2");
  expect(await page.locator(".ct-comment").count()).toBe(0);
  expect(await linesOf(page, ".ct-code > .ct-off")).toEqual([4, 5]);
  const opacity = await page.locator('[id="5"]').evaluate((line) => getComputedStyle(line).opacity);
  expect(Number(opacity)).toBeLessThan(0.7);
});

test("a comment is shown as paragraphs and terms, and each use with its line", async () => {
  const site = await siteOf({
    "a.h": `#define LIB_EXPORT
/**
  @brief Removes bytes
  from the start of @p buf.

  For example:
      drain(b, 1);
      drain(b, 2);

  @param[in] buf the buffer
     to drain
  @param len how many
  @return 0, or -1
 */
LIB_EXPORT
int drain(char *buf, int len);
`,
    "b.c": '#include "a.h"\nvoid f(char *b) {\n\tif (drain(b, 1) < 0)\n\t\tdrain(b, 2);\n}\n',
  });
  const { page } = await visit(site.url("p/a.h.html"));
  await name(page, "drain").hover();
  expect(await textsOf(page, ".ct-comment :is(p, pre, dt, dd)")).toEqual([
    ...["Removes bytes from the start of buf.", "For example:", "drain(b, 1);\ndrain(b, 2);"],
    ...["buf", "the buffer to drain", "len", "how many", "Returns", "0, or -1"],
  ]);
  expect(await textsOf(page, ".ct-card h2")).toEqual(["Called from 2"]);
  expect(await textsOf(page, ".ct-quote code")).toEqual(["if (drain(b, 1) < 0)", "drain(b, 2);"]);
  await page.locator(".ct-quote").last().click();
  await page.waitForURL(/b\.c\.html#4$/);
});

test("a narrow tree cuts the file's name before the symbol's", async () => {
  const site = await siteOf({
    "a_file_with_a_very_long_name_indeed.c":
      "void f(void) {}\nvoid the_caller_of_it(void) { f(); }",
  });
  const { page } = await visit(site.url("p/a_file_with_a_very_long_name_indeed.c.html"), {
    viewport: { width: 920, height: 600 },
  });
  await name(page, "f").hover();
  await page.click('.ct-card button:text-is("Callers")');
  await treeOf(page);
  const isCut = (selector: string) =>
    page
      .locator(selector)
      .last()
      .evaluate((each) => each.scrollWidth > each.clientWidth);
  expect([await isCut(".ct-row .nf"), await isCut(".ct-row .ct-file")]).toEqual([false, true]);
  expect(await isCut(".ct-panel-body")).toBe(false);
});

test("a local leads to its own declaration, and pointing marks its uses", async () => {
  const site = await siteOf({
    "a.c": `int n;
#define TWICE(x) (x + x)
int f(int err, int (*step)(int)) {
  int n = TWICE(err);
  { int n = 2;
    step(n); }
  if (n) goto err;
err:
  return n;
}
int g(void) { return n; }
`,
  });
  const hrefs = (text: string) => site.hrefs("p/a.c.html", text);
  expect(hrefs("n")).toEqual(["#n", "#4", "#5", "#5", "#4", "#4", "#n"]);
  expect(hrefs("err")).toEqual(["#3", "#3"]);
  expect(hrefs("step")).toEqual(["#3", "#3"]);
  expect(hrefs("x")).toEqual(["#2", "#2", "#2"]);
  const { page } = await visit(site.url("p/a.c.html"));
  await page.hover('[id="9"] .nv');
  expect(await linesOf(page, ".ct-same")).toEqual([4, 7, 9]);
  await page.click('[id="9"] .nv');
  expect(await targetLine(page)).toContain("int n = TWICE");
});

test("the search forgives gaps, and takes a file with a line", async () => {
  const site = await siteOf({
    "event.c": `void event_base_loop(void) {}\nvoid event_base_loopbreak(void) {}\n${functions(30)}`,
    "buffer.c": "void evbuffer_drain(void) {}\nvoid evbuffer_add_reference_in(void) {}\n",
  });
  const { page } = await visit(site.url("index.html"));
  for (const [query, address] of [
    ["evbufdrain", "buffer.c.html#evbuffer_drain"],
    ["event base loop", "event.c.html#event_base_loop"],
    ["buf drain", "buffer.c.html#evbuffer_drain"],
    ["event.c:100", "event.c.html#100"],
    ["./buffer.c:2:7:", "buffer.c.html#2"],
  ]) {
    await page.fill("[role=combobox]", query);
    await page.keyboard.press("Enter");
    await page.waitForURL(site.url("p/") + address);
  }
});

test("an address can hold a range of lines", async () => {
  const url = (await siteOf({ "a.c": functions(60) })).url("p/a.c.html");
  const { page } = await visit(`${url}#200-202`);
  expect(await linesOf(page, ".ct-marked")).toEqual([200, 201, 202]);
  const top = await page.evaluate(() => scrollY);
  expect(top).toBeGreaterThan(3000);
  const position = { x: 20, y: 5 };
  await page.click('[id="205"]', { position });
  await page.click('[id="204"]', { position, modifiers: ["Shift"] });
  await page.waitForSelector('[id="204"].ct-marked');
  expect(page.url()).toBe(`${url}#204-205`);
  expect(await linesOf(page, ".ct-marked")).toEqual([204, 205]);
  expect(await page.evaluate(() => scrollY)).toBe(top);
});

test("an address can hold a tree, as it is folded", async () => {
  const code = "void d() {}\nvoid c() { d(); }\nvoid b() { d(); }\nvoid a() { b(); c(); }\n";
  const { page } = await visit(`${(await siteOf({ "a.c": code })).url("p/a.c.html")}#2`);
  await name(page, "d").hover();
  await page.click('.ct-card button:text-is("Callers")');
  await page.click('[aria-label="callers of c"]');
  await page.click('.ct-panel button:text-is("Link")');
  const other = await visit(page.url());
  expect(await treeOf(other.page)).toEqual(["d", "  c", "  b", "    a"]);
  expect(await targetLine(other.page)).toContain("void c()");
});

test("the outline follows the scroll, and can be filtered", async () => {
  const { page } = await visit((await siteOf({ "a.c": functions(200) })).url("p/a.c.html"));
  await page.locator("#step_150").evaluate((anchor) => {
    scrollBy(0, anchor.getBoundingClientRect().top - innerHeight / 4);
  });
  const current = await page.waitForSelector('.ct-outline [aria-current] :text-is("step_150")');
  expect((await current.boundingBox())!.y).toBeLessThan(page.viewportSize()!.height);
  await page.fill(".ct-filter", "st 199");
  expect(await textsOf(page, ".ct-outline .ct-name:visible")).toEqual(["step_199"]);
  await page.keyboard.press("Enter");
  expect(await targetLine(page)).toContain("step_199");
});

test("the home page opens the first folder with a choice, and shows the README as text", async () => {
  const readme = "# Title\n<img src=x onerror=alert(1)>";
  const files = { "README.md": readme, "src/lib/a.c": "int a;", "src/lib/b.c": "int b;" };
  const project = await indexed(files);
  const secret = path.join(makeFolder({ secret: "secret" }), "secret");
  fs.symlinkSync(secret, path.join(project.location.root, "src/README"));
  const site = new Site(makeFolder());
  await publishTo(project, site.folder);
  const { page } = await visit(site.url("index.html"));
  expect(await textsOf(page, ".ct-files a")).toEqual(["a.c", "b.c"]);
  expect(await page.textContent(".ct-readme pre")).toBe(readme);
  expect(site.checkLinks().dead).toEqual([]);
});

test("--max-id-length bounds anchors, and every way to them still leads there", async () => {
  const long = "n::a_long_name(int,int)";
  const root = makeFolder({
    "a.cc": "namespace n { void a_long_name(int) {}\nvoid a_long_name(int, int) {} }\nint tiny;",
  });
  calltree(root, "html", "-o", "site", "--project", "p:.", "--max-id-length", "12");
  const site = new Site(path.join(root, "site"));
  expect(site.checkLinks(12).dead).toEqual([]);
  const { page } = await visit(`${site.url("p/a.cc.html")}#${long}`);
  expect(await targetLine(page)).toContain("(int, int)");
  const ids = await page.locator(".ct-code a[id]").evaluateAll((all) => all.map(({ id }) => id));
  expect(ids.map(({ length }) => length)).toEqual([12, 12, 4]);
  await page.keyboard.type("/a_long_name");
  await page.click('[role=option]:has-text("(int)")');
  await page.waitForSelector('[id="1"] > :target');
});

test("--doxytags links the methods of outside classes", async () => {
  const compound = (scope: string, ...methods: string[]) =>
    `<compound kind="class"><name>${scope}</name><filename>c</filename>${methods.map(
      (method) =>
        `<member kind="function"><name>${method}</name><anchorfile>${scope.replaceAll("::", "/")}.html</anchorfile><anchor>${method}</anchor></member>`,
    )}</compound>`;
  const compounds = [
    compound("std::pmr::vector", "push_back"),
    compound("std::vector", "push_back", "size"),
    compound("std::basic_string", "size"),
  ];
  const tags = path.join(makeFolder({ tags: `<tagfile>${compounds.join("")}</tagfile>` }), "tags");
  const code =
    "void f(std::vector<std::string> v, Other o) { v.push_back({}); v[0].size(); o.size(); }";
  const site = await siteOf({ "a.cc": code }, { doxygenTags: [{ path: tags, url: "../docs" }] });
  const { page } = await visit(site.url("p/a.cc.html"));
  const links = page.locator('.ct-code a[href*=".html#"]');
  expect(await links.evaluateAll((all) => all.map((each) => each.getAttribute("href")))).toEqual([
    "../../docs/std/vector.html#push_back",
    "../../docs/std/basic_string.html#size",
  ]);
});

test("the addresses of release 2a44485 land on their symbols", async () => {
  const site = await siteOf({
    "a.h": `#define FIELDS(X) X(one) X(two)
#define FIELD(name) int name;
#define WATCHER(name) int name##_init(int *loop) { return 0; }
#define HANDLER(name, type) int handle_##name(type value)
union any {
  FIELDS(FIELD)
};
int idle_init(int *loop);
struct all {
  FIELDS(FIELD)
};
`,
    "a.c": `#include "a.h"
WATCHER(idle)
HANDLER(open,
        unsigned long) { return 0; }
static struct { int x; } point;
`,
  });
  const { page } = await visit(site.url("index.html"));
  // As that release wrote them, with their lines.
  const addresses = {
    "a.h.html#macro.FIELDS": 1,
    "a.h.html#macro.FIELD": 2,
    "a.h.html#macro.WATCHER": 3,
    "a.h.html#macro.HANDLER": 4,
    "a.h.html#type.any": 5,
    "a.h.html#use.any::FIELDS(FIELD)": 6,
    "a.h.html#idle_init": 8,
    "a.h.html#use.all::FIELDS(FIELD)": 10,
    "a.c.html#use.WATCHER(idle)": 2,
    "a.c.html#HANDLER(open,unsigned_long)": 3,
    "a.c.html#type.(point)": 5,
    "a.c.html#(point)::x": 5,
    "a.c.html#point": 5,
  };
  const landed: Record<string, number> = {};
  for (const address of Object.keys(addresses)) {
    await page.goto(site.url("p/") + address);
    const line = page.locator(".ct-code > :is(:target, :has(:target))");
    landed[address] = Number(await line.getAttribute("id"));
  }
  expect(landed).toEqual(addresses);
});
