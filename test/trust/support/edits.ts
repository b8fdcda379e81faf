/** Random edits of one line, to projects made of a few scenes. */
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { onTestFinished, vi } from "vitest";
import { ParserPool } from "../../../src/project/indexing/parser-pool";
import { anyLine } from "./any-sources";
import { SEED } from "./samples";
import { type Scene, SCENES, WORD_FAMILIES } from "./scenes";

type Texts = Record<string, string>;

/** It chooses among the files, lines or words that there are when the edit is made. */
const anyChoice = fc.noBias(fc.nat(9999));
const choose = <Item>(items: Item[], choice: number) => items[choice % items.length];

function joinScenes(scenes: Scene[]) {
  const texts: Texts = {};
  for (const [file, text] of scenes.flatMap(Object.entries<string>)) {
    texts[file] = `${texts[file] ?? ""}${text}\n`;
  }
  return texts;
}

const anyKind = fc.oneof(
  { weight: 6, arbitrary: fc.constant("retype" as const) },
  { weight: 2, arbitrary: fc.constantFrom("delete" as const, "swap" as const) },
  { weight: 2, arbitrary: fc.constantFrom("include" as const, "includer" as const) },
  { weight: 2, arbitrary: fc.constantFrom("insert" as const, "replace" as const) },
  fc.constantFrom("delete" as const, "swap" as const, "comment" as const),
);

const anyEdit = fc.noBias(
  fc.record({
    kind: anyKind,
    file: anyChoice,
    at: anyChoice,
    other: anyChoice,
    /** With none, a line of the project is copied: it has the names that matter there. */
    line: fc.option(anyLine, { freq: 2, nil: undefined }),
    asEditor: fc.boolean(),
    /** Most are undone at once. */
    isKept: fc.constantFrom(true, false, false, false),
  }),
);
type Edit = typeof anyEdit extends fc.Arbitrary<infer Value> ? Value : never;

/** A scene, alone or with another, and a series of edits to it. */
export function anySession(scene: string, length: number) {
  const others = fc.array(fc.constantFrom(...Object.values(SCENES)), { maxLength: 1 });
  return fc.record({
    start: others.map((more) => joinScenes([SCENES[scene], ...more])),
    edits: fc.array(anyEdit, { minLength: length, maxLength: length }),
  });
}

/** With one seed for all, every scene would get the same kinds of edit. */
export function seedOf(scene: string) {
  return crc32(scene, SEED);
}

/** Until the test ends. To start a thread takes far longer than to index a scene. */
export function parseWithoutThreads() {
  const pool = ParserPool.prototype as unknown as { isSmall(): boolean };
  const spy = vi.spyOn(pool, "isSmall").mockReturnValue(true);
  onTestFinished(() => spy.mockRestore());
}

/** For a failure's message. It is short enough to read, so the edits are not shrunk. */
export function tellEdit(texts: Texts, file: string, text: string) {
  const before = Object.entries(texts).map(([name, content]) => `-- ${name}\n${content}`);
  return `\n${before.join("")}-- ${file} becomes\n${text}`;
}

/** The file that an edit writes, with its new text. */
export function applyEdit(texts: Texts, edit: Edit): [file: string, text: string] {
  const { kind, at, other } = edit;
  const files = Object.keys(texts).sort();
  const headers = files.filter((each) => /\.h(pp)?$/.test(each));
  const include = `#include "${choose(headers, other)}"`;
  // Includers are asked in the order of their paths, so a new one may come first or last.
  if (kind === "includer") return [choose(["0.c", "new.c"], at), `${include}\n`];

  const file = choose(files, edit.file);
  if (kind === "retype") return [file, retype(texts[file], at, other)];
  const linesOf = (each: string) => texts[each].trimEnd().split("\n");
  const lines = linesOf(file);
  const [row, gap] = [at % lines.length, at % (lines.length + 1)];
  const line = edit.line ?? choose(files.flatMap(linesOf), other);
  const edited = {
    insert: lines.toSpliced(gap, 0, line),
    include: lines.toSpliced(gap, 0, include),
    comment: lines.toSpliced(gap, 0, "/* é */"),
    replace: lines.with(row, line),
    delete: lines.toSpliced(row, 1),
    swap: lines.toSpliced(row, 2, ...lines.slice(row, row + 2).reverse()),
  }[kind];
  return [file, `${edited.join("\n")}\n`];
}

/** Puts another of its family in place of one word. */
function retype(text: string, which: number, other: number) {
  const places = WORD_FAMILIES.flatMap((family) =>
    family.flatMap((word) => {
      const siblings = family.filter((each) => each !== word);
      return offsetsOf(word, text).map((offset) => ({ offset, word, siblings }));
    }),
  );
  if (places.length === 0) return text;
  const { offset, word, siblings } = choose(places, which);
  return text.slice(0, offset) + choose(siblings, other) + text.slice(offset + word.length);
}

/** Where it is no part of a longer name, and no file's extension. */
function offsetsOf(word: string, text: string) {
  const escaped = word.replace(/[()*]/g, "\\$&");
  const pattern = `${/^\w/.test(word) ? "\\b" : ""}${escaped}${/\w$/.test(word) ? '\\b(?!")' : ""}`;
  return [...text.matchAll(new RegExp(pattern, "g"))].map(({ index }) => index);
}
