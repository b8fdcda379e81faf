/** The call graph. Callers and callees are two readings of the same stored calls, and so they agree. */
import {
  isSlot,
  isUnwritten,
  type NodeKey,
  Part,
  partOf,
  withPart,
} from "../../store/graph/node-key";
import type { Row } from "../../store/graph/relations";
import type { EdgeKind, Site } from "../answers";
import { SiteBit, STORED_EDGES } from "../resolving/shard-format";
import { type Bounds, sourcesOf, type Spread, spreadOf } from "./pointer-flow";
import type { EdgeReader } from "./readers";

/** Some places in one file that join the node asked about to `other`. */
export interface Edge {
  other: NodeKey;
  kind: EdgeKind;
  /** Of the first of them. */
  file: number;
  line: number;
  column: number;
  sites: () => Site[];
  through: NodeKey | undefined;
  /** For a caller through a pointer: how the callee's address has got there. */
  spread: Spread | undefined;
}

export interface Followed extends Pick<Bounds, "isSpent"> {
  /** Without this, a call through a member, global or parameter ends at its slot. */
  pointers: boolean;
  implied: boolean;
  /** Those of the node, the nearest first. Its parameters hold only what they pass. */
  callers?: NodeKey[];
}

/** A local that is no parameter is filled in its own function, and what fills it takes its row. */
export function deservesRow(slot: NodeKey): boolean {
  return partOf(slot) < Part.FirstLocal;
}

/** In both directions, those by name come first: the others cost more to find. */
export function* calleesOf(reader: EdgeReader, node: NodeKey, followed: Followed): Generator<Edge> {
  const { pointers, callers, isSpent } = followed;
  if (isSlot(node)) {
    for (const { from, guess, copy } of sourcesOf(reader, node, {}, callers)) {
      const sites = (): Site[] => reader.sitesOfCopy(copy);
      yield edgeAt(copy, copy.file, from, guess ? "guess" : "pointer", sites, node);
    }
    return;
  }
  const isEnd = pointers ? undefined : deservesRow;
  const indirect: Edge[] = [];
  for (const { file, calls } of reader.calls(node)) {
    for (const { to, kind, isUnnamed, site } of calls) {
      if (isUnnamed && !followed.implied) continue;
      const edge = edgeAt(site, file, to, kind, () => [site]);
      if (isSlot(to) && !isEnd?.(to)) indirect.push(edge);
      else yield edge;
    }
  }
  for (const call of indirect) {
    const { file, other: slot, kind, sites } = call;
    for (const { from, guess } of sourcesOf(
      reader,
      slot,
      { isEnd, isSpent },
      callers,
      kind === "guess",
    )) {
      yield edgeAt(
        call,
        file,
        from,
        guess ? "guess" : kind,
        sites,
        isSlot(from) ? undefined : slot,
      );
    }
  }
}

export function* callersOf(reader: EdgeReader, node: NodeKey, followed: Followed): Generator<Edge> {
  const own =
    partOf(node) === Part.Storage ? withPart(node, Part.Slot) : isSlot(node) ? node : undefined;
  if (own === undefined) {
    for (const row of reader.callers(node)) {
      const isLeftOut = row.flags & SiteBit.Unnamed && !followed.implied;
      if (!isLeftOut && isWritten(reader, row.other, new Set())) {
        yield callerEdge(reader, node, row);
      }
    }
  }
  if (!followed.pointers || partOf(node) === Part.Macro) return;
  const { isSpent } = followed;
  if (own !== undefined) yield* callsThrough(reader, own, false, own);
  const isEnd = own === undefined ? undefined : deservesRow;
  const spread = spreadOf(reader, own ?? node, { isEnd, isSpent });
  for (const [slot, { guess }] of spread) {
    if (!isEnd?.(slot)) {
      yield* callsThrough(reader, slot, guess, own ?? slot, isEnd ? undefined : spread);
    }
  }
}

function* callsThrough(
  reader: EdgeReader,
  slot: NodeKey,
  isGuess: boolean,
  through: NodeKey,
  spread?: Spread,
): Generator<Edge> {
  for (const row of reader.callers(slot)) {
    const edge = callerEdge(reader, slot, row);
    if (isGuess) edge.kind = "guess";
    edge.through = through;
    edge.spread = spread;
    yield edge;
  }
}

/** The compiler writes a special member only if something calls it. */
function isWritten(reader: EdgeReader, node: NodeKey, seen: Set<NodeKey>): boolean {
  if (!isUnwritten(node)) return true;
  if (seen.size === seen.add(node).size) return false;
  return reader.callers(node).some(({ other }) => isWritten(reader, other, seen));
}

function callerEdge(reader: EdgeReader, callee: NodeKey, row: Row): Edge {
  const { file, other, flags } = row;
  const sites = (): Site[] => reader.sitesOfCall(callee, row);
  return edgeAt(row, file, other, STORED_EDGES[flags & SiteBit.Low], sites);
}

function edgeAt(
  { line, column }: Pick<Site, "line" | "column">,
  file: number,
  other: NodeKey,
  kind: EdgeKind,
  sites: () => Site[],
  through?: NodeKey,
): Edge {
  return { other, kind, file, line, column, sites, through, spread: undefined };
}
