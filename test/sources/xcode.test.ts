import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/folder";
import { CALLTREE, calltree, run } from "../support/programs";
import { collect, includes } from "./collecting";

/** In a real one the buckets are hashed, which only a search that reads no more than one needs. */
function headerMap(entries: Record<string, string>) {
  let strings = "\0";
  const add = (text: string) => (strings += `${text}\0`).length - text.length - 1;
  const buckets = Object.entries(entries).flatMap(([name, target]) => {
    const cut = target.lastIndexOf("/") + 1;
    return [0, 0, 0, add(name), add(target.slice(0, cut)), add(target.slice(cut))];
  });
  const count = buckets.length / 3;
  const numbers = Uint32Array.of(0x686d6170, 1, 24 + 12 * count, count / 2, count, 0, ...buckets);
  return Buffer.concat([Buffer.from(numbers.buffer), Buffer.from(strings)]);
}

const step = (root: string, file: string, flags: string) => `
CompileC ${root}/dd/a.o ${root}/${file} normal arm64 objective-c com.apple.compilers.llvm.clang.1_0.compiler (in target 'App' from project 'App')
    cd ${root}
    export TOKEN\\=secret
    /Applications/Xcode.app/Contents/Developer/usr/bin/clang ${flags} -c ${root}/${file} -o ${root}/dd/a.o
`;

async function collectLog(files: Record<string, string>, more: (root: string) => object) {
  const root = makeFolder(files);
  writeFiles(root, more(root));
  return collect(root, { buildLog: "build.log" });
}

const APP = {
  "App/main.m": includes('"store.h"', '"View.h"', "<Kit/Kit.h>", "<time.h>", "<sys/time.h>"),
  "App/Model/store.h": "",
  "App/Model/time.h": "",
  "Kit/Sources/View.h": "",
  "Vendor/Kit.framework/Headers/Kit.h": "",
};

test("a response file names header maps and frameworks", async () => {
  const { links } = await collectLog({ ...APP, "Old/store.h": "", "Old/View.h": "" }, (root) => ({
    "dd/project.hmap": headerMap({
      "Store.h": `${root}/App/Model/store.h`,
      "View.h": "Kit/View.h",
    }),
    "dd/all.hmap": headerMap({ "Kit/View.h": `${root}/Kit/Sources/View.h` }),
    "dd/args.resp": `'-std=gnu11' -iquote ${root}/dd/project.hmap -I${root}/dd/all.hmap -F${root}/Vendor`,
    "build.log": step(root, "App/main.m", `-x objective-c @${root}/dd/args.resp`),
  }));
  expect(links["App/main.m"]).toEqual([
    "App/Model/store.h",
    "Kit/Sources/View.h",
    "Vendor/Kit.framework/Headers/Kit.h",
  ]);
});

test.each(["-iquote /gone/project.hmap", "-Icut.hmap", "@/gone/args.resp"])(
  "with the header maps lost (%s), headers are found by name",
  async (flags) => {
    const { links } = await collectLog(APP, (root) => ({
      "cut.hmap": headerMap({ "a.h": "/a.h" }).subarray(0, 30),
      "build.log": step(root, "App/main.m", flags),
    }));
    expect(links["App/main.m"]).toEqual(["App/Model/store.h", "Kit/Sources/View.h"]);
  },
);

test("a precompiled prefix header is traced to its source", async () => {
  const { links } = await collectLog({ "a.m": "", "App/Prefix.pch": "" }, (root) => ({
    "build.log":
      `clang -x objective-c-header -c ${root}/App/Prefix.pch -o /dd/123/Prefix.pch.gch` +
      step(root, "a.m", "-include /dd/123/Prefix.pch"),
  }));
  expect(links).toEqual({ "a.m": ["App/Prefix.pch"], "App/Prefix.pch": [] });
});

test("flags and names say the language, and Swift is listed as skipped", async () => {
  const files = { "a.m": "", "b.mm": "", "c.m": "", "d.c": "", "e.m": "", "My App.swift": "" };
  const { languages, skipped } = await collectLog(files, (root) => ({
    "build.log": `clang -c a.m b.mm\nclang -x objective-c++ -c c.m\nclang -x objective-c -c d.c\nclang++ -c e.m
SwiftCompile normal arm64 Compiling\\ My\\ App.swift ${root}/My\\ App.swift (in target 'App' from project 'App')`,
  }));
  expect(Object.values(languages)).toEqual(["objc", "objcpp", "objcpp", "objc", "objcpp"]);
  expect(skipped).toEqual([
    { path: "My App.swift", reason: "not C, C++, Objective-C or assembly" },
  ]);
});

test("a piped log is kept, without what is not needed, until a good one replaces it", () => {
  const root = makeFolder({ ".git/HEAD": "", "a.m": "", "lib/b.m": "", "lib/a.m": "" });
  const pipe = (input: string, cwd = root) =>
    run(CALLTREE, cwd, ["index", "--build-log", "-"], { input });
  const kept = () =>
    fs
      .readdirSync(path.join(root, ".calltree"))
      .filter((name) => name.endsWith(".log"))
      .map((name) => fs.readFileSync(path.join(root, ".calltree", name), "utf8"));
  expect(pipe(step(root, "lib/b.m", "")).status).toBe(0);
  expect(kept()).toEqual([expect.not.stringContaining("secret")]);
  expect(pipe("** BUILD SUCCEEDED **\n").stderr).toMatch(/stdin has no compiler commands.*clean/);
  expect(pipe("clang -c gone.m\n").stderr).toContain("gone.m");
  expect(calltree(root, "files").lines).toEqual(["lib/b.m"]);
  expect(pipe("clang -c a.m\n", path.join(root, "lib")).status).toBe(0);
  expect(calltree(root, "files").lines).toEqual(["lib/a.m"]);
  expect(kept()).toHaveLength(1);
});
