import { memo } from "../../base/memo";
import { homeOf, isHashed, type NodeKey, writeKey } from "../../store/graph/node-key";
import { fileRow, Relation, type Row } from "../../store/graph/relations";
import { seal } from "../../store/values";
import { VarintWriter } from "../../store/varint";
import type { Site } from "../answers";
import type { NodeFacts } from "../symbols/node-facts";
import type { RowCollector } from "./row-collector";
import {
  type Call,
  callerFlags,
  type DataUse,
  ENDING_SHIFT,
  EntryBit,
  type PackedShard,
  SEPARATOR,
  SiteBit,
  STORED_ACCESSES,
  STORED_ENDINGS,
  STORED_KINDS,
  usualId,
} from "./shard-format";

export interface Entry {
  /** Only for a node that is at home in the file. Another file's may move without our knowing. */
  facts?: NodeFacts;
  /** For a key that is a hash. */
  id?: string;
  calls: Call[];
}

const [directory, entries, uses, list] = [0, 1, 2, 3].map(() => new VarintWriter());

/** Gathers one file's shard, and derives its rows from it. */
export class ShardWriter {
  readonly entries = new Map<NodeKey, Entry>();
  private readonly uses = new Map<NodeKey, DataUse[]>();
  private readonly strings = new Map<string, number>();

  constructor(
    private readonly file: number,
    private readonly rows: RowCollector,
  ) {}

  /** Its user must have an entry. */
  addUse(used: NodeKey, use: DataUse): void {
    const known = this.uses.get(used);
    if (known) known.push(use);
    else this.uses.set(used, [use]);
  }

  finish(): Buffer {
    const { file, rows } = this;
    const keys = [...this.entries.keys()].sort((a, b) => a - b);
    for (const key of keys) {
      const entry = this.entries.get(key)!;
      const start = entries.length;
      this.writeCalls(key, entry.calls, this.writeDescription(entry));
      writeKey(directory, key, file);
      directory.write(entries.length - start);
      if (isHashed(key) || (homeOf(key) !== file && entry.calls.length > 0)) {
        rows.add(Relation.Guests, key, fileRow(file));
      }
    }
    const numbers = new Map(keys.map((key, index) => [key, index + 1]));
    for (const [used, all] of this.uses) {
      this.writeUses(all, numbers);
      writeKey(uses, used, file);
      uses.writeBytes(list.take());
      rows.add(Relation.Users, used, fileRow(file));
    }
    const strings = [...this.strings.keys()].join(SEPARATOR);
    const packed: PackedShard = [strings, directory.take(), entries.take(), uses.take()];
    // Not a part of Node's pool, all of which would be copied to another thread.
    return seal(packed, Buffer.allocUnsafeSlow);
  }

  /** Returns the line that the places of its calls count from. */
  private writeDescription({ facts, id }: Entry): number {
    if (!facts) {
      entries.write(id === undefined ? 0 : EntryBit.HasId);
      if (id !== undefined) entries.write(this.numberOf(id));
      return 0;
    }
    const { info, ending, dependsOnCaller } = facts;
    const { name, qualified } = info;
    const isStatic = info.id.startsWith("static ");
    const endsWithName = qualified.endsWith(name);
    const strings: [EntryBit, string | undefined | false][] = [
      [EntryBit.HasScope, endsWithName && qualified.slice(0, qualified.length - name.length)],
      [EntryBit.HasQualified, !endsWithName && qualified],
      [EntryBit.HasSignature, info.signature],
      [EntryBit.HasMacro, info.macro],
      [EntryBit.HasId, info.id !== usualId(info, isStatic) && info.id],
    ];
    entries.write(
      strings.reduce((flags, [bit, text]) => (text ? flags | bit : flags), EntryBit.Described) |
        STORED_KINDS.indexOf(info.kind) |
        (isStatic ? EntryBit.Static : 0) |
        (info.inactive ? EntryBit.Inactive : 0) |
        (dependsOnCaller ? EntryBit.DependsOnCaller : 0) |
        (STORED_ENDINGS.indexOf(ending) << ENDING_SHIFT),
    );
    entries.write(info.line!);
    entries.write(info.column!);
    entries.writeText(name);
    for (const [, text] of strings) if (text) entries.write(this.numberOf(text));
    return info.line!;
  }

  private writeCalls(caller: NodeKey, calls: Call[], firstLine: number): void {
    const { file, rows } = this;
    let line = firstLine;
    const posted = new Map<NodeKey, Row[]>();
    for (const call of distinctByPlace(
      calls,
      (a, b) => a.to === b.to && callerFlags(a) === callerFlags(b),
    )) {
      const { to, site } = call;
      const flags = callerFlags(call);
      writeKey(entries, to, file);
      entries.write(flags | flagsOf(site));
      this.writePlace(entries, site, line);
      line = site.line;
      const known = memo(posted, to, () => []);
      const earlier = known.find((row) => (row.flags & ~SiteBit.Sole) === flags);
      if (earlier) {
        earlier.flags = flags;
        continue;
      }
      const sole = flagsOf(site) === 0 ? SiteBit.Sole : 0;
      const row = { file, other: caller, by: 0, flags: flags | sole, line, column: site.column };
      known.push(row);
      rows.add(Relation.Callers, to, row);
    }
  }

  /** Most uses are plain reads, and the user's number says so in its last bit. */
  private writeUses(all: DataUse[], numbers: Map<NodeKey, number>): void {
    let [number, line] = [0, 0];
    const areAlike = (a: DataUse, b: DataUse): boolean =>
      a.user === b.user && a.access === b.access && a.isGuess === b.isGuess;
    for (const { user, access, isGuess, site } of distinctByPlace(all, areAlike)) {
      const own = user === undefined ? 0 : numbers.get(user)!;
      const flags = STORED_ACCESSES.indexOf(access) | (isGuess ? SiteBit.Guess : 0) | flagsOf(site);
      list.writeSigned((own - number) * 2 + Number(flags !== 0));
      if (flags !== 0) list.write(flags);
      this.writePlace(list, site, line);
      [number, line] = [own, site.line];
    }
  }

  private writePlace(writer: VarintWriter, { line, column, macro }: Site, lastLine: number): void {
    writer.writeSigned(line - lastLine);
    writer.write(column);
    if (macro) writer.write(this.numberOf(macro));
  }

  private numberOf(text: string): number {
    return memo(this.strings, text, () => this.strings.size);
  }
}

function flagsOf({ macro, inactive, implicit }: Site): number {
  return (
    (macro ? SiteBit.HasMacro : 0) |
    (inactive ? SiteBit.Inactive : 0) |
    (implicit ? SiteBit.Implicit : 0)
  );
}

/** An expansion may do the same thing many times at one place. Only so many before it are compared. */
const MAX_COMPARED = 64;

/** In the order of their places. */
function distinctByPlace<T extends { site: Site }>(
  all: T[],
  areAlike: (a: T, b: T) => boolean,
): T[] {
  if (all.length < 2) return all;
  const kept: T[] = [];
  for (const each of all.sort(
    ({ site: a }, { site: b }) => a.line - b.line || a.column - b.column,
  )) {
    const { site } = each;
    let isRepeat = false;
    for (
      let at = kept.length - 1;
      at >= Math.max(0, kept.length - MAX_COMPARED) && !isRepeat;
      at--
    ) {
      const other = kept[at].site;
      if (other.line !== site.line || other.column !== site.column) break;
      isRepeat = flagsOf(other) === flagsOf(site) && areAlike(kept[at], each);
    }
    if (!isRepeat) kept.push(each);
  }
  return kept;
}
