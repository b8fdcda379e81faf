/** What `annotate` says of a file's text beside its symbols: locals, `#if` branches and expansions. */
import { groupBy } from "../../../base/group-by";
import { Access, isDefiningRole } from "../../../syntax/facts";
import type { Annotations } from "../../answers";
import type { IndexedFile } from "../../files/indexed-file";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";

const MAX_EXPANSION_LENGTH = 1200;
const COLON = 58;
const LETTER_O = 111;

/** Joins each local among the uses of one declaration to the name that declares it. */
export function* localsAmong(graph: Graph, uses: Use[]): Generator<[use: Use, declaring: Use]> {
  const locals = uses.filter(({ access }) => access === Access.Local);
  for (const namesakes of groupBy(locals, ({ name }) => name).values()) {
    const declaring = namesakes.filter(({ role }) => isDefiningRole(role));
    if (declaring.length === 0) continue;
    const text = graph.texts.indexed(declaring[0].file);
    for (const use of namesakes) {
      // Only where a name is declared twice is it worth reading the scopes.
      const own =
        declaring.length === 1 || isDefiningRole(use.role)
          ? declaring[Math.max(0, declaring.indexOf(use))]
          : declaringInScope(graph, use, declaring);
      if (own && text && !isLabel(text, use)) yield [use, own];
    }
  }
}

function declaringInScope({ bodies, faults }: Graph, use: Use, declaring: Use[]): Use | undefined {
  return faults.contain(use.file, use.offset, undefined, () => {
    const located = bodies.locate(use);
    const local = located?.body.code.localAt(located.token);
    const offset = local && located!.body.useAt(local.token).offset;
    return declaring.find((each) => each.offset === offset);
  });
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

/** The text that the macro which is used at a place becomes. */
export function expansionAt({ bodies, faults }: Graph, { file, offset }: Use): string | undefined {
  const { layout } = file.places;
  const stretch = layout?.stretchAt(offset);
  let splice = stretch?.start === offset && !stretch.isExpansion ? stretch.splice : undefined;
  if (!splice && !file.macroAt(offset)) {
    const { inside } = file.viewpoint(offset);
    const read = (): typeof splice => bodies.of(inside!)?.spliceAround(offset + 1);
    const around = inside?.hasCode ? faults.contain(file, offset, undefined, read) : undefined;
    if (around?.start === offset) splice = around;
  }
  const text = splice?.text;
  return text && text.length > MAX_EXPANSION_LENGTH
    ? `${text.slice(0, MAX_EXPANSION_LENGTH)}…`
    : text;
}

/** Of the sign that calls an operator. 0 if the text has no such sign at the place. */
export function operatorLength({ texts }: Graph, { file, offset, name }: Use): number {
  const sign = /^operator ?([[(]|\W+$|new|delete)/.exec(name)?.[1] ?? "";
  const isThere = texts.indexed(file)?.toString("latin1", offset, offset + sign.length) === sign;
  return isThere && !file.isExpanded(offset) ? sign.length : 0;
}
