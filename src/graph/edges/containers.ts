import { DeclarationKind as Kind } from "../../syntax/facts";
import type { Faults } from "../files/faults";
import type { Use } from "../files/use";
import type { Entity } from "../names/entity";
import type { SymbolTable } from "../names/symbol-table";

interface Needs {
  faults: Faults;
  symbols: SymbolTable;
}

export class Containers {
  constructor(private readonly parts: Needs) {}

  /** The functions, macros or variables that make a use. */
  of({ file, offset, made }: Use): Entity[] {
    if (made?.caller) return [made.caller as Entity];
    const containers = file
      .containersAt(offset)
      .filter(({ kind }) => kind !== Kind.Class && kind !== Kind.Enum);
    return this.parts.faults.contain(file, offset, [], () => [
      ...new Set(containers.flatMap((declared) => this.parts.symbols.entitiesOf(declared))),
    ]);
  }
}
