/** A tree as text for people: guide lines, a name, its labels, and the places in one column. */
import { groupBy } from "../base/group-by";
import { ENDINGS, isImplicit, type TreeRow } from "../graph/answers";
import { countedMore, printable, type Role, type Style } from "./style";

export interface TextRow extends TreeRow {
  /** Shown after the place. */
  remark?: string;
}

/** Indentation starts again after this many levels, or a deep tree's text would be quadratic. */
const LEVELS_PER_BAND = 40;
/** A longer label pushes its own place aside, and not those of all the rows. */
const MAX_LABEL_WIDTH = 72;

interface Label {
  text: string;
  width: number;
}

/** The rows are the root and some of its children's branches. */
export interface Part {
  isFirst: boolean;
  isLast: boolean;
}

const WHOLE: Part = { isFirst: true, isLast: true };

/** Yields a line at a time. */
export function* treeText(
  rows: TextRow[],
  style: Style,
  { isFirst, isLast } = WHOLE,
): Generator<string> {
  const namesakes = rowsSharingAName(rows);
  const overloaded = ambiguousKeys(
    namesakes,
    (row) => row.qualified,
    (row) => row.signature,
  );
  // One call may lead to several definitions, as when each branch of an `#if` has one.
  const lookalikes = ambiguousKeys(namesakes, lookOf, (row) => row.id);
  const labels = rows.map((row) => labelOf(row, overloaded, style));
  const column = labels.reduce(
    (widest, { width }) => (width > MAX_LABEL_WIDTH ? widest : Math.max(widest, width)),
    isFirst && isLast ? 0 : MAX_LABEL_WIDTH,
  );

  const hasLaterSibling = laterSiblings(rows);
  const stems: boolean[] = [];
  for (let at = isFirst ? 0 : 1; at < rows.length; at++) {
    const [row, { text, width }] = [rows[at], labels[at]];
    stems[row.depth] = hasLaterSibling[at] || (row.depth === 1 && !isLast);
    const guides = style.paint("faint", guidesOf(row.depth, stems, style));
    const details = detailsOf(row, lookalikes.size > 0 && lookalikes.has(lookOf(row)), style);
    const gap = details && " ".repeat(Math.max(0, column - width) + 2);
    yield `${guides}${text}${gap}${details}\n`;
  }
}

/** Its width counts the indentation, and no colour codes. */
function labelOf(row: TextRow, overloaded: Set<string>, style: Style): Label {
  const label = { text: "", width: indentWidth(row.depth, style) };
  const add = (role: Role | null, text: string): void => {
    label.text += role ? style.paint(role, text) : text;
    label.width += text.length;
  };
  add(row.depth === 0 ? "name" : null, printable(row.qualified));
  if (row.signature && (row.depth === 0 || overloaded.has(row.qualified))) {
    add("faint", printable(row.signature));
  }
  if (row.access) add("edge", ` [${row.access}]`);
  if (row.edge && row.edge !== "direct") {
    add(row.edge === "guess" ? "doubt" : "edge", ` [${row.edge}]`);
  }
  if (isImplicit(row)) add("edge", " [implicit]");
  if (isInactive(row)) add("doubt", " [inactive]");
  if (row.recursive) add("faint", " (recursive)");
  else if (row.repeated) add("faint", " (repeated)");
  else if (row.ending) add("faint", ` (${ENDINGS[row.ending]})`);
  else if (row.more) add("faint", ` ${style.glyphs.more}`);
  return label;
}

/** The root shows where it is defined; any other row, where the first of its calls is. */
function detailsOf(row: TextRow, hasLookalike: boolean, { glyphs, paint }: Style): string {
  const { file, line } = row.sites.find((site) => !site.inactive) ?? row.sites[0] ?? row;
  if (row.depth === 0 && row.kind === "file") return "";
  let text =
    file === null
      ? paint("faint", "not defined in the index")
      : paint("place", `${printable(file)}:${line}`);
  if (row.sites.length > 1) text += paint("faint", ` ${glyphs.times}${row.sites.length}`);
  if (hasLookalike && row.file !== null) {
    text += paint("faint", printable(`  defined at ${row.file}:${row.line}`));
  }
  if (row.through && row.kind !== "slot") text += paint("faint", `  via ${printable(row.through)}`);
  if (row.remaining) text += paint("faint", `  ${countedMore(row.remaining)} not shown`);
  if (row.remark) text += paint("faint", `  ${printable(row.remark)}`);
  return text;
}

function isInactive(row: TreeRow): boolean {
  return row.inactive ?? (row.sites.length > 0 && row.sites.every((site) => site.inactive));
}

function rowsSharingAName(rows: TreeRow[]): TreeRow[] {
  return [...groupBy(rows, (row) => row.qualified).values()]
    .filter(({ length }) => length > 1)
    .flat();
}

function lookOf({ qualified, signature, sites: [site] }: TreeRow): string {
  return `${qualified}${signature} ${site?.file}:${site?.line}`;
}

/** The keys that rows with different values share. */
function ambiguousKeys(
  rows: TreeRow[],
  keyOf: (row: TreeRow) => string,
  valueOf: (row: TreeRow) => string | undefined,
): Set<string> {
  const values = new Map<string, string>();
  const ambiguous = new Set<string>();
  for (const row of rows) {
    const [key, value] = [keyOf(row), valueOf(row)];
    if (value === undefined) continue;
    if ((values.get(key) ?? value) !== value) ambiguous.add(key);
    values.set(key, value);
  }
  return ambiguous;
}

function laterSiblings(rows: TreeRow[]): boolean[] {
  const result = new Array<boolean>(rows.length).fill(false);
  const lastAtDepth: number[] = [];
  for (const [at, { depth }] of rows.entries()) {
    if (depth < lastAtDepth.length) result[lastAtDepth[depth]] = true;
    lastAtDepth.length = depth;
    lastAtDepth.push(at);
  }
  return result;
}

/** How many levels of a row's indentation are left out. */
function levelsLeftOut(depth: number): number {
  return Math.max(0, Math.floor((depth - 1) / LEVELS_PER_BAND) * LEVELS_PER_BAND);
}

function bandMark(depth: number): string {
  return levelsLeftOut(depth) > 0 ? `+${levelsLeftOut(depth)} ` : "";
}

function indentWidth(depth: number, { glyphs }: Style): number {
  return bandMark(depth).length + (depth - levelsLeftOut(depth)) * glyphs.stem.length;
}

function guidesOf(depth: number, stems: boolean[], { glyphs }: Style): string {
  if (depth === 0) return "";
  let guides = bandMark(depth);
  for (let level = levelsLeftOut(depth) + 1; level < depth; level++) {
    guides += stems[level] ? glyphs.stem : " ".repeat(glyphs.stem.length);
  }
  return guides + (stems[depth] ? glyphs.branch : glyphs.lastBranch);
}
