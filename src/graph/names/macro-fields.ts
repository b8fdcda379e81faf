import { Access, Role } from "../../syntax/facts";
import { type Declared, viewpointOf } from "../files/declared";
import { usesBetween } from "../files/use";
import type { Graph } from "../graph";
import type { Entity } from "./entity";
import type { Type } from "./type";

/** The fields that macros give a struct, as in `struct timer { HANDLE_FIELDS };`, with their types. */
export function macroFieldsOf(graph: Graph, struct: Entity): Map<string, Type> {
  const fields = new Map<string, Type>();
  const pending = new Set<Declared>(struct.declarations);
  for (const declared of pending) {
    const { file, codeStart, end } = declared;
    for (const use of usesBetween(file, codeStart, end)) {
      if (use.access === Access.Plain && use.role !== Role.Type) {
        const macros = graph.scopes.inBestSight(
          graph.symbols.macros(use.name),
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
        const variable = graph.files.analysis(declared)?.localAt(use.offset);
        if (variable?.parameter === -1) {
          fields.set(use.name, graph.types.resolve(variable.type, viewpointOf(struct.first)));
        }
      }
    }
  }
  return fields;
}
