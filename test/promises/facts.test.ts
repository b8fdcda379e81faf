/**
 * An index is trusted as long as its format is today's, so what is stored for given sources must not
 * change under a format that has been released.
 */
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { Level } from "level";
import { expect, test } from "vitest";
import { MENTION_BITS } from "../../src/store/mentions";
import { Bucket, bucketOf } from "../../src/store/postings";
import { hashName } from "../../src/syntax/name-hash";
import { FORMAT, Snapshot } from "../../src/store/snapshot";
import { Table } from "../../src/store/values";
import { makeFolder } from "../support/folder";
import { calltree } from "../support/programs";
import { RELEASES } from "./releases";

/** Their bytes depend on the files' times, or on when the commits fell. */
const UNSTEADY: string[] = [
  Table.Manifest,
  Table.Survey,
  Table.Catalog,
  Table.Postings,
  Table.Macros,
  Table.ListedNames,
  Table.Graph,
  Table.Commits,
];

/** A digest for each table: of its bytes, or if those are unsteady, of what is read from it. */
async function digestsOf(root: string) {
  const options = { keyEncoding: "buffer", valueEncoding: "buffer" };
  const database = new Level<Buffer, Buffer>(path.join(root, ".calltree/db"), options);
  const tables: Record<string, unknown[]> = {};
  try {
    for await (const [key, value] of database.iterator()) {
      const table = String.fromCharCode(key[0]);
      if (!UNSTEADY.includes(table)) (tables[`table ${table}`] ??= []).push(key, value);
    }
    const snapshot = new Snapshot(database);
    const files = snapshot.catalog.filter((entry) => entry !== undefined);
    const texts = files.map((file) => path.join(root, file.path)).filter(fs.existsSync);
    const words = texts.flatMap((file) => fs.readFileSync(file, "latin1").match(/\w+/g) ?? []);
    const mentions = [0, ...Array.from({ length: MENTION_BITS }, (_, bit) => 1 << bit)];
    const { manifest } = snapshot;
    const listedNames = manifest.segments.flatMap(({ id }) =>
      `${snapshot.listedNames(id)}`.split("\n"),
    );
    tables.catalog = files.map((file) => ({
      ...file,
      size: 0,
      modified: 0,
      changed: 0,
      segment: 0,
      recordVersion: 0,
    }));
    tables.postings = [...new Set(words)].map((word) =>
      mentions.map((mention) => livePostings(snapshot, word, mention)),
    );
    tables.callables = [...new Set(listedNames)].sort();
    tables.fields = [manifest, snapshot.survey<object>()!].map((value) =>
      Object.keys(value).sort(),
    );
    expect(files.length).toBeGreaterThan(10);
  } finally {
    await database.close();
  }
  const digest = (value: unknown) =>
    createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, digest(rows)]));
}

/** Whether those of an earlier pass are still there hangs on when the segments were merged. */
function livePostings(snapshot: Snapshot, word: string, mention: number) {
  const hash = hashName(word);
  return snapshot.manifest.segments
    .flatMap(({ id, bucketBits }) => {
      const files: number[] = [];
      new Bucket(snapshot.bucket(id, bucketOf(hash, bucketBits))).addFiles(hash, mention, files);
      return files.filter((file) => snapshot.catalog[file]?.segment === id);
    })
    .sort((a, b) => a - b);
}

/** Builds the index `.calltree` from nothing but these settings. */
function indexAnew(root: string, sources: object) {
  const index = path.join(root, ".calltree");
  fs.rmSync(index, { recursive: true, force: true });
  fs.mkdirSync(index);
  const settings = JSON.stringify({ format: FORMAT, root: "..", sources });
  fs.writeFileSync(path.join(index, "settings.json"), settings);
  expect(calltree(root, "index", "-j", "1").status).toBe(0);
  return digestsOf(root);
}

test("the stored facts are those of their format", async () => {
  expect(FORMAT).toBeGreaterThanOrEqual(Math.max(...RELEASES.map(({ format }) => format)));
  const release = RELEASES.find(({ format }) => format === FORMAT);
  if (release) {
    // The release's own index is the measure, so there is no digest that could be renewed.
    const root = release.unpack();
    const released = await digestsOf(root);
    const advice = `Release ${release.name} stored other facts. Raise FORMAT in store/snapshot.ts`;
    expect(await indexAnew(root, release.settings[".calltree"]), advice).toEqual(released);
    return;
  }
  const root = makeFolder();
  fs.cpSync(path.join(__dirname, "samples"), root, { recursive: true });
  fs.cpSync(path.join(__dirname, "../syntax/samples"), path.join(root, "idioms"), {
    recursive: true,
  });
  const digests = await indexAnew(root, { database: "db", all: true });
  await expect(
    `${JSON.stringify({ format: FORMAT, ...digests }, null, 2)}\n`,
    'If the change is meant, run "npx vitest run test/promises/facts -u"',
  ).toMatchFileSnapshot("unreleased-facts.json");
});
