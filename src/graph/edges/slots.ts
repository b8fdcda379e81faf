import { memo } from "../../base/memo";
import { Access, DeclarationKind as Kind, isDefiningRole } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Viewpoint } from "../files/declared";
import type { Use } from "../files/use";
import type { Meaning } from "../meanings/meaning";
import type { Meanings } from "../meanings/meanings";
import type { Entity } from "../names/entity";
import type { SymbolTable } from "../names/symbol-table";
import { type Type, UNKNOWN_TYPE } from "../names/type";

interface Needs {
  bodies: Bodies;
  meanings: Meanings;
  symbols: SymbolTable;
}

/** A place that can hold a function's address. There is one such object for it. */
export class Slot {
  constructor(
    readonly kind: "field" | "variable" | "local",
    /** The field's class, the variable itself, or the local's function or macro. */
    readonly owner: Entity,
    readonly name: string,
  ) {}

  get qualified(): string {
    return this.kind === "variable"
      ? this.owner.qualified
      : `${this.owner.qualified}::${this.name}`;
  }
}

export interface SlotReference {
  slot: Slot;
  guess: boolean;
}

/** Finds the slots that names stand for. */
export class Slots {
  private readonly byOwner = new Map<Entity, Map<string, Slot>>();
  private readonly parameters = new Map<Entity, { slot: Slot; position: number }[]>();

  constructor(private readonly parts: Needs) {}

  get(owner: Entity, name: string): Slot {
    const kind =
      owner.kind === Kind.Class
        ? "field"
        : owner.kind === Kind.Variable && owner.name === name
          ? "variable"
          : "local";
    return memo(
      memo(this.byOwner, owner, () => new Map<string, Slot>()),
      name,
      () => new Slot(kind, owner, name),
    );
  }

  ofEntity(entity: Entity): Slot | undefined {
    if (entity.kind === Kind.Field || (entity.kind === Kind.Variable && entity.isMember)) {
      return this.get(entity.scope!, entity.name);
    }
    return entity.kind === Kind.Variable ? this.get(entity, entity.name) : undefined;
  }

  /** The slots that a name stands for. */
  ofUse(use: Use, meaning?: Meaning): SlotReference[] {
    if (use.access === Access.Local) return this.ofLocal(use.name, use.file.viewpoint(use.offset));
    const { entities, sure, receiver } = meaning ?? this.parts.meanings.ofUse(use);
    const isCppClass = receiver?.entity ? receiver.entity.first?.file.isCpp : use.file.isCpp;
    if (entities.length === 0 && receiver && !isCppClass) {
      return this.undeclared(receiver, use.name);
    }
    return entities.flatMap((entity) => {
      const slot = this.ofEntity(entity);
      return slot ? { slot, guess: !sure.includes(entity) } : [];
    });
  }

  /** The named parameters of a function or macro. */
  parametersOf(entity: Entity): { slot: Slot; position: number }[] {
    return memo(this.parameters, entity, () =>
      entity.declarations.flatMap((declared) => {
        const { bodies } = this.parts;
        const isLocal = ({ access, role }: Use): boolean =>
          access === Access.Local && isDefiningRole(role);
        return (declared.defines ? bodies.usesIn(declared, isLocal) : []).flatMap((use) => {
          const position = bodies.localAt(use)?.parameter ?? -1;
          return position < 0 ? [] : { slot: this.get(entity, use.name), position };
        });
      }),
    );
  }

  ofLocal(name: string, { file, offset }: Viewpoint): SlotReference[] {
    return file
      .containersAt(offset)
      .flatMap((container) =>
        container.defines
          ? { slot: this.get(this.parts.symbols.own(container), name), guess: false }
          : [],
      );
  }

  /** A member that a macro declares, or one of a struct that is outside the index or is not known. */
  undeclared({ kind, entity, name: typeName }: Type, name: string): SlotReference[] {
    if (kind !== "class" && kind !== "external" && kind !== "unknown") return [];
    const owner =
      entity ??
      this.parts.symbols.externalClass(kind === "external" ? typeName : UNKNOWN_TYPE.name);
    return [{ slot: this.get(owner, name), guess: owner.name === UNKNOWN_TYPE.name }];
  }
}
