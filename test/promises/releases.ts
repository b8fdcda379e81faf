/** What record-release.mjs has kept of each release. */
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { makeFolder } from "../support/folder";

interface Answers {
  format: number;
  /** By the index's folder. */
  settings: Record<string, object>;
  json: { line: string; status: number; answer: unknown }[];
  cscope: { line: string; status: number; stdout: string }[];
}

const FOLDER = path.join(__dirname, "releases");

export const RELEASES = fs.readdirSync(FOLDER).map((name) => ({
  name,
  ...(JSON.parse(fs.readFileSync(path.join(FOLDER, name, "answers.json"), "utf8")) as Answers),
  /** A new folder with the samples, and the indexes and cscope.out that the release made there. */
  unpack() {
    const root = makeFolder();
    execFileSync("tar", ["-xzf", path.join(FOLDER, name, "project.tar.gz"), "-C", root]);
    return root;
  },
}));
