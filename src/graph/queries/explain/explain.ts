/** What the name at a place means, and why. It asks the parts that the trees ask, and decides nothing. */
import { UserError } from "../../../base/user-error";
import { Access, DeclarationKind as Kind, isDeclaringRole } from "../../../syntax/facts";
import type { ExplainRequest, Remark } from "../../answers";
import { Slot } from "../../edges/slots";
import type { Node } from "../../edges/targets";
import type { IndexedFile } from "../../files/indexed-file";
import { isCalling, type Use } from "../../files/use";
import type { Graph } from "../../graph";
import type { GraphReader } from "../../stored/graph-reader";
import { asExpanded, declaredBy, entitiesAt, useAt, usesOnLine } from "../at-place";
import { meaningOrDesignated } from "../../meanings/designators";
import { describe } from "../../symbols/describe";
import { CallWalk } from "../call-walk";
import { factsOf } from "./file-facts";
import { explainMacro } from "./macros";
import { argumentTypes, passedOver, reasonFor } from "./reasons";
import { conditionsAt, remarkOn, roleText, typeText } from "./wording";

/** Of one list. A common method's name has hundreds of candidates. */
const MAX_LISTED = 12;

export async function explain(
  graph: Graph,
  { file: path, line, column }: ExplainRequest,
  reader: GraphReader,
): Promise<Remark[]> {
  const file = graph.files.find(path);
  if (!file) throw new UserError(`${path} is not in the index. "calltree status" shows what is.`);
  if (line === undefined) return factsOf(graph, file);
  const remarks: Remark[] = [];
  for (const use of usesAt(file, line, column)) remarks.push(await explainUse(graph, use, reader));
  return remarks;
}

/** With no column, all that the line spells but its plain locals. */
function usesAt(file: IndexedFile, line: number, column: number | undefined): Use[] {
  const columns = new Set(
    column === undefined
      ? usesOnLine(file, line)
          .filter((use) => use.access !== Access.Local || isCalling(use))
          .map(({ offset }) => file.place(offset).column)
      : [column],
  );
  return [...columns]
    .sort((a, b) => a - b)
    .flatMap((each) => useAt(file, { line, column: each }) ?? []);
}

async function explainUse(graph: Graph, spelled: Use, reader: GraphReader): Promise<Remark> {
  const use = asExpanded(graph, spelled);
  const { file, offset, name } = use;
  const around = graph.containers.of(use).filter((each) => each.name !== name);
  const where = around.length > 0 ? ` in ${around.map((each) => each.qualified).join(", ")}` : "";
  const details = [...conditionsAt(graph, file, offset), ...circumstances(graph, use)];
  details.push(...(await candidates(graph, use, reader)));
  details.push(...explainMacro(graph, spelled));
  const made = await madeAt(graph, use, reader);
  if (made.length > 0) details.push({ text: "the expansion makes", details: cut(made) });
  if (details.length === 0) details.push({ text: "the index has no declaration of it in sight" });
  return { text: `${name}: ${roleText(use)}${where}`, place: file.place(offset), details };
}

function circumstances(graph: Graph, use: Use): Remark[] {
  const texts: string[] = [];
  if (!graph.texts.indexed(use.file)) texts.push("the file has changed since it was indexed");
  if (use.made?.macro) texts.push(`it is read as the macro ${use.made.macro} uses it`);
  if (use.made?.doubt === "inactive") texts.push("the build's definition of a macro drops it");
  if (use.access === Access.Local) {
    const { type, parameter = -1 } = graph.bodies.localAt(use) ?? {};
    texts.push(`a ${parameter < 0 ? "local" : "parameter"}${type ? ` of type ${type}` : ""}`);
  } else if (!isDeclaringRole(use.role)) {
    const receiver = meaningOrDesignated(graph, use).receiver ?? graph.messages.receiverAt(use);
    if (receiver) texts.push(`receiver: ${typeText(receiver)}`);
    const types = argumentTypes(graph, use);
    if (types?.length) texts.push(`arguments: ${types.map(typeText).join(", ")}`);
  }
  return texts.map((text) => ({ text }));
}

async function candidates(graph: Graph, use: Use, reader: GraphReader): Promise<Remark[]> {
  const { entities, guess } = entitiesAt(graph, use);
  if (declaredBy(use)) return entities.map((entity) => remarkOn(graph, entity, "declares"));
  const edges = await edgesAt(graph, use, reader);
  const reached = new Set<Node>(graph.targets.of(use).map(({ to }) => to));
  const isShown = (node: Node): boolean =>
    reached.has(node) || (!(node instanceof Slot) && reached.has(graph.slots.ofEntity(node)!));
  const named = entities
    .filter((entity) => !isShown(entity) && entity.kind !== Kind.Macro)
    .map((to) => {
      const reason = reasonFor(graph, use, { to, kind: guess ? "guess" : "direct" });
      return remarkOn(graph, to, guess ? "may mean" : "means", reason);
    });
  const rejected = passedOver(graph, use)
    .filter(({ entity }) => !reached.has(entity) && !entities.includes(entity))
    .map(({ entity, reason }) => remarkOn(graph, entity, "not", reason));
  return [...cut(edges), ...cut(named), ...cut(rejected)];
}

async function edgesAt(graph: Graph, use: Use, reader: GraphReader): Promise<Remark[]> {
  const remarks: Remark[] = [];
  for (const target of graph.targets.of(use)) {
    const remark = remarkOn(graph, target.to, `[${target.kind}]`, reasonFor(graph, use, target));
    if (target.to instanceof Slot) remark.details!.push(...(await heldBy(reader, target.to)));
    remarks.push(remark);
  }
  return remarks;
}

async function heldBy(reader: GraphReader, slot: Slot): Promise<Remark[]> {
  const { stored } = reader;
  const walk = new CallWalk(reader, false, {}, () => false);
  const held = (await reader.whole(() => walk.neighbours(stored.keyOf(slot)))).flatMap(
    ({ node, edge, sites }) => {
      const text = `${edge === "guess" ? "may hold" : "holds"} ${walk.describe(node)?.qualified}, from`;
      return sites().map((place) => ({ text, place }));
    },
  );
  return held.length > 0 ? cut(held) : [{ text: "no function is seen to be stored in it" }];
}

/** The symbols and edges that have no text of their own, and stand at this name. */
async function madeAt(graph: Graph, { file, offset }: Use, reader: GraphReader): Promise<Remark[]> {
  const { inside } = file.viewpoint(offset);
  const uses = inside ? graph.bodies.usesRightIn(inside) : [];
  const remarks = new Map<string, Remark>();
  for (const use of uses.filter(
    (each) => each.offset === offset && each.made?.isSpelled === false,
  )) {
    for (const remark of await edgesAt(graph, use, reader)) remarks.set(remark.text, remark);
  }
  const { layout } = file.places;
  const own = layout?.stretchAt(offset);
  if (!own?.splice || own.isExpansion || own.start !== offset) return [...remarks.values()];
  const { start, length } = layout!.stretchAt(offset - 1);
  const entities = file
    .declaredBetween(start, start + length)
    .flatMap((each) => graph.symbols.entitiesOf(each));
  return [...new Set(entities)].map((entity) => ({
    text: `${describe(graph, entity).kind} ${entity.qualified}`,
  }));
}

function cut(remarks: Remark[]): Remark[] {
  const rest = remarks.length - MAX_LISTED;
  return rest > 1 ? [...remarks.slice(0, MAX_LISTED), { text: `and ${rest} more` }] : remarks;
}
