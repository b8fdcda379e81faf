/** Turns a tree into rows of text that fit a window, with the places in one column. */
import { countedMore } from "../../formats/style";
import type { Place } from "../../project/api";
import type { ShownRow, Span } from "../protocol";
import {
  type Glyphs,
  type LabelStyle,
  nameOf,
  overloadedNames,
  type Piece,
  placeOf,
  remarksOf,
  widthOf,
} from "./label";
import { isUnloaded, pageKey, type TreeNode, walk } from "./nodes";
import type { Tree } from "./tree";

const GAP = 2;
/** A place that is cut shorter than this says nothing. */
const MIN_PLACE_WIDTH = 12;
/** The layout suits this share of the rows. A rare long name pushes only its own place aside. */
const FITTING_SHARE = 0.95;
/** The column moves this far, and folders give way, to have the longest names in line too. */
const SLACK = 12;

export interface Layout extends LabelStyle {
  width: number;
  /** Where the places start. With no room for a column, they end at the window's edge. */
  column?: number;
}

export function chooseLayout(tree: Tree, width: number, glyphs: Glyphs): Layout {
  const nodes = [...walk(tree.roots)];
  const overloaded = overloadedNames(nodes.map(({ row }) => row));
  const places = nodes.map((node) => placeOf(node, Infinity, glyphs));
  const columnFor = (pieces: Piece[][]): number =>
    width - quantile(pieces.map(widthOf), FITTING_SHARE);
  const withFolders = columnFor(places);
  const withoutFolders = columnFor(places.map((pieces) => pieces.slice(-1)));

  for (const brief of [false, true]) {
    const style = { glyphs, brief, overloaded };
    const labels = nodes.map((node) => labelWidth(node, tree, style) + GAP);
    const [usual, widest] = [quantile(labels, FITTING_SHARE), quantile(labels, 1)];
    if (usual > withoutFolders) continue;
    const wanted =
      widest <= usual + SLACK ? widest : Math.max(usual, Math.min(withFolders, usual + SLACK));
    return { ...style, width, column: Math.min(wanted, withoutFolders) };
  }
  return { glyphs, brief: true, overloaded, width };
}

export function layOut(tree: Tree, layout: Layout): ShownRow[] {
  const { glyphs } = layout;
  const rows: ShownRow[] = [];
  /** The nodes above the current one, each with the guide lines that its children start with. */
  const path: { node: TreeNode; stems: string }[] = [];
  const leaveTo = (depth: number): void => {
    while (path.length > depth) {
      const { node, stems } = path.pop()!;
      if (node.remaining > 0) rows.push(pageRow(node, stems, glyphs));
    }
  };

  for (const node of walk(tree.roots)) {
    leaveTo(node.depth);
    const { parent } = node;
    const above = path.at(-1)?.stems ?? "";
    const isLast = parent?.children.at(-1) === node && parent.remaining === 0;
    const guides = parent ? above + (isLast ? glyphs.lastBranch : glyphs.branch) : "";
    rows.push(symbolRow(node, guides, tree, layout));
    path.push({ node, stems: parent ? above + (isLast ? "  " : glyphs.stem) : "" });
  }
  leaveTo(0);
  return rows.length > 0 ? rows : [emptyRow(tree)];
}

function symbolRow(node: TreeNode, guides: string, tree: Tree, layout: Layout): ShownRow {
  const { glyphs } = layout;
  const { row, depth } = node;
  const startsFold = node.children.length > 0;
  const unloaded = isUnloaded(node);
  const plain = depth === 0 ? glyphs.loneRoot : glyphs.leaf;
  const marker = startsFold ? glyphs.open : unloaded ? glyphs.closed : plain;
  // The word "guess" may lie past the window's edge, so the guide line says it too.
  const stem: Piece[] =
    row.edge === "guess"
      ? [
          [guides.slice(0, -1), "Guide"],
          ["?", "Guess"],
        ]
      : [[guides, "Guide"]];
  const leadOf = (glyph: string): Piece[] => [
    ...stem,
    [`${glyph} `, glyph === plain ? "Guide" : "Marker"],
  ];

  const name = nameOf(node, layout);
  const label = [...leadOf(marker), ...name, ...remarksOf(node, tree, layout)];
  const pieces = [...label, ...alignedPlace(node, widthOf(label), layout)];

  const { text, spans } = join(pieces);
  const labelStart = Buffer.byteLength(join(leadOf(marker)).text);
  const locate = ({ file, line, column }: Place): Place => {
    return { file: tree.project.absolute(file), line, column };
  };
  return {
    key: node.key,
    text,
    spans,
    depth,
    fold: startsFold ? `>${depth + 1}` : `${depth}`,
    folded: startsFold
      ? join(pieces.toSpliced(0, stem.length + 1, ...leadOf(glyphs.closed))).text
      : undefined,
    unloaded: unloaded || undefined,
    name: row.name,
    label: [labelStart, labelStart + Buffer.byteLength(join(name).text)],
    definition:
      row.file === null
        ? undefined
        : locate({ file: row.file, line: row.line ?? 1, column: row.column ?? 1 }),
    sites: row.sites.map(locate),
    site: node.site,
  };
}

/** A row's place, after the spaces that bring it into line. */
function alignedPlace(
  node: TreeNode,
  labelEnd: number,
  { width, column, glyphs }: Layout,
): Piece[] {
  const whole = placeOf(node, Infinity, glyphs);
  if (whole.length === 0) return [];
  const startingAt = (start: number, place: Piece[]): Piece[] => [
    [" ".repeat(start - labelEnd)],
    ...place,
  ];

  const start = Math.max(column ?? 0, labelEnd + GAP);
  const room = width - start;
  const withoutFolders = widthOf(whole.slice(-1));
  // The window's edge must not cut a line number, which would leave a wrong one to read.
  if (room < Math.min(withoutFolders, MIN_PLACE_WIDTH)) {
    return startingAt(Math.max(start, width), whole);
  }
  if (column !== undefined) return startingAt(start, placeOf(node, room, glyphs));
  const place =
    widthOf(whole) <= room ? whole : placeOf(node, Math.min(room, withoutFolders), glyphs);
  return startingAt(width - widthOf(place), place);
}

function pageRow(parent: TreeNode, stems: string, glyphs: Glyphs): ShownRow {
  const depth = parent.depth + 1;
  const pieces: Piece[] = [
    [stems + glyphs.lastBranch, "Guide"],
    [`${glyphs.closed} `, "Marker"],
    [countedMore(parent.remaining), "Count"],
  ];
  return { key: pageKey(parent), ...join(pieces), depth, fold: `${depth}`, unloaded: true };
}

function emptyRow({ view, incomplete }: Tree): ShownRow {
  const lasting = view.goal ? "No chain of calls leads there." : "It is no longer in the index.";
  const note = incomplete ? "Nothing yet: the index is incomplete." : lasting;
  return { key: "empty", ...join([[note, "Note"]]), depth: 0, fold: "0" };
}

function labelWidth(node: TreeNode, tree: Tree, style: LabelStyle): number {
  const lead = (node.depth + 1) * style.glyphs.stem.length;
  return lead + widthOf(nameOf(node, style)) + widthOf(remarksOf(node, tree, style));
}

function join(pieces: Piece[]): { text: string; spans: Span[] } {
  let text = "";
  let offset = 0;
  const spans: Span[] = [];
  for (const [raw, highlight] of pieces) {
    // A file's name may hold a line break, which a buffer's line cannot.
    const piece = raw.replace(/\p{Cc}/gu, "?");
    const end = offset + Buffer.byteLength(piece);
    if (highlight && end > offset) spans.push([offset, end, highlight]);
    text += piece;
    offset = end;
  }
  return { text, spans };
}

function quantile(numbers: number[], share: number): number {
  return numbers.toSorted((a, b) => a - b)[Math.ceil(numbers.length * share) - 1] ?? 0;
}
