/**
 * The details of a record's declarations, one after another. A header may have thousands of macros,
 * of which a use needs one, so each is read by itself: a length, then a type's text or msgpack.
 */
import type { Detail } from "../syntax/facts";
import { pack, unpack } from "./values";
import { VarintReader, VarintWriter } from "./varint";

type PackedDetail = [
  Detail["type"],
  Detail["parameters"],
  Detail["qualifier"],
  Detail["templateParameters"],
  Detail["bases"],
  Detail["specialization"],
];

export class DetailWriter {
  private readonly writer = new VarintWriter();
  private types = new Map<string, number>();

  /** Returns where it stands. */
  add(detail: Detail): number {
    const { type, parameters, qualifier, templateParameters, bases, specialization } = detail;
    const { writer } = this;
    const position = writer.length;
    // Most details are only a type, and a file has few.
    if (type && !(parameters ?? qualifier ?? templateParameters ?? bases ?? specialization)) {
      const known = this.types.get(type);
      if (known !== undefined) return known;
      this.types.set(type, position);
      writer.write(0);
      writer.writeText(type);
    } else {
      const all: PackedDetail = [
        type,
        parameters,
        qualifier,
        templateParameters,
        bases,
        specialization,
      ];
      writer.write(1);
      writer.writeBytes(pack(all));
    }
    return position;
  }

  /** Good until the next `add`, which starts anew. */
  take(): Buffer {
    this.types = new Map();
    return this.writer.take();
  }
}

export function readDetail(details: Buffer, position: number): Detail {
  const reader = new VarintReader(details, position);
  const isPacked = reader.read() === 1;
  const end = reader.read() + reader.at;
  if (!isPacked) return { type: details.toString("utf8", reader.at, end) };
  const [type, parameters, qualifier, templateParameters, bases, specialization] =
    unpack<PackedDetail>(details.subarray(reader.at, end));
  return { type, parameters, qualifier, templateParameters, bases, specialization };
}
