import { memo } from "../../base/memo";
import { Mention, namespaceKey } from "../../store/mentions";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import { noteRead, READS } from "../files/reads";
import { Entity } from "./entity";

interface Needs {
  files: Files;
}

/** Namespaces belong to no one file, so there is one entity for each full name. */
export class Namespaces {
  private readonly children = new Map<Entity, Map<string, Entity>>();
  private readonly found = new Map<Entity, Map<string, Entity | null>>();

  constructor(private readonly parts: Needs) {}

  get(outer: Entity, name: string): Entity {
    const inner = memo(this.children, outer, () => new Map<string, Entity>());
    return memo(inner, name, () => new Entity(Kind.Namespace, name, outer));
  }

  /** The namespace of that name in a scope, if any file opens it. */
  declaredIn(scope: Entity, name: string): Entity | undefined {
    noteRead(READS.name(name));
    const known = memo(this.found, scope, () => new Map<string, Entity | null>());
    const namespace = memo(known, name, () => {
      const key = namespaceKey(scope.scope ? `${scope.qualified}::${name}` : name);
      return isOpenedAnywhere(this.parts.files, key, name) ? this.get(scope, name) : null;
    });
    return namespace ?? undefined;
  }
}

/** `key` is the namespace's full name, as the postings have it. */
export function isOpenedAnywhere(files: Files, key: string, name: string): boolean {
  for (const file of files.with(key, Mention.Any)) {
    // Postings still list a file whose namespace has moved into another.
    if (file.named(name).some((each) => namespaceKeyOf(each) === key)) return true;
  }
  return false;
}

/** As `addMentions` posts it. Empty for what is no namespace. */
export function namespaceKeyOf(declared: Declared | undefined): string {
  if (declared?.kind !== Kind.Namespace) return "";
  const own = declared.has(Trait.Transparent) ? "" : namespaceKey(declared.name);
  return namespaceKeyOf(declared.parent) + own;
}
