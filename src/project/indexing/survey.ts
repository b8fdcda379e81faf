import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import type { MissingIncludes, SkippedFile, SourceSet, SourceSettings } from "../../sources/model";
import { type Catalog, type CatalogEntry, Due } from "../../store/catalog";
import type { Snapshot } from "../../store/snapshot";
import type { GuessedEncoding } from "../api";

/** How the files were last chosen. While it holds, an update need only look at their stamps. */
export interface Survey extends Omit<SourceSet, "files" | "contexts"> {
  settings: SourceSettings;
}

export interface Inventory {
  files: number;
  definitions: number;
  references: number;
  skipped: SkippedFile[];
  notes: string[];
  missingIncludes: MissingIncludes;
  guessedEncodings: GuessedEncoding[];
}

const MAX_LISTED_USES = 5;

/** `title` and the first few of the places that the entries list, if there are any. */
function placesNote(catalog: Catalog, field: "unexpanded" | "selfNaming", title: string): string[] {
  const places = catalog
    .filter((entry): entry is CatalogEntry => Boolean(entry?.[field]))
    .sort((a, b) => compareText(a.path, b.path))
    .flatMap((entry) =>
      entry[field].split(" ").map((use) => use.replace(":", ` at ${entry.path}:`)),
    );
  const more =
    places.length > MAX_LISTED_USES ? `, and ${places.length - MAX_LISTED_USES} more` : "";
  return places.length > 0
    ? [`${title}: ${places.slice(0, MAX_LISTED_USES).join(", ")}${more}.`]
    : [];
}

/** Such macros are common and do no harm, so only a status tells of them. */
export function selfNamingNote({ catalog }: Snapshot): string[] {
  return placesNote(catalog, "selfNaming", "Expanded only once, as the macro refers to itself");
}

function macroNotes(catalog: Catalog): string[] {
  const notes = placesNote(
    catalog,
    "unexpanded",
    "Not expanded, as the macro grows past the limit",
  );
  const waiting = catalog.reduce((count, entry) => count + Number(entry?.due === Due.Again), 0);
  if (waiting > 0) {
    notes.push(
      `What macros make in ${waiting} files may be out of date. "calltree index" renews it.`,
    );
  }
  return notes;
}

export function takeInventory(snapshot: Snapshot): Inventory {
  const survey = snapshot.survey<Survey>();
  const skipped = [...(survey?.skipped ?? [])];
  const guessed = new Map<string, GuessedEncoding>();
  const inventory = {
    files: 0,
    definitions: 0,
    references: 0,
    skipped,
    notes: [...(survey?.notes ?? []), ...macroNotes(snapshot.catalog)],
    missingIncludes: survey?.missingIncludes ?? { count: 0, first: [] },
  };
  for (const entry of snapshot.catalog) {
    if (!entry) continue;
    if (entry.skipped) skipped.push({ path: entry.path, reason: entry.skipped });
    else inventory.files++;
    if (entry.encodingIsGuessed) {
      const { encoding, path } = entry;
      const guess = memo(guessed, encoding, () => ({ encoding, files: 0, first: path }));
      guess.files++;
      if (compareText(path, guess.first) < 0) guess.first = path;
    }
    inventory.definitions += entry.definitions;
    inventory.references += entry.references;
  }
  skipped.sort((a, b) => compareText(a.path, b.path));
  const guessedEncodings = [...guessed.values()].sort((a, b) =>
    compareText(a.encoding, b.encoding),
  );
  return { ...inventory, guessedEncodings };
}
