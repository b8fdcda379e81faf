import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder } from "../support/folder";
import { CALLTREE, calltree, calltreeCscope, run } from "../support/programs";
import { hitsOf, indexed, treesOf } from "../support/project";

const FILES = {
  "Model/Store.h": `@interface Store : NSObject
@property int size;
- (void)save:(id)key mode:(int)mode;
@end
`,
  "Model/Store.m": `#import "Store.h"
int write_out(void);
@implementation Store
- (void)save:(id)key mode:(int)mode { write_out(); }
@end
`,
  "App/main.m": `#import "Store.h"
void tick(Store *store, id key) {
  [store save:key
         mode:store.size];
  store.size = 1;
}
`,
  "io.c": "int write_out(void) { return 0; }\n",
};

test("from an Xcode log and a list of methods to their trees in a file", () => {
  const root = makeFolder({
    ...FILES,
    ".git/HEAD": "",
    "targets.txt": "-[Store save:mode:]\nStore::setSize:\nwrite_out\n",
  });
  const steps = ["Model/Store.m", "App/main.m", "io.c"].map(
    (file) => `CompileC /dd/a.o /Users/me/Shop/${file} normal arm64 (in target 'Shop')
    cd /Users/me/Shop
    /Xcode.app/usr/bin/clang -iquote /dd/Shop.hmap -c /Users/me/Shop/${file} -o /dd/a.o\n`,
  );
  const input = `${steps.join("\n")}SwiftCompile normal arm64 /Users/me/Shop/View.swift\n`;
  expect(run(CALLTREE, root, ["index", "--build-log", "-"], { input }).stdout).toMatch(
    /4 files.*1 file skipped/,
  );
  expect(calltree(root, "callers", "--from", "targets.txt", "-o", "trees.txt").status).toBe(0);
  expect(fs.readFileSync(path.join(root, "trees.txt"), "utf8").replace(/ {2,}(?=\w)/g, " ")).toBe(
    `-[Store save:mode:] Model/Store.m:4
└─ tick App/main.m:3

-[Store setSize:] Model/Store.h:2
└─ tick App/main.m:5

write_out io.c:1
└─ -[Store save:mode:] Model/Store.m:4
   └─ tick App/main.m:3
`,
  );
});

test("the cursor on any part of a selector means that method", async () => {
  const project = await indexed(FILES);
  const at = async (file: string, line: number, column: number) =>
    (await project.functionsAt({ file, line, column })).map(({ qualified }) => qualified);
  for (const [file, line, column] of [
    ["App/main.m", 3, 10],
    ["App/main.m", 4, 12],
    ["Model/Store.h", 3, 23],
    ["Model/Store.m", 4, 9],
  ] as const) {
    expect(await at(file, line, column)).toEqual(["-[Store save:mode:]"]);
    const pattern = column === 10 || column === 9 ? "save" : "mode";
    expect(await hitsOf(project, "definition", pattern, { at: { file, line, column } })).toEqual([
      "Model/Store.m:4 -[Store·save:mode:]",
    ]);
  }
  expect(await at("App/main.m", 3, 15)).toEqual(["tick"]);
  expect(await at("App/main.m", 5, 10)).toEqual(["-[Store setSize:]"]);
  expect(await at("Model/Store.h", 2, 15)).toEqual(["-[Store size]", "-[Store setSize:]"]);
});

test("a message is one call, and each of its parts a link", async () => {
  const project = await indexed(FILES);
  const [[root, caller]] = await treesOf(project, "callers", "save:mode:");
  expect(root).toMatchObject({ name: "save:mode:", qualified: "-[Store save:mode:]" });
  expect(caller.sites).toHaveLength(1);
  const { uses, symbols } = await project.annotate({ file: "App/main.m" });
  const parts = uses.filter(({ targets }) => symbols[targets[0]].name === "save:mode:");
  expect(parts.map(({ offset, length }) => FILES["App/main.m"].substr(offset, length))).toEqual([
    "save",
    "mode",
  ]);
});

test("from a property, the callers of its setter are found in either spelling", async () => {
  const project = await indexed({
    ...FILES,
    "b.m": '#import "Store.h"\nvoid b(Store *s) { [s setSize:2]; }',
  });
  const at = { file: "App/main.m", line: 5, column: 10 };
  expect(await hitsOf(project, "callers", "size", { at })).toEqual([
    "App/main.m:5 tick",
    "b.m:2 b",
  ]);
});

test("explain gives a message's receiver, and the reason for its edge", () => {
  const { stdout } = calltree(makeFolder(FILES), "explain", "App/main.m:3:10");
  expect(stdout).toMatch(
    /receiver: Store\*.*\[direct\] function -\[Store save:mode:\].*the nearest/s,
  );
});

test("derived, bases and users know protocols, extensions and properties", () => {
  const root = makeFolder({
    "a.m": `@protocol P\n- (void)go;\n@end
@interface A : NSObject\n@property int n, m;\n@end\n@interface A () <P>\n@end
@interface B : A\n@end\n@interface C : B\n@end
@implementation A\n@synthesize m = other;\n- (void)go { _n = other; }\n@end
@implementation B\n+ (void)go {}\n@end
@implementation C\n- (void)go { self.n = 1; }\n@end
void vague(UIView *v) { v.a.n = 1; }`,
  });
  const rows = (...args: string[]) =>
    calltree(root, args[0], "--depth", "1", "--", args[1])
      .lines.slice(1)
      .map((line) => line.replace(/^\S+ |( …)? +a\.m.*/g, ""));
  expect(rows("derived", "P")).toEqual(["A"]);
  expect(rows("bases", "A")).toEqual(["NSObject", "P"]);
  expect(rows("derived", "-[P go]")).toEqual(["-[A go]"]);
  expect(rows("derived", "-[A go]")).toEqual(["-[C go]"]);
  expect(rows("bases", "-[C go]")).toEqual(["-[A go]"]);
  expect(rows("users", "A::m")).toEqual(["-[A go] [read]"]);
  expect(rows("users", "A::n")).toEqual([
    "-[A go] [write]",
    "-[C go] [write]",
    expect.stringMatching(/^vague.*guess/),
  ]);
});

test("cscope's scope has no space, and is a pattern", () => {
  const root = makeFolder(FILES);
  const [hit] = calltreeCscope(root, "-RL", "-3", "write_out").lines;
  const scope = hit.split(" ")[1];
  expect(scope).toBe("-[Store·save:mode:]");
  expect(calltreeCscope(root, "-dL", `-3${scope}`).lines).toEqual([
    "App/main.m tick 3 [store save:key",
  ]);
  expect(calltreeCscope(root, "-dL", `-2${scope}`).stdout).toContain("Model/Store.m write_out 4");
});
