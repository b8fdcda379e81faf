/** What queries need for the methods of Objective-C, which code may run without spelling their names. */
import type { Pacer } from "../../base/pacer";
import { Mention, OBJC_KEY } from "../../store/mentions";
import { WORD_BYTE } from "../../syntax/tokens/spans";
import { Slot } from "../edges/slots";
import type { Target } from "../edges/targets";
import type { IndexedFile } from "../files/indexed-file";
import { takesAddress, type Use } from "../files/use";
import type { Graph } from "../graph";
import { maySend } from "../meanings/objc/messages";
import type { Entity } from "../names/entity";
import type { Subject } from "./find-subject";
import type { Mark } from "./hits";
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

/** The places that run the subject, if it is a method: by dot syntax too. */
export async function* sendsTo(
  graph: Graph,
  { name, isWanted }: Subject,
  pacer: Pacer,
): AsyncGenerator<Mark & { file: IndexedFile }> {
  for await (const { use, to, kind } of name ? sendsOf(graph, name, pacer) : []) {
    if (takesAddress(use) || (isWanted && !isWanted(to))) continue;
    yield { file: use.file, offset: use.offset, edge: isWanted && kind };
  }
}

/** Of a selector, only one part stands at each place. */
export function spelledLength({ texts }: Graph, { file, offset, name }: Use): number {
  if (!file.isObjc || !name.includes(":")) return Buffer.byteLength(name);
  const [text, start] = [texts.current(file), file.places.toReal(offset)];
  let end = start;
  while (WORD_BYTE[text[end]]) end++;
  return end - start;
}

async function* sendsOf(
  { bodies, files, messages, snapshot, targets }: Graph,
  selector: string,
  pacer: Pacer,
): AsyncGenerator<Target<Entity> & { use: Use }> {
  // So that a query of plain C reads no file for this.
  const objcFiles = new Set(snapshot.filesWith(OBJC_KEY, Mention.Any));
  for (const name of objcFiles.size > 0 ? messages.spellingsOf(selector) : []) {
    for (const file of files.with(name, Mention.Any, (number) => objcFiles.has(number))) {
      for (const use of bodies.usesOf(file, name, maySend)) {
        if (pacer.due) await pacer.pause();
        for (const { to, kind } of targets.of(use)) {
          if (!(to instanceof Slot) && to.isMethod && to.name === selector) yield { use, to, kind };
        }
      }
    }
  }
}
