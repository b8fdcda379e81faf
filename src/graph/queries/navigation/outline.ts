/** What one file declares, each inside what is around it. */
import { DeclarationKind as Kind, Trait } from "../../../syntax/facts";
import type { Declared } from "../../files/declared";
import type { Graph } from "../../graph";
import { signatureText } from "../../names/signature";
import type { OutlineEntry } from "../../navigation";
import { titleOf } from "../../symbols/made-symbols";
import { SYMBOL_KINDS } from "../../symbols/describe";

export function outline(graph: Graph, path: string): OutlineEntry[] {
  const file = graph.files.find(path);
  const listed = (file?.all() ?? [])
    .filter(isListed)
    .sort((a, b) => a.start - b.start || a.index - b.index);
  const indexes = new Map<Declared | undefined, number>();
  return listed.map((declared, index) => {
    const { file, name, kind, detail, nameOffset, start, end } = declared;
    const parent = indexes.get(declared.parent) ?? -1;
    indexes.set(declared, index);
    const title = file.splicedMacroAt(nameOffset) ? titleOf(declared) : undefined;
    return {
      name: title || (detail.qualifier ? `${detail.qualifier}::${name}` : name) || "(unnamed)",
      kind: SYMBOL_KINDS[kind],
      detail: detailOf(declared),
      isMember: graph.symbols.scopeOf(declared).kind === Kind.Class,
      parent,
      at: file.place(nameOffset),
      start: file.place(start),
      end: file.place(end),
    };
  });
}

function isListed(declared: Declared): boolean {
  const { kind } = declared;
  return kind !== Kind.UsingName && kind !== Kind.UsingNamespace && !declared.has(Trait.Spliced);
}

function detailOf(declared: Declared): string | undefined {
  const { kind, detail } = declared;
  if (kind === Kind.Function) return detail.parameters && signatureText(declared);
  return kind === Kind.Macro ? undefined : detail.type;
}
