import { DeclarationKind, type Detail, Trait } from "../../syntax/facts";
import type { IndexedFile } from "./indexed-file";

/** One declaration in one file. There is one such object for it, so they compare by identity. */
export class Declared {
  readonly kind: DeclarationKind;
  readonly traits: number;
  readonly name: string;
  readonly nameOffset: number;
  readonly start: number;
  readonly codeStart: number;
  readonly end: number;
  /** Room for what `names/` and `macros/` make of it. A table of every declaration would be slower. */
  scope: unknown = undefined;
  entity: unknown = undefined;
  macro: unknown = undefined;
  signatureKey: string | undefined = undefined;
  private readonly parentIndex: number;
  private knownDetail?: Detail;

  constructor(
    readonly file: IndexedFile,
    readonly index: number,
    name?: string,
  ) {
    const row = file.record.declaration(index);
    this.kind = row.kind;
    this.traits = row.traits;
    this.name = name ?? file.record.names.textOf(row.name);
    this.nameOffset = row.nameOffset;
    this.start = row.start;
    this.codeStart = row.codeStart;
    this.end = row.end;
    this.parentIndex = row.parent;
  }

  get parent(): Declared | undefined {
    return this.parentIndex < 0 ? undefined : this.file.declared(this.parentIndex);
  }

  get detail(): Detail {
    return (this.knownDetail ??= this.file.record.detail(this.index));
  }

  has(trait: Trait): boolean {
    return (this.traits & trait) !== 0;
  }

  /** Whether it has a body or a value. A type with no tag is no `Definition`, yet it is whole. */
  get defines(): boolean {
    return (
      this.has(Trait.Definition) ||
      this.kind === DeclarationKind.Class ||
      this.kind === DeclarationKind.Enum
    );
  }

  /** Whether what follows its name is code: parameters and a body, a value, or a macro's text. */
  get hasCode(): boolean {
    const { kind } = this;
    const isScope =
      kind === DeclarationKind.Class ||
      kind === DeclarationKind.Enum ||
      kind === DeclarationKind.Namespace;
    return !isScope && !this.has(Trait.Spliced) && this.end > this.codeStart;
  }

  /** It and those around it, innermost first. */
  *outwards(): Generator<Declared> {
    yield this;
    if (this.parent) yield* this.parent.outwards();
  }
}

/** A place in the code, from which names are looked up. */
export interface Viewpoint {
  file: IndexedFile;
  offset: number;
  /** The innermost declaration around it. */
  inside: Declared | undefined;
}

/** For the names in a declaration's own type, parameters or bases. */
export function viewpointOf(declared: Declared): Viewpoint {
  return { file: declared.file, offset: declared.nameOffset, inside: declared };
}
