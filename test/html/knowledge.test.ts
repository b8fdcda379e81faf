/** The site knows what the index does: each case has the editor's trees, and is read in Chromium. */
import type { Page } from "playwright-core";
import { expect, test } from "vitest";
import { type Files, makeFolder } from "../support/folder";
import { indexed } from "../support/project";
import { name, targetLine, textsOf, treeOf, visit } from "./chromium";
import { compareTrees } from "./compare-trees";
import { publishTo, Site } from "./site";

/** Opens the page of the first file. */
async function opened(files: Files) {
  const project = await indexed(files);
  const site = new Site(makeFolder());
  await publishTo(project, site.folder);
  const { differences } = await compareTrees(project, site, 5);
  expect(differences).toEqual([]);
  expect(site.checkLinks().dead).toEqual([]);
  const { page } = await visit(site.url(`p/${Object.keys(files)[0]}.html`));
  page.setDefaultTimeout(15_000);
  return page;
}

async function treeFrom(page: Page, text: string, title: string) {
  await name(page, text).hover();
  await page.click(`.ct-card:has(header:has-text("${text}")) button:text-is("${title}")`);
  await page.waitForSelector(`.ct-tree > li > .ct-row:has-text("${text}")`);
  return treeOf(page);
}

test("a macro's use shows its expansion, and leads to the symbols that it makes", async () => {
  const page = await opened({
    "a.c": `#define GETTER(n) int get_##n(void) { return fetch(#n); }
#define BOTH(n) do { get_##n(); get_##n(); } while (0)
int fetch(const char *);
GETTER(size)
void user(void) { BOTH(size); }
#define NEXT fetch("")
void pass(int (*job)(void)) { job(); }
int other(void) { pass(NEXT); return NEXT + 1; }
`,
  });
  await page.hover('[id="5"] .fm');
  expect(await page.textContent(".ct-expansion")).toBe(
    "do {\n  get_size();\n  get_size();\n} while (0)",
  );
  await page.hover('[id="4"] [data-x]');
  await page.click('.ct-meanings:has-text("what it makes") button:has-text("get_size")');
  await page.click('.ct-card:has(header:has-text("get_size")) button:text-is("Callers")');
  expect(await treeOf(page)).toEqual(["get_size", "  user by macro"]);
  await page.keyboard.type("/get_size\n");
  expect(await targetLine(page)).toBe("GETTER(size)\n");
});

test("a destructor that the compiler writes stands in the tree of overrides", async () => {
  const page = await opened({
    "a.cc": `struct Reader { virtual ~Reader() {} };
struct Disk : Reader {};
struct RealDisk : Disk { ~RealDisk() {} };
`,
  });
  expect(await treeFrom(page, "~Reader", "Derived")).toEqual([
    "Reader::~Reader",
    "  Disk::~Disk",
    "    RealDisk::~RealDisk",
  ]);
});

test("implied calls are marked on their lines and in trees, and operators are links", async () => {
  const page = await opened({
    "a.cc": `struct Lock { Lock(); ~Lock(); bool operator==(const Lock &) const; };
struct Holder { Lock lock; };
struct Unused { Lock lock; };
bool f(const Lock &a) {
  Holder holder; /* Two
  lines. */
  return a == a;
}
void g() { new Lock(); }
`,
  });
  await page.hover('[id="5"] .ct-implied');
  expect(await textsOf(page, ".ct-meanings .ct-name")).toContain("Holder::Holder");
  expect(await page.textContent('[id="6"] .cm')).toBe("  lines. */");
  await page.keyboard.press("Escape");
  expect(await treeFrom(page, "~Lock", "Callers")).toEqual([
    "Lock::~Lock",
    "  Holder::~Holder implicit",
    "    f implicit",
  ]);
  await name(page, "==").click();
  expect(await targetLine(page)).toContain("operator==");
});

test("a function that calls its parameter joins only the caller that passed the address", async () => {
  const page = await opened({
    "a.c": `void red(void) {}
void blue(void) {}
void run(void (*job)(void)) { job(); }
void relay(void (*job)(void)) { run(job); }
void copy(void (*job)(void)) { void (*own)(void) = job; own(); }
void left(void) { relay(red); copy(red); }
void right(void) { relay(blue); copy(blue); }
`,
  });
  const callers = await treeFrom(page, "red", "Callers");
  expect(callers).toContain("      left");
  expect(callers.join()).not.toContain("right");
});

test("the tree of users says who writes, reads and takes the address, and who calls those", async () => {
  const page = await opened({
    "a.c": `struct s { int count; };
struct other { int count; };
#define BUMP(p) ((p)->count++)
#define PEEK(p) ((p)->count + 1)
#define LIMIT 3
#if LIMIT
struct s first = { .count = LIMIT };
#endif
int get(struct s *p) { return PEEK(p); }
void bump(struct s *p) { BUMP(p); }
int *place(struct s *p) { return &p->count; }
void wrong(struct other *p) { p->count = 1; }
int main(void) { bump(&first); }
`,
  });
  expect(await treeFrom(page, "count", "Users")).toEqual([
    "s::count",
    "  first write table",
    "  bump write by macro",
    "    main entry point",
    "  place address",
    "  get read by macro",
  ]);
});

test("a class says who inherits it, and a method who overrides it", async () => {
  const page = await opened({
    "a.h": "struct Shape { virtual int area(); };\n",
    "b.cc": `#include "a.h"
struct Box : Shape, Outside { int area() override; };
struct Cube : Box { int area() override; };
`,
  });
  const listed = (title: string) => textsOf(page, `.ct-card section:has-text("${title}") .ct-name`);
  await name(page, "area").hover();
  expect(await listed("Overridden by")).toEqual(["Box::area"]);
  await name(page, "Shape").hover();
  expect(await listed("Inherited by")).toEqual(["Box"]);
  expect(await treeFrom(page, "Shape", "Derived")).toEqual(["Shape", "  Box", "    Cube"]);
  await page.click('.ct-label:has-text("Box")');
  await page.waitForURL(/b\.cc/);
  expect(await treeFrom(page, "Cube", "Bases")).toEqual([
    "Cube",
    "  Box",
    "    Outside",
    "    Shape",
  ]);
});

test("a signal of Qt calls the slots that are connected to it", async () => {
  const page = await opened({
    "a.cc": `struct Button { void clicked(); };
struct Form { void save() {} void wire(Button *b) { connect(b, &Button::clicked, this, &Form::save); } };
`,
  });
  expect(await treeFrom(page, "save", "Callers")).toContain("  Button::clicked pointer");
});

test("Objective-C's messages and assembly's calls are links and edges", async () => {
  const page = await opened({
    "a.m": `@interface Door
@property int width;
- (void)open:(int)how with:(id)key;
@end
void swing(void);
@implementation Door
- (void)open:(int)how with:(id)key { swing(); }
@end
void enter(Door *door) { [door open:door.width with:nil]; }
`,
    "b.S": ".globl swing\nswing: call creak\n ret\n",
    "c.c": "void creak(void) {}\n",
  });
  expect(await textsOf(page, '[id="1"] .k, [id="9"] .kc')).toEqual(["@interface", "nil"]);
  await page.click('[id="9"] a:text-is("open")');
  expect(await targetLine(page)).toContain("{ swing(); }");
  await name(page, "swing").click();
  await page.waitForURL(/b\.S\.html#swing/);
  expect(await treeFrom(page, "creak", "Callers")).toEqual([
    "creak",
    "  swing",
    "    -[Door open:with:]",
    "      enter",
  ]);
});
