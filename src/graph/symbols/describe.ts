/** From the graph's nodes to the plain data of answers, and back by id. */
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import { preferring } from "../../base/preferring";
import { DeclarationKind as Kind, Trait } from "../../syntax/facts";
import type { Site, SymbolInfo, SymbolKind } from "../answers";
import { Slot, type Slots } from "../edges/slots";
import type { Node } from "../edges/targets";
import type { Conditions } from "../files/conditions";
import type { Declared } from "../files/declared";
import type { Files } from "../files/files";
import type { IndexedFile } from "../files/indexed-file";
import type { Use } from "../files/use";
import type { SpecialMembers } from "../implied/special-members";
import { linkedFor } from "../meanings/rivals";
import type { Entity, Special } from "../names/entity";
import type { Members } from "../names/members";
import { parseMethodTitle } from "../names/method-names";
import { signatureText } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { classType } from "../names/type";
import { titleOf } from "./made-symbols";

export interface SymbolNeeds {
  conditions: Conditions;
  files: Files;
  members: Members;
  slots: Slots;
  specials: SpecialMembers;
  symbols: SymbolTable;
}

export const SYMBOL_KINDS: Record<Kind, SymbolKind> = {
  [Kind.Function]: "function",
  [Kind.Macro]: "macro",
  [Kind.Variable]: "variable",
  [Kind.Field]: "field",
  [Kind.Class]: "class",
  [Kind.Enum]: "enum",
  [Kind.Enumerator]: "enumerator",
  [Kind.Typedef]: "typedef",
  [Kind.Namespace]: "namespace",
  [Kind.Expansion]: "expansion",
  [Kind.UsingName]: "typedef",
  [Kind.UsingNamespace]: "namespace",
};

/**
 * `function leveldb::DB::Open(const Options&, …)@db/db_impl.cc`, `function printf`,
 * `slot read of class file_operations@include/linux/fs.h`. No name has an `@` in it.
 */
export function idOf(node: Node): string {
  if (node instanceof Slot) return `slot ${node.name} of ${idOf(node.owner)}`;
  if (node.unwritten) return `unwritten ${node.unwritten} of ${idOf(node.scope!)}`;
  // One file may have both a function and, under `#else`, a static one of its name.
  const linkage = node.internal && node.first.has(Trait.Static) ? "static " : "";
  const name = `${linkage}${SYMBOL_KINDS[node.kind]} ${node.qualified}`;
  if (node.isExternal) return name;
  const { first } = node;
  const isOverload = first.detail.parameters && !first.has(Trait.MacroHeaded | Trait.Property);
  const template = first.detail.templateParameters?.length === 0 ? "<>" : "";
  return `${name}${isOverload ? template + signatureText(first) : ""}@${first.file.path}`;
}

/** For the declarations that one file has of one name. A command may ask for thousands in turn. */
const entitiesById = new WeakMap<readonly Declared[], Map<string, Entity[]>>();

export function nodeById(parts: SymbolNeeds, id: string): Node | undefined {
  const { symbols, files, slots } = parts;
  const slot = /^slot (\S+) of (.*)$/s.exec(id);
  if (slot) {
    const owner = nodeById(parts, slot[2]);
    return owner && !(owner instanceof Slot) ? slots.get(owner, slot[1]) : undefined;
  }
  const [, special, ownerId] = /^unwritten (\S+) of (.*)$/s.exec(id) ?? [];
  if (special) {
    const owner = nodeById(parts, ownerId);
    return owner instanceof Slot
      ? undefined
      : owner && parts.specials.of(owner, special as Special)[0];
  }
  const at = id.indexOf("@");
  if (at < 0) {
    const method = parseMethodTitle(id.replace(/^function /, ""));
    if (method) return symbols.externalMethod(method);
    const names = id.slice(id.indexOf(" ") + 1).split("::");
    if (id.startsWith("class ")) return symbols.externalClass(names.join("::"));
    return id.startsWith("function ") ? symbols.external(names.pop()!, names) : undefined;
  }
  const file = files.find(id.slice(at + 1));
  const head = id.slice(0, at);
  const plainName = /([\w$]+)(?:\(|$)/.exec(head)?.[1] ?? "";
  const among = (names: string[]): Entity | undefined => {
    for (const name of names) {
      const named = file!.named(name);
      const entities = (): Entity[] => named.flatMap((declared) => symbols.entitiesOf(declared));
      const found = memo(entitiesById, named, () => groupBy(entities(), idOf)).get(id);
      if (found) return found[0];
    }
    return undefined;
  };
  return (
    file &&
    (among([plainName]) ?? among(file.record.names.all().filter((name) => head.includes(name))))
  );
}

export function describe(parts: SymbolNeeds, node: Node): SymbolInfo {
  const { name, qualified } = node;
  const id = idOf(node);
  const at =
    node instanceof Slot ? declarationOfSlot(parts, node) : shownDeclaration(parts, node.placed);
  const kind = node instanceof Slot ? "slot" : SYMBOL_KINDS[node.kind];
  const signature = node instanceof Slot ? undefined : node.signature;
  const site = at && siteAt(parts, at.file, at.nameOffset);
  const { file = null, line = null, column = null } = site ?? {};
  const info: SymbolInfo = { id, name, qualified, kind, file, line, column };
  if (site?.inactive || (!(node instanceof Slot) && !linkedFor(parts, node).includes(node))) {
    info.inactive = true;
  }
  const macro = at && !(node instanceof Slot) && at.file.splicedMacroAt(at.nameOffset);
  if (macro) info.macro = macro;
  const title = macro && titleOf(at as Declared);
  if (title) info.name = info.qualified = title;
  if (signature) info.signature = signature;
  return info;
}

export function siteOf(parts: SymbolNeeds, { file, offset, made }: Use): Site {
  const site = siteAt(parts, file, offset);
  const isSpelled = file.places.layout?.spelledAt(offset) !== undefined;
  const macro = made?.macro ?? (isSpelled ? undefined : file.splicedMacroAt(offset));
  if (macro) site.macro = macro;
  if (made?.isImplied) site.implicit = true;
  if (made?.doubt === "inactive") site.inactive = true;
  return site;
}

export function siteAt(parts: SymbolNeeds, file: IndexedFile, offset: number): Site {
  const place = file.place(offset);
  return parts.conditions.isInactiveAsBuilt(file, offset) ? { ...place, inactive: true } : place;
}

/** The first that the build's flags leave on, or are likeliest to. */
export function shownDeclaration(
  { conditions }: SymbolNeeds,
  { declarations }: Entity,
): Declared | undefined {
  if (declarations.length < 2) return declarations[0];
  return preferring(
    declarations,
    ({ file, nameOffset }) => !conditions.isInactiveAsBuilt(file, nameOffset),
    ({ file, nameOffset }) => conditions.isLikely(file, nameOffset, file.language),
  )[0];
}

function declarationOfSlot(
  parts: SymbolNeeds,
  { kind, owner, name }: Slot,
): Pick<Declared, "file" | "nameOffset"> | undefined {
  const field = kind === "field" && parts.members.find(classType(owner), name, "any").entities[0];
  const declared = shownDeclaration(parts, field || owner);
  const use = kind === "local" && parts.slots.localsOf(owner).get(name)?.use;
  return use ? { file: use.file, nameOffset: use.offset } : declared;
}
