import fs from "node:fs";
import path from "node:path";
import { statIfAny } from "../../sources/paths";
import { readSourceOrNothing } from "../../sources/read-source";
import { escapeHtml } from "./escape";

const README = /^readme(\.(md|markdown|txt|rst|adoc|org))?$/i;
const MAX_CHARACTERS = 100_000;

/** The README of the first of these folders that has one, as text whatever its markup is. */
export function readmeSection(folders: string[]): string {
  for (const folder of folders) {
    const name = readmeIn(folder);
    const text = name && readSourceOrNothing(path.join(folder, name)).toString().trimEnd();
    if (!text) continue;
    const shown = text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
    return `\n<section class="ct-readme"><h2>${name}</h2><pre>${escapeHtml(shown)}</pre></section>`;
  }
  return "";
}

/** Never a link: in a stranger's project it could lead to any file of the user's. */
function readmeIn(folder: string): string | undefined {
  const entries = statIfAny(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : [];
  const found = entries.filter((entry) => entry.isFile() && README.test(entry.name));
  return found.map(({ name }) => name).sort()[0];
}
