import { Access, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import { type Declared, viewpointOf } from "../files/declared";
import { spelledBetween } from "../files/use";
import type { Entity } from "./entity";
import type { Scopes } from "./scopes";
import type { SymbolTable } from "./symbol-table";
import type { Type } from "./type";
import type { TypeResolver } from "./type-resolver";

export interface MacroFieldNeeds {
  bodies: Bodies;
  scopes: Scopes;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** The fields that macros give a struct, as in `struct timer { HANDLE_FIELDS };`, with their types. */
export function macroFieldsOf(parts: MacroFieldNeeds, struct: Entity): Map<string, Type> {
  const fields = new Map<string, Type>();
  const pending = new Set<Declared>(struct.declarations);
  for (const declared of pending) {
    const { file, codeStart, end } = declared;
    for (const use of spelledBetween(file, codeStart, end)) {
      if (use.access === Access.Plain && use.role !== Role.Type) {
        const macros = parts.scopes.inBestSight(
          parts.symbols.macros(use.name),
          viewpointOf(struct.first),
        );
        for (const macro of macros.entities) {
          macro.declarations.forEach((each) => pending.add(each));
        }
      } else if (
        use.access === Access.Local &&
        use.role === Role.Definition &&
        !fields.has(use.name)
      ) {
        // Read by itself, a macro's text declares them as if they were locals.
        const variable = parts.bodies.localAt(use);
        if (variable?.parameter === -1) {
          fields.set(use.name, parts.types.resolve(variable.type, viewpointOf(struct.first)));
        }
      }
    }
  }
  return fields;
}
