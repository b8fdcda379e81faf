import { memo } from "../../base/memo";
import { compareText } from "../../base/sorted";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { EdgeKind, Hit } from "../answers";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import type { Graph } from "../graph";
import { methodTitle } from "../names/method-names";
import { withoutSpaces } from "./qualified-name";

/** A hit before it has its line, scope and text. */
export interface Mark {
  offset: number;
  /** If not the function or macro around it. */
  scope?: string;
  edge?: EdgeKind;
}

/** Gathers hits a file at a time, while that file's record is at hand. */
export class HitList {
  private readonly byPath = new Map<string, Hit[]>();

  constructor(
    private readonly graph: Graph,
    private readonly marksInactive: boolean,
  ) {}

  /** A line gives one hit for each scope. */
  add(file: IndexedFile, marks: Mark[]): void {
    if (marks.length === 0) return;
    const hits = memo(this.byPath, file.path, () => []);
    const added: Hit[] = [];
    const seen = new Map(hits.map((hit) => [`${hit.line} ${hit.scope}`, hit]));
    for (const { offset, scope: given, edge } of marks.sort((a, b) => a.offset - b.offset)) {
      const { line, column } = file.place(offset);
      const scope = given === undefined ? this.scopeAt(file, offset) : withoutSpaces(given);
      const isInactive =
        this.marksInactive && this.graph.conditions.isInactiveAsBuilt(file, offset);
      const earlier = seen.get(`${line} ${scope}`);
      // Another build of the file has the line.
      if (earlier?.inactive && !isInactive) delete earlier.inactive;
      if (earlier) continue;
      const hit: Hit = { file: file.path, line, column, scope, text: "" };
      if (edge && edge !== "direct") hit.edge = edge;
      if (isInactive) hit.inactive = true;
      seen.set(`${line} ${scope}`, hit);
      added.push(hit);
      hits.push(hit);
    }
    const texts = this.graph.texts.lines(
      file,
      added.map(({ line }) => line),
    );
    added.forEach((hit, index) => (hit.text = texts[index]));
    if (hits.length > added.length) hits.sort((a, b) => a.line - b.line || a.column - b.column);
  }

  sorted(): Hit[] {
    const hits = [...this.byPath.keys()]
      .sort(compareText)
      .flatMap((path) => this.byPath.get(path)!);
    return [...hits.filter((hit) => !hit.inactive), ...hits.filter((hit) => hit.inactive)];
  }

  private scopeAt(file: IndexedFile, offset: number): string | null {
    const container = file
      .containersAt(offset)
      .findLast(({ kind, defines }) => defines && (kind === Kind.Function || kind === Kind.Macro));
    return container ? withoutSpaces(qualifiedName(this.graph, container)) : null;
  }
}

export function qualifiedName({ symbols }: Graph, declared: Declared): string {
  if (declared.has(Trait.Method)) return methodTitle(symbols.scopeOf(declared).name, declared.name);
  if (!declared.file.isCpp) return declared.name;
  const scope = symbols.scopeOf(declared);
  return scope.scope && scope.kind !== Kind.Function
    ? `${scope.qualified}::${declared.name}`
    : declared.name;
}
