/** Each place where the very symbol at a place is spelled. `find` has one hit for a whole line. */
import type { Pacer } from "../../../base/pacer";
import { compareText } from "../../../base/sorted";
import { Mention } from "../../../store/mentions";
import { Access, isDeclaringRole, Role } from "../../../syntax/facts";
import type { IndexedFile } from "../../files/indexed-file";
import { spelledAs, type Use } from "../../files/use";
import type { Graph } from "../../graph";
import type { NameOccurrence, OccurrenceRequest } from "../../navigation";
import { entitiesAt } from "../at-place";
import { subjectOf } from "../find-subject";
import { pointedAt } from "./pointed";

export async function occurrences(
  graph: Graph,
  request: OccurrenceRequest,
  pacer: Pacer,
): Promise<NameOccurrence[]> {
  const { use: pointed } = pointedAt(graph, request) ?? {};
  if (!pointed) return [];
  const { name } = pointed;
  const subject = subjectOf(graph, { kind: "symbol", pattern: name, at: request }, pacer);
  const isMeant = (use: Use): boolean => {
    if (subject.isLocal) return subject.isLocal(use);
    if (!subject.isWanted) return use.access !== Access.Local;
    return graph.faults.contain(use.file, use.offset, false, () =>
      entitiesAt(graph, use).entities.some(subject.isWanted!),
    );
  };

  const found: NameOccurrence[] = [];
  const places = request.inFile ? [[pointed.file]] : subject.places(Mention.Any);
  for await (const [file] of places as AsyncIterable<[IndexedFile]>) {
    // A macro may copy an argument many times, and what it pastes stands nowhere.
    const byOffset = new Map<number, Use>();
    for (const use of spelledAs(file, name)) {
      if (pacer.due) await pacer.pause();
      const { layout } = file.places;
      const real = layout ? layout.spelledAt(use.offset) : use.offset;
      const isNews = real !== undefined && (!byOffset.has(real) || isDeclaringRole(use.role));
      if (isNews && isMeant(use)) byOffset.set(real, use);
    }
    for (const { offset, role } of byOffset.values()) {
      found.push({ ...file.place(offset), role: roleOf(role) });
    }
  }
  return found.sort(
    (a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column,
  );
}

function roleOf(role: Role): NameOccurrence["role"] {
  if (isDeclaringRole(role)) return "declaration";
  return role === Role.Assignment ? "write" : "read";
}
