/** What `annotate` says of a file's text beside its symbols: locals, `#if` branches and expansions. */
import { groupBy } from "../../../base/group-by";
import { Access, DeclarationKind as Kind, isDefiningRole } from "../../../syntax/facts";
import type { Annotations } from "../../answers";
import type { Body } from "../../code/body";
import { readUnexpanded, splicesIn } from "../../code/expansion";
import type { Declared } from "../../files/declared";
import type { IndexedFile } from "../../files/indexed-file";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";

const MAX_EXPANSION_LENGTH = 1200;
const COLON = 58;
const LETTER_O = 111;

/** Joins each local among the uses of one declaration to the name that declares it. */
export function* localsAmong(
  graph: Graph,
  inside: Declared | undefined,
  uses: Use[],
): Generator<[use: Use, declaring: Use]> {
  const locals = uses.filter(({ access }) => access === Access.Local);
  const text = inside && locals.length > 0 && graph.texts.indexed(inside.file);
  if (!text) return;
  let body: Body | undefined;
  const isInactive = (offset: number): boolean => graph.conditions.isInactive(inside.file, offset);
  const declaringInScope = (use: Use, declaring: Use[]): Use | undefined => {
    const token = (body ??= readUnexpanded(inside, text, inside.end, isInactive)).tokenOf(use);
    const local = token === undefined ? undefined : body.code.localAt(token);
    return local && declaring.find(({ offset }) => offset === body!.offsetOf(local.token));
  };
  for (const namesakes of groupBy(locals, ({ name }) => name).values()) {
    const declaring = namesakes.filter(({ role }) => isDefiningRole(role));
    for (const use of declaring.length > 0 ? namesakes : []) {
      // Only where a name is declared twice is it worth reading the scopes.
      const own = isDefiningRole(use.role)
        ? use
        : declaring.length === 1
          ? declaring[0]
          : declaringInScope(use, declaring);
      if (own && !isLabel(text, use)) yield [use, own];
    }
  }
}

/** The record counts a label as a local, and `err` is often both. */
function isLabel(text: Buffer, { offset, name }: Use): boolean {
  const before = (): string => text.toString("latin1", Math.max(0, offset - 20), offset);
  if (text[offset + name.length] === COLON) return /\n\s*$/.test(before());
  return text[offset - 2] === LETTER_O && /\bgoto\s$/.test(before());
}

/** None in a file that is off as a whole: it is there to be read. */
export function inactiveLines({ conditions }: Graph, file: IndexedFile): Annotations["inactive"] {
  if (conditions.isInactive(file, -1)) return [];
  return file.branches.all.flatMap(({ start, end }): Annotations["inactive"] => {
    if (start >= end || !conditions.isInactive(file, start)) return [];
    // A branch runs from the end of one directive to the start of the next.
    return [[file.place(start).line + 1, file.place(end).line - 1]];
  });
}

/** The texts that a file's uses of macros become. No shard has room for them. */
export class Expansions {
  private latest?: { inside: Declared; texts: Map<number, string> };

  constructor(
    private readonly graph: Graph,
    private readonly file: IndexedFile,
  ) {}

  at({ offset, name }: Use, inside: Declared | undefined): string | undefined {
    const { graph, file } = this;
    const stretch = file.places.layout?.stretchAt(offset);
    let text = stretch?.start === offset && !stretch.isExpansion ? stretch.splice?.text : undefined;
    if (text === undefined && inside?.hasCode && inside.kind !== Kind.Macro) {
      if (graph.macroNames.mayExpand(file, name)) text = this.textsIn(inside).get(offset);
    }
    return text && text.length > MAX_EXPANSION_LENGTH
      ? `${text.slice(0, MAX_EXPANSION_LENGTH)}…`
      : text;
  }

  private textsIn(inside: Declared): Map<number, string> {
    if (this.latest?.inside === inside) return this.latest.texts;
    const source =
      this.file.language === "assembly" ? undefined : this.graph.texts.indexed(this.file);
    const splices = source ? splicesIn(this.graph, inside, source) : [];
    this.latest = { inside, texts: new Map(splices.map(({ start, text }) => [start, text])) };
    return this.latest.texts;
  }
}

/** Of the sign that calls an operator, at an offset of the real text. 0 if no such sign is there. */
export function operatorLength(
  { texts }: Graph,
  file: IndexedFile,
  offset: number,
  name: string,
): number {
  const sign = /^operator ?([[(]|\W+$|new|delete)/.exec(name)?.[1] ?? "";
  return texts.current(file).toString("latin1", offset, offset + sign.length) === sign
    ? sign.length
    : 0;
}
