import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { lastAtOrBefore } from "../../base/sorted";
import { type NodeKey, readKey } from "../../store/graph/node-key";
import { VarintReader } from "../../store/varint";
import type { Site, SymbolInfo } from "../answers";
import {
  type Call,
  type DataUse,
  ENDING_SHIFT,
  EntryBit,
  type PackedShard,
  SEPARATOR,
  SiteBit,
  STORED_ACCESSES,
  STORED_EDGES,
  STORED_ENDINGS,
  STORED_KINDS,
  usualId,
} from "../resolving/shard-format";
import type { NodeFacts } from "../symbols/node-facts";

const STRING_BITS = [
  EntryBit.HasScope,
  EntryBit.HasQualified,
  EntryBit.HasSignature,
  EntryBit.HasMacro,
  EntryBit.HasId,
];

/** An entry of this many bytes is unpacked once. To scan it for each callee would be quadratic. */
const LONG_ENTRY = 4096;

/** Reads one file's shard. Only its directory is unpacked beforehand. */
export class Shard {
  /** The nodes that have an entry, in ascending order. */
  readonly keys: NodeKey[] = [];
  private readonly starts = [0];
  private readonly entries: Buffer;
  private readonly uses: Buffer;
  private strings: string | string[];
  private longEntries?: Map<NodeKey, Map<NodeKey, Call[]>>;

  constructor(
    private readonly file: number,
    readonly path: string,
    [strings, directory, entries, uses]: PackedShard,
  ) {
    [this.strings, this.entries, this.uses] = [strings, entries, uses];
    const reader = new VarintReader(directory);
    for (let end = 0; !reader.done;) {
      this.keys.push(readKey(reader, file));
      this.starts.push((end += reader.read()));
    }
  }

  /** Roughly the bytes that it holds. */
  get size(): number {
    return 500 + this.entries.length + this.uses.length + 20 * this.keys.length;
  }

  /** Undefined unless it describes the node. */
  factsOf(key: NodeKey): NodeFacts | undefined {
    const reader = this.entryOf(key);
    const flags = reader?.read() ?? 0;
    if (!reader || !(flags & EntryBit.Described)) return undefined;
    const [line, column, length] = [reader.read(), reader.read(), reader.read()];
    const name = this.entries.toString("utf8", reader.at, (reader.at += length));
    let qualified = flags & EntryBit.HasScope ? this.readString(reader) + name : name;
    if (flags & EntryBit.HasQualified) qualified = this.readString(reader);
    const signature = flags & EntryBit.HasSignature ? this.readString(reader) : undefined;
    const kind = STORED_KINDS[flags & EntryBit.Kind];
    const info: SymbolInfo = { id: "", name, qualified, kind, file: this.path, line, column };
    if (flags & EntryBit.Inactive) info.inactive = true;
    if (flags & EntryBit.HasMacro) info.macro = this.readString(reader);
    if (signature) info.signature = signature;
    info.id =
      flags & EntryBit.HasId
        ? this.readString(reader)
        : usualId(info, (flags & EntryBit.Static) !== 0);
    return {
      info,
      ending: STORED_ENDINGS[flags >> ENDING_SHIFT],
      dependsOnCaller: (flags & EntryBit.DependsOnCaller) !== 0,
    };
  }

  /** Quicker than `factsOf`. A node with no entry makes no calls. */
  dependsOnCaller(key: NodeKey): boolean | undefined {
    const flags = this.entryOf(key)?.read() ?? 0;
    return flags & EntryBit.Described ? (flags & EntryBit.DependsOnCaller) !== 0 : undefined;
  }

  /** Of a key that is a hash. */
  idOf(key: NodeKey): string | undefined {
    const reader = this.entryOf(key);
    return reader?.read() === EntryBit.HasId ? this.readString(reader) : undefined;
  }

  /** The calls from one node to another, in the order of their places. */
  callsBetween(caller: NodeKey, callee: NodeKey): Call[] {
    if ((this.entryOf(caller)?.left ?? 0) < LONG_ENTRY) return this.callsOf(caller, callee);
    const byCallee = memo((this.longEntries ??= new Map()), caller, () =>
      groupBy(this.callsOf(caller), ({ to }) => to),
    );
    return byCallee.get(callee) ?? [];
  }

  /** In the order of their places. With `callee`, only those of it. */
  callsOf(caller: NodeKey, callee?: NodeKey): Call[] {
    const reader = this.entryOf(caller);
    const calls: Call[] = [];
    for (let line = reader ? skipDescription(reader) : 0; reader && !reader.done;) {
      const to = readKey(reader, this.file);
      const flags = reader.read();
      line += reader.readSigned();
      if (callee !== undefined && to !== callee) {
        reader.skip(flags & SiteBit.HasMacro ? 2 : 1);
        continue;
      }
      const [kind, isUnnamed] = [
        STORED_EDGES[flags & SiteBit.Low],
        (flags & SiteBit.Unnamed) !== 0,
      ];
      calls.push({ to, kind, isUnnamed, site: this.readSite(reader, line, flags) });
    }
    return calls;
  }

  /** In the order of their places. */
  usesOf(used: NodeKey): DataUse[] {
    for (const [key, reader] of this.useLists()) if (key === used) return this.readUses(reader);
    return [];
  }

  /** All that the file uses, each with its uses. */
  *allUses(): Generator<[NodeKey, DataUse[]]> {
    for (const [key, reader] of this.useLists()) yield [key, this.readUses(reader)];
  }

  private *useLists(): Generator<[NodeKey, VarintReader]> {
    for (const reader = new VarintReader(this.uses); !reader.done;) {
      const key = readKey(reader, this.file);
      const end = reader.read() + reader.at;
      yield [key, new VarintReader(this.uses, reader.at, end)];
      reader.at = end;
    }
  }

  private readUses(reader: VarintReader): DataUse[] {
    const found: DataUse[] = [];
    for (let [number, line] = [0, 0]; !reader.done;) {
      const code = reader.readSigned();
      const flags = code & 1 ? reader.read() : 0;
      number += code >> 1;
      line += reader.readSigned();
      found.push({
        user: number === 0 ? undefined : this.keys[number - 1],
        access: STORED_ACCESSES[flags & (SiteBit.Guess - 1)],
        isGuess: (flags & SiteBit.Guess) !== 0,
        site: this.readSite(reader, line, flags),
      });
    }
    return found;
  }

  private entryOf(key: NodeKey): VarintReader | undefined {
    const { keys, starts } = this;
    const at = lastAtOrBefore(keys, keys.length, key);
    return at >= 0 && keys[at] === key
      ? new VarintReader(this.entries, starts[at], starts[at + 1])
      : undefined;
  }

  private readSite(reader: VarintReader, line: number, flags: number): Site {
    const site: Site = { file: this.path, line, column: reader.read() };
    if (flags & SiteBit.Inactive) site.inactive = true;
    if (flags & SiteBit.HasMacro) site.macro = this.readString(reader);
    if (flags & SiteBit.Implicit) site.implicit = true;
    return site;
  }

  private readString(reader: VarintReader): string {
    if (typeof this.strings === "string") this.strings = this.strings.split(SEPARATOR);
    return this.strings[reader.read()];
  }
}

/** Returns the line that the places of the entry's calls count from. */
function skipDescription(reader: VarintReader): number {
  const flags = reader.read();
  let line = 0;
  if (flags & EntryBit.Described) {
    line = reader.read();
    reader.skip(1);
    const length = reader.read();
    reader.at += length;
  }
  for (const bit of STRING_BITS) if (flags & bit) reader.skip(1);
  return line;
}
