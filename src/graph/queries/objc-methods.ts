/** What queries need for the methods of Objective-C, which code may run without spelling their names. */
import type { Pacer } from "../../base/pacer";
import { Mention, OBJC_KEY } from "../../store/mentions";
import { WORD_BYTE } from "../../syntax/tokens/spans";
import { Slot } from "../edges/slots";
import { isCalling, isValue, type Use } from "../files/use";
import type { Graph } from "../graph";
import { maySend } from "../meanings/objc/messages";
import type { Entity } from "../names/entity";
import type { Subject } from "./find-subject";
import { isNamed, splitName } from "./qualified-name";

/** Those that the project runs and does not declare, such as `-[UILabel setText:]`. */
export async function libraryMethodsNamed(
  graph: Graph,
  text: string,
  pacer: Pacer,
): Promise<Entity[]> {
  const methods: Entity[] = [];
  for await (const { to } of sendsOf(graph, splitName(text).name, pacer)) {
    if (isNamed(to, text)) methods.push(to);
  }
  return methods;
}

/** The places where dot syntax runs the subject. */
export async function* dotSends(
  graph: Graph,
  { name, isWanted }: Subject,
  pacer: Pacer,
): AsyncGenerator<Use> {
  for await (const { use, to } of name ? sendsOf(graph, name, pacer) : []) {
    if (!isCalling(use) && !isValue(use) && (isWanted?.(to) ?? true)) yield use;
  }
}

/** Of a selector, only one part stands at each place. */
export function spelledLength({ texts }: Graph, { file, offset, name }: Use): number {
  if (!file.isObjc || !name.includes(":")) return Buffer.byteLength(name);
  const [text, start] = [texts.current(file), file.record.toReal(offset)];
  let end = start;
  while (WORD_BYTE[text[end]]) end++;
  return end - start;
}

async function* sendsOf(
  { bodies, files, messages, snapshot, targets }: Graph,
  selector: string,
  pacer: Pacer,
): AsyncGenerator<{ use: Use; to: Entity }> {
  // So that a query of plain C reads no file for this.
  const objcFiles = new Set(snapshot.filesWith(OBJC_KEY, Mention.Any));
  for (const name of objcFiles.size > 0 ? messages.spellingsOf(selector) : []) {
    for (const file of files.with(name, Mention.Any, (number) => objcFiles.has(number))) {
      for (const use of bodies.usesOf(file, name, maySend)) {
        if (pacer.due) await pacer.pause();
        for (const { to } of targets.of(use)) {
          if (!(to instanceof Slot) && to.isMethod && to.name === selector) yield { use, to };
        }
      }
    }
  }
}
