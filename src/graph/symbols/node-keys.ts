/** Between the resolver's entities and slots, and the numbers that stand for them in the stored graph. */
import { createHash } from "node:crypto";
import { memo } from "../../base/memo";
import {
  hashedKey,
  homeOf,
  isHashed,
  isLocal,
  isUnwritten,
  type NodeKey,
  nodeKey,
  Part,
  partOf,
  SERIAL_LIMIT,
  serialOf,
  withPart,
} from "../../store/graph/node-key";
import { rowWith, serialAt, type Serials } from "../../store/graph/serials";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { type Local, Slot } from "../edges/slots";
import type { Node } from "../edges/targets";
import { SPECIALS } from "../implied/special-members";
import type { Entity } from "../names/entity";
import { idOf, type SymbolNeeds } from "./describe";

export function keyOfId(id: string, part: Part): NodeKey {
  return hashedKey(createHash("sha1").update(id).digest(), part);
}

/** Stands for each field of this name, where the struct that is meant is not known. */
export function keyOfAnyField(name: string): NodeKey {
  return keyOfId(`any field ${name}`, Part.Storage);
}

export class NodeKeys {
  private readonly known = new WeakMap<Node, NodeKey>();

  constructor(
    private readonly parts: SymbolNeeds,
    private readonly serials: ReadonlyMap<number, Serials>,
  ) {}

  keyOf(node: Node): NodeKey {
    if (node instanceof Slot) {
      return memo(this.known, node, () => this.keyOfSlot(node) ?? keyOfId(idOf(node), Part.Slot));
    }
    if (node.unwritten) {
      return withPart(
        this.keyOf(node.scope!),
        Part.FirstUnwritten + SPECIALS.indexOf(node.unwritten),
      );
    }
    const { first } = node;
    const serial = first && serialAt(this.serials.get(first.file.number), first.index);
    return first && serial < SERIAL_LIMIT
      ? nodeKey(first.file.number, serial, partOfEntity(node))
      : memo(this.known, node, () => keyOfId(idOf(node), partOfEntity(node)));
  }

  /** Undefined for a key that is a hash, or whose declaration is gone. */
  nodeOf(key: NodeKey): Node | undefined {
    const { files, slots, specials, symbols } = this.parts;
    const file = isHashed(key) ? undefined : files.get(homeOf(key));
    if (!file) return undefined;
    const row = rowWith(this.serials.get(file.number), serialOf(key), file.record.declarationCount);
    if (row < 0) return undefined;
    const declared = file.declared(row);
    const entity =
      symbols.entitiesOf(declared).find(({ first }) => first === declared) ?? symbols.own(declared);
    const part = partOf(key);
    if (part === Part.Slot) return slots.ofEntity(entity);
    if (part === Part.Result) return slots.resultOf(entity);
    if (isUnwritten(key)) return specials.of(entity, SPECIALS[part - Part.FirstUnwritten])[0];
    if (!isLocal(key)) return entity;
    const local = [...slots.localsOf(entity).values()].find((each) => partOfLocal(each) === part);
    return local && slots.get(entity, local.name);
  }

  /** Undefined for one that no declaration has a part for. */
  private keyOfSlot(slot: Slot): NodeKey | undefined {
    const { slots } = this.parts;
    const { kind, owner, name } = slot;
    const entity = kind === "field" ? slots.entityOf(slot) : owner;
    if (!entity || entity.isExternal) return undefined;
    if (kind === "result") return withPart(this.keyOf(owner), Part.Result);
    if (kind !== "local") {
      return slots.ofEntity(entity) === slot ? withPart(this.keyOf(entity), Part.Slot) : undefined;
    }
    const position = slots.positionOf(slot);
    const local =
      position === undefined
        ? slots.localsOf(owner).get(name)
        : { isParameter: true, number: position };
    const part = local && partOfLocal(local);
    return part && withPart(this.keyOf(owner), part);
  }
}

/** Undefined for one of more than there are parts for. */
function partOfLocal({
  isParameter,
  number,
}: Pick<Local, "isParameter" | "number">): Part | undefined {
  const [first, end] = isParameter
    ? [Part.FirstParameter, Part.FirstLocal]
    : [Part.FirstLocal, Part.Limit];
  return first + number < end ? first + number : undefined;
}

function partOfEntity({ kind }: Entity): Part {
  if (kind === Kind.Macro) return Part.Macro;
  return kind === Kind.Variable || kind === Kind.Field ? Part.Storage : Part.Whole;
}
