import { LRUCache } from "lru-cache";
import { groupBy } from "../../base/group-by";
import type { Pacer } from "../../base/pacer";
import { compareText } from "../../base/sorted";
import { Mention } from "../../store/mentions";
import { Access } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Bodies } from "../code/bodies";
import type { Files } from "../files/files";
import type { IndexedFile } from "../files/indexed-file";
import type { Use } from "../files/use";
import type { Messages } from "../meanings/objc/messages";
import type { Entity } from "../names/entity";
import type { Node, Target, Targets } from "./targets";
import type { UseFinder } from "./use-finder";

interface Needs {
  bodies: Bodies;
  files: Files;
  messages: Messages;
  targets: Targets;
  useFinder: UseFinder;
}

interface Send {
  use: Use;
  kind: EdgeKind;
}

const isMember = ({ access }: Use): boolean => access === Access.Member;

/** Finds the places that lead to a method of Objective-C, which dot syntax does not spell. */
export class SendFinder {
  /** A selector's methods are often asked for one after another, and each send is resolved once. */
  private readonly resolved = new LRUCache<string, Map<Node, Send[]>>({ max: 5000 });

  constructor(private readonly parts: Needs) {}

  /** File by file, in the order of their paths; then what macros make. */
  async *of(method: Entity, pacer: Pacer): AsyncGenerator<Send> {
    const { bodies, useFinder } = this.parts;
    const places = this.placesOf(method);
    for (const { file, name } of places.filter(({ file }) => file.isObjc)) {
      const spelled = (): Use[] => bodies.usesOf(file, name, isMember);
      yield* (await this.byTarget(`${file.number} ${name}`, spelled, pacer)).get(method) ?? [];
    }
    for (const [name, own] of groupBy(places, (place) => place.name)) {
      const made = (): AsyncIterable<Use> => {
        // A header of plain C may have a macro that sends a message, as any name.
        const macros = own.flatMap(({ file }) =>
          useFinder.macrosHandingOn(file, name, (use) => isMember(use) || !file.isObjc),
        );
        return useFinder.expandedFrom(macros, { name, wanted: () => true }, pacer);
      };
      yield* (await this.byTarget(name, made, pacer)).get(method) ?? [];
    }
  }

  filesNaming(method: Entity): number[] {
    return [...new Set(this.placesOf(method).map(({ file }) => file.number))];
  }

  private async byTarget(
    key: string,
    findUses: () => Iterable<Use> | AsyncIterable<Use>,
    pacer: Pacer,
  ): Promise<Map<Node, Send[]>> {
    const known = this.resolved.get(key);
    if (known) return known;
    const sends: (Send & Target)[] = [];
    for await (const use of findUses()) {
      if (pacer.due) await pacer.pause();
      const targets = isMember(use) ? this.parts.targets.of(use) : [];
      for (const { to, kind } of targets) sends.push({ use, to, kind });
    }
    const byTarget = groupBy(sends, ({ to }) => to);
    this.resolved.set(key, byTarget);
    return byTarget;
  }

  private placesOf(method: Entity): { file: IndexedFile; name: string }[] {
    const { files, messages } = this.parts;
    return messages
      .spellingsOf(method.name)
      .flatMap((name) => [...files.with(name, Mention.Any)].map((file) => ({ file, name })))
      .sort((a, b) => compareText(a.file.path, b.file.path));
  }
}
