import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { hasDamagedTable } from "../../src/store/table-check";
import { makeFolder, writeFiles } from "../support/folder";
import { answersOf, cleanAnswers, everyAnswer } from "./support/answers";
import { locationOf, openHere, startCalltree, startPeer } from "./support/processes";
import { CHAIN, generatedProject, SEED, seededRandom } from "./support/samples";

const SETTINGS = { exclude: ["src/unit7.c"] };

/** An index with old facts in tables, and later ones in the log. */
async function usedIndex() {
  const root = makeFolder(generatedProject(12));
  const { index } = locationOf(root);
  await answersOf(root, index, { settings: SETTINGS });
  const project = await openHere({ root, index });
  for (const count of [8, 5, 3]) {
    writeFiles(root, generatedProject(count, count));
    await project.update({});
  }
  await project.close();
  return { root, index, clean: await cleanAnswers(root, SETTINGS) };
}

function filesOf(index: string, pattern: RegExp) {
  const folder = path.join(index, "db");
  const names = fs.readdirSync(folder).filter((name) => pattern.test(name));
  expect(names).not.toEqual([]);
  return names.map((name) => path.join(folder, name));
}

function rewrite(file: string, change: (bytes: Buffer) => Uint8Array) {
  fs.writeFileSync(file, change(fs.readFileSync(file)));
}

const KINDS_OF_FILE = {
  tables: /\.ldb$/,
  log: /\.log$/,
  manifest: /^MANIFEST/,
  CURRENT: /^CURRENT/,
};

const HARMS: Record<string, (file: string) => void> = {
  deleted: (file) => fs.rmSync(file),
  emptied: (file) => fs.truncateSync(file),
  "cut in half": (file) => fs.truncateSync(file, fs.statSync(file).size >> 1),
  overwritten: (file) => rewrite(file, (bytes) => bytes.fill("garbage")),
  "zeroed in part": (file) =>
    rewrite(file, (bytes) => bytes.fill(0, bytes.length >> 2, bytes.length >> 1)),
};

describe("damaged LevelDB files", { tags: "long" }, () => {
  test.each(Object.entries(KINDS_OF_FILE))(
    "%s: deleted, cut or overwritten",
    async (_, pattern) => {
      const { root, index, clean } = await usedIndex();
      for (const [name, harm] of Object.entries(HARMS)) {
        const copy = makeFolder();
        fs.cpSync(index, copy, { recursive: true });
        filesOf(copy, pattern).forEach(harm);
        expect(await answersOf(root, copy, {}), name).toEqual(clean);
      }
    },
  );

  test("one changed byte, wherever it is", async () => {
    const { root, index, clean } = await usedIndex();
    const random = seededRandom(SEED);
    for (let round = 0; round < 12; round++) {
      const copy = makeFolder();
      fs.cpSync(index, copy, { recursive: true });
      const files = filesOf(copy, /\.(ldb|log)$/);
      rewrite(files[round % files.length], (bytes) => {
        bytes[Math.floor(random() * bytes.length)] ^= 1 + Math.floor(random() * 255);
        return bytes;
      });
      expect(await answersOf(root, copy, {}), `round ${round}`).toEqual(clean);
    }
  });

  test("a table: every changed byte is found before LevelDB reads it", async () => {
    const root = makeFolder(CHAIN);
    const { index } = locationOf(root);
    await answersOf(root, index, {});
    await answersOf(root, index);
    const [table] = filesOf(index, /\.ldb$/);
    const sound = fs.readFileSync(table);
    const isFound = (bytes: Uint8Array) => {
      fs.writeFileSync(table, bytes);
      return hasDamagedTable(path.dirname(table));
    };
    // The footer's padding means nothing, and LevelDB checks its magic number.
    const offsets = [...sound.subarray(0, -42).keys()];
    expect(offsets.filter((at) => !isFound(sound.with(at, sound[at] ^ 4)))).toEqual([]);
    expect(isFound(sound)).toBe(false);

    // Byte 4 lies in the first key, where damage makes LevelDB abort the process.
    fs.writeFileSync(table, sound.with(4, sound[4] ^ 16));
    expect(await startCalltree(root, ["files"]).ended).toMatchObject({ status: 0, stderr: "" });
    expect(await answersOf(root, index)).toEqual(await cleanAnswers(root));
  });

  test("a commit lost from the middle of the log", async () => {
    // LevelDB skips a damaged block of its log, and goes on with the next. With this many includes,
    // the commit that links the files fills blocks of its own.
    const root = makeFolder({
      "a.c": "",
      "b.c": "",
      "x.h": "",
      "y.h": '#include "x.h"\n'.repeat(9000),
    });
    const { index } = locationOf(root);
    await answersOf(root, index, {});
    const project = await openHere({ root, index });
    for (const edit of [{ "a.c": '#include "x.h"\n' }, { "b.c": "void b(void) {}\n" }]) {
      writeFiles(root, edit);
      await project.update({});
    }
    await project.close();
    const [log] = filesOf(index, /\.log$/);
    const blockSize = 32 * 1024;
    expect(fs.statSync(log).size).toBeGreaterThan(3 * blockSize);
    rewrite(log, (bytes) =>
      bytes.fill("garbage", bytes.length - 2 * blockSize, bytes.length - 2 * blockSize + 7),
    );
    expect(await answersOf(root, index, {})).toEqual(await cleanAnswers(root));
  });

  test("are built again even for a query that asks for no update", async () => {
    const { root, index, clean } = await usedIndex();
    filesOf(index, /\.ldb$/).forEach(HARMS.overwritten);
    expect(await answersOf(root, index)).toEqual(clean);
  });

  test("are mended once by several commands that meet them together", async () => {
    const { root, index, clean } = await usedIndex();
    filesOf(index, /^MANIFEST/).forEach(HARMS.overwritten);
    const commands = Array.from({ length: 4 }, () => startCalltree(root, ["files"]).ended);
    for (const result of await Promise.all(commands)) {
      expect(result).toMatchObject({ status: 0, stderr: "" });
    }
    expect(await answersOf(root, index)).toEqual(clean);
  });

  test.each(["deleted", "emptied", "overwritten"])("%s under a running owner", async (harm) => {
    const { root, index } = await usedIndex();
    const owner = await startPeer({ root, index });
    const client = await openHere({ root, index });
    await client.files({});
    filesOf(index, /./).forEach(HARMS[harm]);
    writeFiles(root, generatedProject(10, 99));
    await client.update({});
    const clean = await cleanAnswers(root, SETTINGS);
    expect(await everyAnswer(client)).toEqual(clean);
    // The owner may be gone: LevelDB maps its tables, and the system ends a process whose map shrinks.
    expect([null, "SIGBUS"]).toContain((await owner.close()).signal);
    await client.close();
    expect(await answersOf(root, index, {})).toEqual(clean);
  });
});

describe("an index of another format", () => {
  function shiftFormat(index: string, step: number) {
    rewrite(path.join(index, "settings.json"), (bytes) => {
      const settings = JSON.parse(bytes.toString());
      return Buffer.from(JSON.stringify({ ...settings, format: settings.format + step }));
    });
  }

  function contentOf(folder: string) {
    const files = fs.readdirSync(folder, { recursive: true, encoding: "utf8" });
    return files.sort().map((name) => {
      const file = path.join(folder, name);
      return [name, fs.statSync(file).isFile() && fs.readFileSync(file, "base64")];
    });
  }

  test("is built again, with its settings, if it is older", async () => {
    const { root, index, clean } = await usedIndex();
    shiftFormat(index, -1);
    const parsed = async () =>
      JSON.parse((await startCalltree(root, ["index", "--json"]).ended).stdout).parsed;
    expect([await parsed(), await parsed()]).toEqual([clean.files.length, 0]);
    expect(await answersOf(root, index)).toEqual(clean);
  });

  test("is refused and left untouched if it is newer", async () => {
    const { root, index } = await usedIndex();
    shiftFormat(index, 1);
    const before = contentOf(index);
    for (const args of [["callers", "f1_1"], ["index"], ["index", "--rebuild"]]) {
      const { status, stderr } = await startCalltree(root, args).ended;
      expect(stderr).toMatch(/^calltree: .*newer calltree.*--index\.?\n$/);
      expect(status).toBe(2);
    }
    expect(contentOf(index)).toEqual(before);
  });
});
