import { DeclarationKind, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import { isSigned, methodTitle } from "./method-names";
import { signatureText } from "./signature";

/** What every class can have done to its objects. */
export type Special = "default" | "copy" | "move" | "assign" | "move-assign" | "destroy";

/**
 * One function, type, variable, macro or namespace. Definitions in different files are different
 * entities; the versions that `#if` makes in one file are one.
 */
export class Entity {
  /** Its definitions, all in one file; if it has none, its prototypes. None for a namespace. */
  readonly declarations: Declared[] = [];
  /** Those in other places, and its specialisations. `SymbolTable.declarationsOf` has them for sure. */
  readonly prototypes: Declared[] = [];
  /** Only the files that include its file can name it. */
  internal = false;
  /** For a member function that the compiler writes. It has no declarations. */
  unwritten: Special | undefined = undefined;

  constructor(
    readonly kind: DeclarationKind,
    readonly name: string,
    /** A namespace, class, enum or function. Undefined for the global namespace alone. */
    readonly scope: Entity | undefined,
  ) {}

  get first(): Declared {
    return this.declarations[0];
  }

  /** The entity whose declarations give its place. A member that the compiler writes stands at its class. */
  get placed(): Entity {
    return this.unwritten ? this.scope! : this;
  }

  /** It is named in the project and declared nowhere in it, as `printf` is. */
  get isExternal(): boolean {
    return this.declarations.length === 0;
  }

  get isDefined(): boolean {
    return this.declarations[0]?.defines ?? false;
  }

  get isType(): boolean {
    const { kind } = this;
    return (
      kind === DeclarationKind.Class ||
      kind === DeclarationKind.Enum ||
      kind === DeclarationKind.Typedef
    );
  }

  get isMember(): boolean {
    return this.scope?.kind === DeclarationKind.Class;
  }

  /** Of Objective-C. */
  get isMethod(): boolean {
    if (this.kind !== DeclarationKind.Function) return false;
    return this.isExternal ? isSigned(this.scope!.name) : this.first.has(Trait.Method);
  }

  get isConstructor(): boolean {
    return (
      this.kind === DeclarationKind.Function && this.isMember && this.scope!.name === this.name
    );
  }

  get qualified(): string {
    if (this.isMethod) return methodTitle(this.scope!.name, this.name);
    const name =
      this.kind === DeclarationKind.Class && !this.isExternal
        ? this.name + (this.first.detail.specialization ?? "")
        : this.name;
    return this.scope?.scope ? `${this.scope.qualified}::${name}` : name;
  }

  /** The parameter types of a C++ function. */
  get signature(): string | undefined {
    if (this.unwritten) return unwrittenSignature(this.unwritten, this.scope!.name);
    if (
      this.kind !== DeclarationKind.Function ||
      this.isExternal ||
      this.first.has(Trait.MacroHeaded | Trait.Method)
    ) {
      return undefined;
    }
    return this.first.file.isCpp || this.isMember ? signatureText(this.first) : undefined;
  }

  has(trait: Trait): boolean {
    return (
      this.declarations.some((declared) => declared.has(trait)) ||
      this.prototypes.some((declared) => declared.has(trait))
    );
  }
}

function unwrittenSignature(special: Special, owner: string): string {
  if (special === "default" || special === "destroy") return "()";
  return special.startsWith("move") ? `(${owner}&&)` : `(const ${owner}&)`;
}
