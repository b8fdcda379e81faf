/**
 * An implied call has no name to look up. But code that has an object must name something that
 * carries its type: the class, a typedef, or a field, variable or function that is declared with it.
 */
import { Mention } from "../../store/mentions";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { type Declared, viewpointOf } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import { Sight } from "../files/sights";
import { hintsOf, spelledAs } from "../files/use";
import type { Entity } from "../names/entity";
import type { Members } from "../names/members";
import { parametersOf, withoutDefault } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import type { TypeResolver } from "../names/type-resolver";

export interface CarrierNeeds {
  files: Files;
  includes: IncludeGraph;
  members: Members;
  symbols: SymbolTable;
  types: TypeResolver;
}

/** What the language calls with no name. */
const UNNAMED = /^(?:~|operator\b|begin$|end$)/;

export function mayBeImplied({
  kind,
  name,
  isConstructor,
  isMember,
  first,
  unwritten,
}: Entity): boolean {
  if (unwritten) return true;
  const hasName =
    isConstructor || (UNNAMED.test(name) && (isMember || name.startsWith("operator")));
  return kind === Kind.Function && hasName && first?.file.isCpp === true;
}

/** The functions, variables and classes in which a call of it may be implied. */
export function* carriersOf(parts: CarrierNeeds, entity: Entity): Generator<Declared> {
  const { files, includes } = parts;
  const owners = ownersOf(parts, entity);
  const homes = owners.map(({ first }) => first.file.number);
  const maySee = (file: number): boolean =>
    suffix !== undefined ||
    includes.isIncluded(file) ||
    homes.some((home) => includes.sight(file, home) !== Sight.None);
  const types = new Set(owners.map(({ name }) => name));
  // A name is looked at again if it turns out to be a type's after all.
  const pending = [...types];
  const values = new Set<string>();
  const add = (name: string, isType: boolean): void => {
    const known = isType ? types : values;
    if (!types.has(name) && !known.has(name)) pending.push(name);
    known.add(name);
  };
  const [, suffix] = entity.name.split('""');
  if (suffix) add(suffix, false);
  const seen = new Set<Declared>();
  const fresh = (all: Declared[]): Declared[] =>
    all.filter((each) => seen.size < seen.add(each).size);
  for (const name of pending) {
    for (const file of files.with(name, Mention.Any, maySee)) {
      for (const { offset } of [...spelledAs(file, name), ...hintsOf(file, name)]) {
        const { inside } = file.viewpoint(offset);
        if (!inside) continue;
        const { kind, parent } = inside;
        const isInHead = kind !== Kind.Function || headOf(inside).includes(name);
        if (kind === Kind.Macro) add(inside.name, types.has(name));
        else if (/auto|\?/.test(inside.detail.type ?? "")) add(inside.name, false);
        if (types.has(name) && isInHead && kind !== Kind.Namespace) {
          add(inside.name, kind === Kind.Class || kind === Kind.Typedef);
          if (parent?.kind === Kind.Class) {
            add(parent.name, UNNAMED.test(inside.name) || kind === Kind.Typedef);
          }
          // A method has `this`, though it may name nothing.
          if (kind === Kind.Class) yield* fresh(file.membersOf(inside.index));
        }
        yield* fresh([inside, ...file.containersOf(inside)]);
        if (parent?.kind === Kind.Class) yield* fresh([parent]);
      }
    }
  }
}

function headOf({ detail, name }: Declared): string {
  return `${detail.type} ${detail.parameters?.join()} ${name.startsWith("operator") ? name : ""}`;
}

/** The classes of the objects that it is called for, with their bases and the classes around them. */
function ownersOf({ members, types }: CarrierNeeds, entity: Entity): Entity[] {
  const operands = entity.isMember
    ? [...members.ancestorsOf(entity.scope!)].filter(
        (each) => each === entity.scope || !entity.isConstructor,
      )
    : parametersOf(entity.first).flatMap(
        (each) => types.resolve(withoutDefault(each), viewpointOf(entity.first)).entity ?? [],
      );
  return operands
    .flatMap((each) => (each.isMember ? [each, each.scope!] : each))
    .filter(({ isExternal }) => !isExternal);
}
