/** The pieces of text that make up a row: guide lines, name, remarks and place. */
import { ENDINGS } from "../../graph/answers";
import { nounOf, suggestsUsers } from "../../graph/directions";
import type { TreeRow } from "../../project/api";
import type { Highlight } from "../protocol";
import { isUnloaded, type TreeNode } from "./nodes";
import type { Tree } from "./tree";

export type Piece = [text: string, highlight?: Highlight];

/** `open` and `closed` have the same length in bytes, so one row's spans fit both. */
export const UNICODE = {
  stem: "│ ",
  branch: "├─",
  lastBranch: "└─",
  open: "▾",
  closed: "▸",
  leaf: "─",
  loneRoot: "•",
  times: "×",
  cut: "…",
};
export type Glyphs = typeof UNICODE;

export const ASCII: Glyphs = {
  stem: "| ",
  branch: "|-",
  lastBranch: "`-",
  open: "v",
  closed: ">",
  leaf: "-",
  loneRoot: "*",
  times: "x",
  cut: "...",
};

export interface LabelStyle {
  glyphs: Glyphs;
  /** The window is narrow: leave out namespaces and what a pointer call goes through. */
  brief: boolean;
  /** The qualified names that only a signature tells apart. */
  overloaded: Set<string>;
}

export function widthOf(pieces: Piece[]): number {
  return pieces.reduce((width, [text]) => width + text.length, 0);
}

export function nameOf({ row, depth }: TreeNode, { brief, overloaded }: LabelStyle): Piece[] {
  const { qualified, name, signature } = row;
  const scope = qualified.endsWith(name) ? qualified.slice(0, -name.length) : "";
  const pieces: Piece[] = [
    [brief ? innermost(scope) : scope, "Scope"],
    [qualified.slice(scope.length), depth === 0 ? "Root" : "Name"],
  ];
  if (signature && overloaded.has(qualified)) pieces.push([signature, "Scope"]);
  return pieces;
}

/** What stands beside the name. */
export function remarksOf(node: TreeNode, tree: Tree, { glyphs, brief }: LabelStyle): Piece[] {
  const { row, site } = node;
  const remarks: Piece[] = node.depth === 0 ? rootRemarks(node, tree) : [];
  const calls = row.sites.length;
  if (calls > 1) remarks.push([site > 0 ? `${site + 1}/${calls}` : glyphs.times + calls, "Count"]);
  if (row.access) remarks.push([row.sites[site]?.access ?? row.access, "Edge"]);
  if (row.edge && row.edge !== "direct") {
    remarks.push([row.edge, row.edge === "guess" ? "Guess" : "Edge"]);
  }
  if (row.through && row.kind !== "slot" && node.parent?.row.kind !== "slot" && !brief) {
    remarks.push([`via ${row.through}`, "Note"]);
  }
  if (row.sites[site]?.implicit) remarks.push(["implicit", "Edge"]);
  if (row.ending && node.depth > 0) remarks.push([ENDINGS[row.ending], "Note"]);
  if (row.inactive ?? row.sites[site]?.inactive) remarks.push(["inactive", "Guess"]);
  if (row.recursive) remarks.push(["recursive", "Note"]);
  else if (row.repeated) remarks.push(["repeated", "Note"]);
  return remarks.flatMap((remark): Piece[] => [[" "], remark]);
}

/** The call's place, or a root's definition. To fit, it loses folders, then its name's start. */
export function placeOf({ row, site }: TreeNode, room: number, { cut }: Glyphs): Piece[] {
  const { file, line } = row.sites[site] ?? row;
  if (file === null || (row.kind === "file" && row.sites.length === 0)) return [];
  const folders = file.split("/");
  const end = `${folders.pop()}:${line}`;
  const starts = folders.map((_, at) => [cut, ...folders.slice(at + 1), ""].join("/"));
  const whole = file.slice(0, file.lastIndexOf("/") + 1);
  const start = [whole, ...starts, ""].find((text) => text.length + end.length <= room);
  return [
    [start ?? cut, "Folder"],
    [start === undefined ? end.slice(cut.length - room) : end, "Place"],
  ];
}

export function overloadedNames(rows: TreeRow[]): Set<string> {
  const signatures = new Map<string, string | undefined>();
  const overloaded = new Set<string>();
  for (const { qualified, signature } of rows) {
    if (signatures.has(qualified) && signatures.get(qualified) !== signature) {
      overloaded.add(qualified);
    }
    signatures.set(qualified, signature);
  }
  return overloaded;
}

/** A status line may be replaced or hidden, so the root says what kind of tree this is. */
function rootRemarks(node: TreeNode, { view, incomplete, truncated }: Tree): Piece[] {
  const isBare = node.children.length === 0 && !isUnloaded(node) && !incomplete;
  const hint = suggestsUsers(view.direction, node.row) ? "; try :CallTree users" : "";
  const noun = nounOf(view.direction);
  const { ending } = node.row;
  const nothing = ending && !hint ? ENDINGS[ending] : `no ${noun}${hint}`;
  const kind = view.goal ? "path" : isBare ? nothing : noun;
  const caveat = truncated ? ", more not shown" : "";
  const remarks: Piece[] = [[`(${kind}${caveat})`, "Note"]];
  if (incomplete) remarks.push(["incomplete", "Guess"]);
  return remarks;
}

/** `leveldb::DBImpl::` gives `DBImpl::`. A file keeps its folders, which tell it from others. */
function innermost(scope: string): string {
  return /[^:]+::$/.exec(scope)?.[0] ?? scope;
}
