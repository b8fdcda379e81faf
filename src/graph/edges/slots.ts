import { memo } from "../../base/memo";
import { Access, DeclarationKind as Kind, isDefiningRole } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import { type Declared, type Viewpoint, viewpointOf } from "../files/declared";
import { TrackedCache } from "../files/reads";
import { isValue, type Use } from "../files/use";
import type { Meaning } from "../meanings/meaning";
import type { Meanings } from "../meanings/meanings";
import type { Entity } from "../names/entity";
import { isString, mayBeAnyTypedef } from "../names/library";
import type { Members } from "../names/members";
import { withoutDefault } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { classType, type Type, UNKNOWN_TYPE } from "../names/type";
import type { TypeResolver } from "../names/type-resolver";

interface Needs {
  bodies: Bodies;
  meanings: Meanings;
  members: Members;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** A place that can hold a function's address. There is one such object for it. */
export class Slot {
  constructor(
    readonly kind: "field" | "variable" | "local" | "result",
    /** The field's class, the variable itself, or the function or macro of a local or a result. */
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

/** A parameter or another local of a function or macro. All that share a name are one. */
export interface Local {
  name: string;
  /** Where it is first named. */
  use: Use;
  isParameter: boolean;
  /** A parameter's position, or its place among the other locals. */
  number: number;
}

const RESULT = "return";
/** Leads the name of a parameter that is known only by its position. */
const POSITION = "#";
/** Wide enough for an address on some machine. */
const WIDE_INTEGER = /long|^unsigned int$/;
const NEVER_CALLABLE = /^(?:(?:const|unsigned|void|char|int|long|bool|size_t) ?)+[*&[\]]*$/;

/** Finds the slots that names stand for. */
export class Slots {
  private readonly byOwner = new Map<Entity, Map<string, Slot>>();
  private readonly locals = TrackedCache.weak<Entity, Map<string, Local>>();
  private readonly returning = TrackedCache.weak<Entity, boolean>();
  private readonly passing = TrackedCache.weak<Slot, boolean>();
  private readonly taking = TrackedCache.weak<Entity, boolean>();

  constructor(private readonly parts: Needs) {}

  get(owner: Entity, name: string): Slot {
    const kind =
      name === RESULT
        ? "result"
        : owner.kind === Kind.Class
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

  /** What a function returns, if that is an address that can be called. */
  resultOf(entity: Entity): Slot | undefined {
    const holds = (): boolean => this.holdsCallable(entity.first);
    return entity.kind === Kind.Function && entity.first && this.returning.of(entity, holds)
      ? this.get(entity, RESULT)
      : undefined;
  }

  /** The slots that a value is read from. Of members and globals, only those of a callable type. */
  readBy(use: Use): SlotReference[] {
    if (use.access === Access.Local) return isValue(use) ? this.ofUse(use) : [];
    const { entities, sure } = this.parts.meanings.ofUse(use);
    return entities.flatMap((entity) => {
      const slot = !isValue(use) ? this.resultOf(entity) : this.ofEntity(entity);
      return slot && this.passesOn(slot) ? { slot, guess: !sure.includes(entity) } : [];
    });
  }

  /** Whether an address in it is followed further. One in a `void *` member would get everywhere. */
  passesOn(slot: Slot): boolean {
    if (slot.kind === "local" || slot.kind === "result") return true;
    return this.passing.of(slot, () => {
      const first = this.entityOf(slot)?.first;
      if (!first) return false;
      const type = this.parts.types.ofDeclared(first);
      return this.holdsCallable(first) || (type.pointers === 0 && mayBeAnyTypedef(type));
    });
  }

  /** Whether a parameter of this type is worth following. Most are pointers to structs, or small numbers. */
  mayHoldAddress(type: Type = UNKNOWN_TYPE): boolean {
    const { kind, name, pointers } = type;
    if (kind === "builtin") return name === "void" || WIDE_INTEGER.test(name);
    if (kind === "class") {
      const isWrapper = (): boolean =>
        this.parts.members.find(type, "operator()", "any").entities.length > 0;
      return pointers === 0 && type.entity!.first?.file.isCpp === true && isWrapper();
    }
    if (kind !== "external") return kind !== "enum";
    const { arguments: inner } = type;
    return inner.length > 0
      ? inner.some((each) => each.kind !== "builtin" && this.mayHoldAddress(each))
      : !isString(type);
  }

  /** An address may be kept in an integer, or in a pointer to a struct of C, but cannot be called there. */
  holdsData(slot: Slot): boolean {
    const isStored = slot.kind === "field" || slot.kind === "variable";
    const { declarations = [] } = (isStored && this.entityOf(slot)) || {};
    const isData = (declared: Declared): boolean => {
      const { kind } = this.parts.types.ofDeclared(declared);
      if (kind === "class") return !declared.file.isCpp && !declared.file.isObjc;
      // A pointer may be a function's whose parameters an unknown macro has hidden.
      return kind === "builtin" && !declared.detail.type?.includes("*");
    };
    return declarations.length > 0 && declarations.every(isData);
  }

  /** The field or variable that it is. */
  entityOf({ kind, owner, name }: Slot): Entity | undefined {
    return kind === "field"
      ? this.parts.members.find(classType(owner), name, "any").entities[0]
      : owner;
  }

  /** Whether a function has a parameter that can be called, so that its calls hang on its caller. */
  takesCallable(entity: Entity): boolean {
    return this.taking.of(entity, () => {
      const { first } = entity;
      if (
        entity.kind !== Kind.Function ||
        !entity.isDefined ||
        first.file.language === "assembly"
      ) {
        return false;
      }
      const parameters = this.parts.bodies.parameterTypesOf(first) ?? [];
      const isOpen = (text: string): boolean =>
        this.parts.types.isTemplateParameter(
          text.replace(/^const |[&=]+$/g, ""),
          viewpointOf(first),
        );
      return parameters.some(
        (each) => isOpen(each) || this.holdsCallable(first, withoutDefault(each)),
      );
    });
  }

  holdsCallable(declared: Declared, text = declared.detail.type ?? "?"): boolean {
    // Most types are seen to be something else without being looked up.
    if (NEVER_CALLABLE.test(text)) return false;
    const holds = ({ kind, arguments: inner }: Type): boolean =>
      kind === "function" || (kind === "external" && inner.some(holds));
    return holds(this.parts.types.resolve(text, viewpointOf(declared)));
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

  /** For a caller, which need not read the function to learn the parameter's name. */
  parameterAt(entity: Entity, position: number): Slot {
    return this.get(entity, POSITION + position);
  }

  /** Undefined for a slot that is no parameter. */
  positionOf({ kind, owner, name }: Slot): number | undefined {
    if (kind !== "local") return undefined;
    if (name.startsWith(POSITION)) return Number(name.slice(1));
    const local = this.localsOf(owner).get(name);
    return local?.isParameter ? local.number : undefined;
  }

  /** By name. */
  localsOf(entity: Entity): Map<string, Local> {
    const { bodies } = this.parts;
    return this.locals.of(entity, () => {
      const locals = new Map<string, Local>();
      for (const declared of entity.declarations.filter(({ defines }) => defines)) {
        for (const use of bodies.usesIn(declared, ({ access }) => access === Access.Local)) {
          const { name, role } = use;
          const local = memo(locals, name, () => ({ name, use, isParameter: false, number: 0 }));
          const position = isDefiningRole(role) ? (bodies.localAt(use)?.parameter ?? -1) : -1;
          if (position >= 0) Object.assign(local, { isParameter: true, number: position });
        }
      }
      let count = 0;
      for (const local of locals.values()) if (!local.isParameter) local.number = count++;
      return locals;
    });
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
