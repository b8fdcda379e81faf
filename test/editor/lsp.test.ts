/** The language server, through Neovim's own client. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import type { CallHierarchyItem, DocumentSymbol, Location, Range } from "vscode-languageserver";
import { CHECKOUT, type Files } from "../support/folder";
import { eventually, NEOVIMS, startEditor } from "./support/editor";
import { childrenOf, isRunning } from "./support/processes";
import { crowd } from "./support/projects";

const MODERN = NEOVIMS.filter((program) => {
  const [, major, minor] = /v(\d+)\.(\d+)/.exec(execFileSync(program, ["--version"]).toString())!;
  return Number(major) > 0 || Number(minor) >= 11;
});

const DISK = {
  "disk.h": `typedef unsigned long sector_t;
struct ops {
  int (*read)(sector_t at); /* Reads one sector. */
};
/**
 * Fetches a sector, \`\`\` and all.
 */
int fetch(struct ops *disk, sector_t at);
#define TWICE(x) ((x) + (x))
`,
  "disk.c": `#include "disk.h"
static int reads;
static int disk_read(sector_t at) { reads = reads + 1; return TWICE(reads); }
struct ops disk_ops = { .read = disk_read };
int fetch(struct ops *disk, sector_t at) {
  /* 😀é */ return disk->read(at) + puts("x");
}
`,
  "main.c": `#include "disk.h"
static int reads;
int main(void) { struct ops *mine = 0; /* 😀é */ return fetch(mine, reads); }
`,
};

const SHAPES = {
  "shapes.cc": `namespace geo {
struct Shape { virtual int area() const = 0; };
struct Square : Shape { int area() const override; int side; };
struct Cube : Square { int area() const override { return 6; } };
int Square::area() const { return side; }
}
int total(geo::Shape *shape) { auto *same = shape; return same->area(); }
template <class T> int unknown(T t) { return t.area(); }
`,
};

const ONLY_UTF16 = `lua vim.lsp.config("calltree", { capabilities = { general = { positionEncodings = { "utf-16" } } } })`;

test("one of the Neovims has the client that these tests need", () => {
  expect(MODERN, "CALLTREE_TEST_NVIMS names no Neovim 0.11 or later").not.toEqual([]);
});

describe.each(MODERN)("the language server in %s", (program) => {
  async function start(files: Files, vimrc: string[] = []) {
    const editor = await startEditor(program, {
      files,
      vimrc: [
        `luafile ${path.join(__dirname, "support/lsp.lua")}`,
        ...vimrc,
        'lua vim.lsp.enable("calltree")',
      ],
    });
    const request = async (method: string, params: object = {}) => {
      const args = [method, JSON.stringify(params)];
      const { err, result } = JSON.parse(
        await editor.call("luaeval", "TestRequest(unpack(_A))", args),
      );
      if (err) throw new Error(err);
      return result;
    };
    const span = ({ start, end }: Range) => `${start.line + 1}:${start.character}-${end.character}`;
    const spelled = ({ uri, range }: Location) =>
      `${path.relative(editor.root, fileURLToPath(uri))}:${span(range)}`;
    /** Asks about the first match of a pattern. */
    const at = async (file: string, pattern: string, method: string, params?: object) => {
      await editor.run(`buffer ${await editor.call("bufadd", file)}`, "call cursor(1, 1)");
      expect(await editor.call("search", pattern, "c")).toBeGreaterThan(0);
      return request(`textDocument/${method}`, params);
    };
    const places = async (...args: Parameters<typeof at>) => (await at(...args)).map(spelled);
    return { editor, request, at, places, span, spelled };
  }

  test("is not started unasked", async () => {
    const editor = await startEditor(program, { files: DISK });
    await editor.edit("disk.c");
    expect(await editor.call("luaeval", "#vim.lsp.get_clients({ _uninitialized = true })")).toBe(0);
    expect(childrenOf(editor.process.pid)).toEqual([]);
  });

  test("goes to definitions, declarations, types and included files", async () => {
    const { places } = await start(DISK);
    expect(await places("main.c", "fetch", "definition")).toEqual(["disk.c:5:4-9"]);
    expect(await places("main.c", "fetch\\zs(", "declaration")).toEqual(["disk.h:8:4-9"]);
    expect(await places("main.c", "reads)", "definition")).toEqual(["main.c:2:11-16"]);
    expect(await places("main.c", "mine,", "definition")).toEqual(["main.c:3:29-33"]);
    expect(await places("main.c", "mine,", "typeDefinition")).toEqual(["disk.h:2:7-10"]);
    expect(await places("disk.c", "at) +", "typeDefinition")).toEqual(["disk.h:1:22-30"]);
    expect(await places("disk.c", "read(at", "definition")).toEqual(["disk.h:3:8-12"]);
    expect(await places("disk.c", "read(at", "implementation")).toEqual(["disk.c:3:11-20"]);
    expect(await places("disk.c", "disk.h", "definition")).toEqual(["disk.h:1:0-7"]);
    expect(await places("disk.c", "puts", "definition")).toEqual([]);
    expect(await places("disk.c", "return", "definition")).toEqual([]);
  });

  test("finds each reference and highlight of the very symbol", async () => {
    const { at, places, span } = await start(DISK);
    const uses = ["disk.c:3:36-41", "disk.c:3:44-49", "disk.c:3:68-73"];
    const context = (includeDeclaration: boolean) => ({ context: { includeDeclaration } });
    expect(await places("disk.c", "reads", "references", context(false))).toEqual(uses);
    expect(await places("disk.c", "reads", "references", context(true))).toHaveLength(4);
    const highlights: { range: Range; kind: number }[] = await at(
      "disk.c",
      "reads",
      "documentHighlight",
    );
    expect(highlights.map(({ kind }) => kind)).toEqual([1, 3, 2, 2]);
    const local: { range: Range }[] = await at("disk.c", "disk, ", "documentHighlight");
    expect(local.map(({ range }) => span(range))).toEqual(["5:22-26", "6:22-26"]);
  });

  test("hovers with a declaration and its comment, and owns up to a guess", async () => {
    const { at } = await start({ ...DISK, ...SHAPES });
    const hover = async (file: string, pattern: string) =>
      (await at(file, pattern, "hover"))?.contents.value;
    expect(await hover("main.c", "fetch")).toBe(
      "function `fetch`, `disk.c:5`\n````cpp\n/**\n * Fetches a sector, ``` and all.\n */\nint fetch(struct ops *disk, sector_t at)\n````",
    );
    expect(await hover("disk.c", "read(at")).toContain(
      "/* Reads one sector. */\nint (*read)(sector_t at)",
    );
    expect(await hover("disk.c", "TWICE")).toContain("#define TWICE(x) ((x) + (x))");
    expect(await hover("disk.c", "puts")).toBe("function `puts`, not declared in this project");
    expect(await hover("shapes.cc", "same->")).toContain("// geo::Shape*");
    expect(await hover("shapes.cc", "t\\.\\zsarea")).toMatch(/^A guess/);
    expect(await hover("disk.c", "return")).toBeUndefined();
  });

  test("lists a file's symbols, and finds the project's by some letters", async () => {
    const { at, request, spelled } = await start({ ...DISK, ...SHAPES });
    const outline = (symbols: DocumentSymbol[] = []): string =>
      symbols
        .map(({ name, children }) => (children ? `${name}(${outline(children)})` : name))
        .join(" ");
    expect(outline(await at("shapes.cc", "geo", "documentSymbol"))).toBe(
      "geo(Shape(area) Square(area side) Cube(area) Square::area) total unknown",
    );
    const found: { name: string; location: Location }[] = await request("workspace/symbol", {
      query: "dskr",
    });
    expect(found.map(({ name, location }) => `${name} ${spelled(location)}`)).toEqual([
      "disk_read disk.c:3:11-20",
    ]);
  });

  test("gives call hierarchies that name each edge which is not direct", async () => {
    const { editor, at, request, span } = await start(DISK);
    type Call = { from?: CallHierarchyItem; to?: CallHierarchyItem; fromRanges: Range[] };
    const shown = ({ from, to, fromRanges }: Call) => [
      (from ?? to)!.name,
      (from ?? to)!.detail,
      ...fromRanges.map(span),
    ];
    const [item] = await at("disk.c", "disk_read", "prepareCallHierarchy");
    const callers: Call[] = await request("callHierarchy/incomingCalls", { item });
    expect(callers.map(shown)).toEqual([
      ["fetch", "pointer through ops::read", "6:28-32"],
      ["disk_ops", "address", "4:32-41"],
    ]);
    const next = { item: callers[0].from };
    expect((await request("callHierarchy/incomingCalls", next)).map(shown)).toEqual([
      ["main", undefined, "3:59-64"],
    ]);
    expect((await request("callHierarchy/outgoingCalls", next)).map(shown)).toEqual([
      ["disk_read", "pointer through ops::read", "6:28-32"],
      ["puts", undefined, "6:39-43"],
    ]);

    await editor.run("lua vim.lsp.buf.incoming_calls()");
    await eventually(() => editor.quickfix()).toContain(
      "disk.c:6:29 fetch [pointer through ops::read]",
    );
  });

  test("gives type hierarchies, and the implementations of classes and methods", async () => {
    const { at, request, places } = await start(SHAPES);
    const [item] = await at("shapes.cc", "Square", "prepareTypeHierarchy");
    const names = async (method: string) =>
      (await request(`typeHierarchy/${method}`, { item })).map(
        ({ name }: CallHierarchyItem) => name,
      );
    expect([await names("supertypes"), await names("subtypes")]).toEqual([
      ["geo::Shape"],
      ["geo::Cube"],
    ]);
    expect(await places("shapes.cc", "Shape", "implementation")).toEqual([
      "shapes.cc:3:7-13",
      "shapes.cc:4:7-11",
    ]);
    expect(await places("shapes.cc", "->\\zsarea", "implementation")).toEqual([
      "shapes.cc:5:12-16",
      "shapes.cc:4:27-31",
    ]);
  });

  test.each([
    ["utf-8", [], 59],
    ["utf-16", [ONLY_UTF16], 56],
  ])("follows unsaved edits in %s columns, and stores none", async (encoding, vimrc, column) => {
    const { editor, at, places } = await start(DISK, vimrc);
    const context = { context: { includeDeclaration: false } };
    expect(await places("main.c", "fetch", "references", context)).toEqual([
      `main.c:3:${column}-${column + 5}`,
    ]);
    expect(await editor.call("luaeval", "TestClient().offset_encoding")).toBe(encoding);

    await editor.type("itwo_<Esc>ggo/* ß */ int two_fetch(void *a, int b) {<CR>return 2; }<Esc>");
    expect(await places("main.c", "two_fetch(mine", "definition")).toEqual([
      encoding === "utf-8" ? "main.c:2:13-22" : "main.c:2:12-21",
    ]);
    expect(await places("disk.c", "fetch", "references", context)).toEqual([]);
    const stored = [path.join(CHECKOUT, "bin/calltree"), "find", "c", "fetch"];
    expect(execFileSync(process.execPath, stored, { cwd: editor.root }).toString()).toContain(
      "main.c",
    );

    await editor.run("bwipeout! main.c");
    expect(await places("disk.c", "fetch", "references", context)).toHaveLength(1);
    await editor.run("call setline(1, getline(1) . ' // saved')", "call append(0, '')", "write");
    expect((await at("disk.c", "fetch", "definition"))[0].range.start.line).toBe(5);
  });

  test("serves Neovim's own keys, in a file that was never written", async () => {
    const { editor } = await start(DISK);
    await editor.run(
      "edit new.c",
      `call setline(1, ['#include "disk.h"', 'int go(void) { return fetch(0, 0); }'])`,
    );
    await editor.call("luaeval", "TestClient() and 0");
    await editor.type("Gff");
    await editor.type("grr");
    await eventually(async () =>
      (await editor.quickfix()).map((item) => item.split(" ")[0]),
    ).toEqual(["disk.c:5:5", "disk.h:8:5", "main.c:3:60", "new.c:2:23"]);
  });

  test("shows a first build's progress, lets a request be cancelled, and ends with the editor", async () => {
    const listen =
      "autocmd LspProgress * lua _G.kinds = (_G.kinds or '') .. ' ' .. vim.lsp.status()";
    const { editor, request } = await start(crowd(30_000), [listen]);
    await editor.edit("busy.c", "busy");
    await editor.run(
      `lua local client = TestClient(); _G.id = select(2, client:request("textDocument/references", vim.lsp.util.make_position_params(0, "utf-8"), function() _G.answered = true end)); client:cancel_request(_G.id)`,
    );
    await eventually(() => editor.call("luaeval", "TestClient().requests[_G.id] == nil")).toBe(
      true,
    );
    expect(await request("textDocument/definition")).toHaveLength(1);
    expect(await editor.call("luaeval", "_G.answered == nil")).toBe(true);
    expect(await editor.call("luaeval", "_G.kinds")).toMatch(/calltree: Indexing/);

    const servers = childrenOf(editor.process.pid);
    expect(servers).toHaveLength(1);
    editor.process.kill("SIGKILL");
    await eventually(() => servers.some(isRunning)).toBe(false);
  });

  test("names the cause of a fault", async () => {
    const { at } = await start({ ...DISK, "compile_commands.json": "[{" });
    await expect(at("main.c", "fetch", "definition")).rejects.toThrow(
      "broken compilation database",
    );
  });

  test("another server takes 'tagfunc' over, until it leaves", async () => {
    const { editor } = await start(DISK);
    await editor.edit("main.c");
    await editor.call("luaeval", "TestClient() and 0");
    expect(await editor.eval("&tagfunc")).toBe("calltree#tags#find");
    const cmd = [process.execPath, path.join(CHECKOUT, "bin/calltree"), "lsp", "--stdio"];
    await editor.call("luaeval", 'vim.lsp.start({ name = "other", cmd = _A })', cmd);
    await eventually(() => editor.eval("&tagfunc")).toBe("v:lua.vim.lsp.tagfunc");
    await editor.run("lua for _, client in ipairs(vim.lsp.get_clients()) do client:stop() end");
    await eventually(() => editor.eval("&tagfunc")).toBe("calltree#tags#find");
  });

  test("the manual's ways to share the work with clangd do as it says", async () => {
    const manual = fs.readFileSync(path.join(CHECKOUT, "doc/lsp.md"), "utf8");
    const [, byProject, byRequest] = [...manual.matchAll(/```lua\n(.*?)```/gs)].map(
      ([, code]) => code,
    );
    const shared = await start({ ...DISK, "a.lua": byRequest }, ["luafile a.lua"]);
    await shared.editor.edit("main.c");
    const serves = (method: string) =>
      shared.editor.call("luaeval", "TestClient():supports_method(_A)", method);
    expect([
      await serves("textDocument/hover"),
      await serves("textDocument/prepareCallHierarchy"),
    ]).toEqual([false, true]);

    const files = {
      ...DISK,
      "built/compile_commands.json": "[]",
      "built/b.c": "",
      "a.lua": byProject,
    };
    const { editor } = await start(files, ["luafile a.lua"]);
    await editor.run("edit built/b.c", "edit main.c");
    await editor.call("luaeval", "TestClient() and 0");
    expect(
      await editor.call("luaeval", "#vim.lsp.get_clients({ bufnr = vim.fn.bufnr('b.c') })"),
    ).toBe(0);
  });
});
