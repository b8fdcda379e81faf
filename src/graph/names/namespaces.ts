import { memo } from "../../base/memo";
import { Column } from "../../store/file-record";
import { hiddenNamespaceKey, Mention, namespaceKey } from "../../store/mentions";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import { Entity } from "./entity";
import type { SymbolTable } from "./symbol-table";

interface Needs {
  conditions: Conditions;
  files: Files;
  symbols: SymbolTable;
}

/** Namespaces belong to no one file, so there is one entity for each full name. */
export class Namespaces {
  private readonly children = new Map<Entity, Map<string, Entity>>();
  private readonly found = new Map<Entity, Map<string, Entity | null>>();
  private readonly hidden = new Map<string, Set<Entity>>();

  constructor(private readonly parts: Needs) {}

  get(outer: Entity, name: string): Entity {
    const inner = memo(this.children, outer, () => new Map<string, Entity>());
    return memo(inner, name, () => new Entity(Kind.Namespace, name, outer));
  }

  /** What a declaration in `outer` opens. A macro may open several namespaces, or none. */
  ofDeclared(outer: Entity, declared: Declared): Entity {
    if (!declared.has(Trait.MacroHeaded)) return this.get(outer, declared.name);
    const definitions = this.parts.symbols
      .macros(declared.name)
      .flatMap((macro) => macro.declarations);
    const opening = definitions.filter(({ detail }) => detail.type);
    const chosen = opening.find(
      ({ file, nameOffset }) => !this.parts.conditions.isInactive(file, nameOffset),
    );
    return (chosen?.detail.type!.split("::") ?? []).reduce(
      (scope, name) => this.get(scope, name),
      outer,
    );
  }

  /** The namespace of that name in a scope, if any file opens it. */
  declaredIn(scope: Entity, name: string): Entity | undefined {
    const known = memo(this.found, scope, () => new Map<string, Entity | null>());
    const namespace = memo(known, name, () => {
      const key = namespaceKey(scope.scope ? `${scope.qualified}::${name}` : name);
      for (const file of this.parts.files.with(key, Mention.Any)) {
        if (file.named(name).some(({ kind }) => kind === Kind.Namespace)) {
          return this.get(scope, name);
        }
      }
      return [...this.hiddenNamed(name)].find((each) => each.scope === scope) ?? null;
    });
    return namespace ?? undefined;
  }

  /** Those of a name that are in, or are opened by, macros. */
  private hiddenNamed(name: string): Set<Entity> {
    const { files, symbols } = this.parts;
    return memo(this.hidden, name, () => {
      const openers = [...files.with(hiddenNamespaceKey(name), Mention.Any)].flatMap((file) => {
        const macros = file
          .where(Column.Kind, Kind.Macro)
          .filter(({ detail }) => detail.type?.split("::").includes(name));
        const uses = macros.flatMap((macro) =>
          [...files.with(macro.name, Mention.DeclaresOther)].flatMap((user) =>
            user.named(macro.name),
          ),
        );
        return [...file.named(name), ...uses].filter(({ kind }) => kind === Kind.Namespace);
      });
      const named = new Set<Entity>();
      for (const opener of openers) {
        for (let scope: Entity | undefined = symbols.own(opener); scope; scope = scope.scope) {
          if (scope.name === name) named.add(scope);
        }
      }
      return named;
    });
  }
}
