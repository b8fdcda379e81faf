/** A tree as text for people: guide lines, a name, its labels, and the places in one column. */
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

type Span = [role: Role | null, text: string];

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
  const overloaded = ambiguousKeys(
    rows,
    (row) => row.qualified,
    (row) => row.signature,
  );
  // One call may lead to several definitions, as when each branch of an `#if` has one.
  const lookalikes = ambiguousKeys(rows, lookOf, (row) => row.id);
  const labels = rows.map((row) => labelOf(row, overloaded, style));
  const widths = rows.map((row, at) => indentWidth(row.depth, style) + widthOf(labels[at]));
  const column = widths.reduce(
    (widest, width) => (width > MAX_LABEL_WIDTH ? widest : Math.max(widest, width)),
    isFirst && isLast ? 0 : MAX_LABEL_WIDTH,
  );
  const paint = (spans: Span[]): string =>
    spans.map(([role, text]) => (role ? style.paint(role, text) : text)).join("");

  const hasLaterSibling = laterSiblings(rows);
  const stems: boolean[] = [];
  for (const [at, row] of rows.entries()) {
    if (at === 0 && !isFirst) continue;
    stems[row.depth] = hasLaterSibling[at] || (row.depth === 1 && !isLast);
    const guides = style.paint("faint", guidesOf(row.depth, stems, style));
    const details = paint(detailsOf(row, lookalikes.has(lookOf(row)), style));
    const gap = details && " ".repeat(Math.max(0, column - widths[at]) + 2);
    yield `${guides}${paint(labels[at])}${gap}${details}\n`;
  }
}

function labelOf(row: TextRow, overloaded: Set<string>, { glyphs }: Style): Span[] {
  const spans: Span[] = [[row.depth === 0 ? "name" : null, printable(row.qualified)]];
  if (row.signature && (row.depth === 0 || overloaded.has(row.qualified))) {
    spans.push(["faint", printable(row.signature)]);
  }
  if (row.access) spans.push(["edge", ` [${row.access}]`]);
  if (row.edge && row.edge !== "direct") {
    spans.push([row.edge === "guess" ? "doubt" : "edge", ` [${row.edge}]`]);
  }
  if (isImplicit(row)) spans.push(["edge", " [implicit]"]);
  if (isInactive(row)) spans.push(["doubt", " [inactive]"]);
  if (row.recursive) spans.push(["faint", " (recursive)"]);
  else if (row.repeated) spans.push(["faint", " (repeated)"]);
  else if (row.ending) spans.push(["faint", ` (${ENDINGS[row.ending]})`]);
  else if (row.more) spans.push(["faint", ` ${glyphs.more}`]);
  return spans;
}

/** The root shows where it is defined; any other row, where the first of its calls is. */
function detailsOf(row: TextRow, hasLookalike: boolean, { glyphs }: Style): Span[] {
  const { file, line } = row.sites.find((site) => !site.inactive) ?? row.sites[0] ?? row;
  const spans: Span[] = [];
  if (row.depth === 0 && row.kind === "file") return spans;
  if (file !== null) spans.push(["place", printable(`${file}:${line}`)]);
  else spans.push(["faint", "not defined in the index"]);
  if (row.sites.length > 1) spans.push(["faint", ` ${glyphs.times}${row.sites.length}`]);
  if (hasLookalike && row.file !== null) {
    spans.push(["faint", printable(`  defined at ${row.file}:${row.line}`)]);
  }
  if (row.through && row.kind !== "slot") spans.push(["faint", `  via ${printable(row.through)}`]);
  if (row.remaining) {
    spans.push(["faint", `  ${countedMore(row.remaining)} not shown`]);
  }
  if (row.remark) spans.push(["faint", `  ${printable(row.remark)}`]);
  return spans;
}

function isInactive(row: TreeRow): boolean {
  return row.inactive ?? (row.sites.length > 0 && row.sites.every((site) => site.inactive));
}

function widthOf(spans: Span[]): number {
  return spans.reduce((width, [, text]) => width + text.length, 0);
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
  const blank = " ".repeat(glyphs.stem.length);
  const above = stems
    .slice(levelsLeftOut(depth) + 1, depth)
    .map((on) => (on ? glyphs.stem : blank));
  return bandMark(depth) + above.join("") + (stems[depth] ? glyphs.branch : glyphs.lastBranch);
}
