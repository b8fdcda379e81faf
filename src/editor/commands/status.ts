/** What `:CallTree status` and `:CallTree index` say. */
import { describeMissingIncludes } from "../../formats/missing-includes";
import { describeResolved } from "../../formats/resolved";
import type { Status, UpdateReport } from "../../project/api";
import { counted } from "../messenger";

const MAX_SKIPPED_SHOWN = 8;

const STATES = { empty: "not built yet", partial: "incomplete", ready: "ready" };
const ORIGINS = {
  database: "the compilation database",
  "build-log": "the build log",
  "name-file": "the name file",
  paths: "the files and folders that were named",
  scan: "every C and C++ file under the root",
};

export function describeStatus(status: Status): string {
  const { origin, skipped } = status;
  const counts = [
    counted(status.files, "file"),
    counted(status.definitions, "definition"),
    counted(status.references, "reference"),
    `${(status.bytes / 1e6).toFixed(1)} MB`,
  ];
  const unshown = skipped.length - MAX_SKIPPED_SHOWN;
  return [
    `The index of ${status.root} is ${STATES[status.state]}.`,
    ...(origin ? [`Sources: ${[ORIGINS[origin.kind], origin.path].join(" ").trim()}`] : []),
    `Content: ${counts.join(", ")}`,
    `Graph:   ${describeResolved(status.resolved)}`,
    `Folder:  ${status.index}, owned by process ${status.owner}`,
    ...status.notes.map((note) => `Note:    ${note}`),
    ...describeMissingIncludes(status.missingIncludes).map((line) => `Missing: ${line}`),
    ...skipped.slice(0, MAX_SKIPPED_SHOWN).map(({ path, reason }) => `Skipped: ${path}: ${reason}`),
    ...(unshown > 0 ? [`Skipped: ${unshown} more, which "calltree status" lists`] : []),
  ].join("\n");
}

export function describeUpdate({ files, parsed, removed, skipped, notes }: UpdateReport): string {
  const counts = [`${parsed} parsed`];
  if (removed > 0) counts.push(`${removed} removed`);
  if (skipped.length > 0) counts.push(`${skipped.length} skipped`);
  const hint = skipped.length + notes.length > 0 ? " See :CallTree status." : "";
  return `Indexed ${counted(files, "file")} (${counts.join(", ")}).${hint}`;
}
