/** Lookup may find one function, and the call may still not be of it. */
import { Access, DeclarationKind as Kind, Role, Trait } from "../../syntax/facts";
import type { EdgeKind } from "../answers";
import type { Bodies } from "../code/bodies";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import { noteRead, READS } from "../files/reads";
import { Sight } from "../files/sights";
import type { SourceTexts } from "../files/source-texts";
import { spelledAs, spelledBetween, type Use } from "../files/use";
import { Entity } from "../names/entity";
import type { Members } from "../names/members";
import type { Scopes } from "../names/scopes";
import { isVariadic } from "../names/signature";
import type { SymbolTable } from "../names/symbol-table";
import { classType } from "../names/type";
import type { Slot } from "./slots";

export interface DoubtNeeds {
  bodies: Bodies;
  files: Files;
  includes: IncludeGraph;
  members: Members;
  scopes: Scopes;
  symbols: SymbolTable;
  texts: SourceTexts;
}

/** How far before a call the macro that takes it as an argument is looked for, in bytes. */
const MAX_ARGUMENTS_LENGTH = 1000;
/** Among more than this, one is taken to be from outside. */
const MAX_HEADERS_READ = 100;

/** Why an edge is only a guess, in words. Undefined if there is no reason. */
export function doubtAbout(
  parts: DoubtNeeds,
  use: Use,
  to: Entity | Slot,
  kind: EdgeKind,
): string | undefined {
  if (use.made?.doubt === "guess") return "it hangs on a macro that has several definitions";
  if (use.role === Role.Unevaluated) return "it stands in sizeof or the like, and may never run";
  if (!(to instanceof Entity) || to.kind !== Kind.Function || to.isExternal || kind === "address") {
    return undefined;
  }
  if (isInUnknownMacro(parts, use)) {
    return "it stands in the arguments of a macro that is not in the index";
  }
  const isPlainCall =
    use.access === Access.Plain &&
    !use.made?.caller &&
    !to.isMember &&
    use.file.language !== "assembly";
  if (!isPlainCall || to.first.file === use.file || use.file.macroAt(use.offset)) return undefined;
  if (isUndeclared(parts, use, to)) {
    return "no declaration of it is in sight, so a library's may be meant";
  }
  if (lacksCLinkage(parts, use, to)) return 'C cannot call a C++ function that is not extern "C"';
  return mayBeInherited(parts, use)
    ? "a base that is not in the index may have a method of this name"
    : undefined;
}

function isInUnknownMacro({ bodies, files, symbols }: DoubtNeeds, use: Use): boolean {
  const { file, offset, inArguments } = use;
  const isUnknown = ({ name, role, access }: Use): boolean =>
    role === Role.Call &&
    access === Access.Plain &&
    /^[A-Z][A-Z\d]*_[A-Z\d_]+$|^[A-Z]{4,}$/.test(name) &&
    !files.declareFunction(name) &&
    symbols.macros(name).length === 0 &&
    symbols.types(name).size === 0;
  if (
    !inArguments ||
    !spelledBetween(file, offset - MAX_ARGUMENTS_LENGTH, offset).some(isUnknown)
  ) {
    return false;
  }
  const { body, token } = bodies.locate(use) ?? {};
  return body?.code.callsAround(token!).some((call) => isUnknown(body.useAt(call))) ?? false;
}

/** With no header from outside, only the count of arguments can speak against it. */
function isUndeclared(parts: DoubtNeeds, use: Use, to: Entity): boolean {
  const { file, name, offset } = use;
  if (parts.scopes.sightOf(to, file.viewpoint(offset)) !== Sight.None) return false;
  if (spelledAs(file, name).some(({ role }) => role === Role.Declaration)) return false;
  if (includesOutside(parts, file.number)) return true;
  const { body, token } = parts.bodies.locate(use) ?? {};
  const taken =
    to.first.file.language === "c" ? parts.bodies.of(to.first)?.code.parameterTypes() : undefined;
  return (
    body !== undefined &&
    taken !== undefined &&
    !isVariadic(taken) &&
    taken.length !== body.code.argumentsAt(token!).length
  );
}

/** Whether it includes, at any depth, a header that is not in the index. */
function includesOutside({ files, includes }: DoubtNeeds, start: number): boolean {
  const reached = new Set([start]);
  for (const file of reached) {
    noteRead(READS.includes(file));
    const links = includes.includesOf(file);
    const resolved = new Set(links.map(({ directive }) => directive));
    if (files.get(file)?.record.includes.some((_, directive) => !resolved.has(directive))) {
      return true;
    }
    for (const { to } of links) reached.add(to);
    if (reached.size > MAX_HEADERS_READ) return true;
  }
  return false;
}

function lacksCLinkage(
  { includes, symbols, texts }: DoubtNeeds,
  { file }: Use,
  to: Entity,
): boolean {
  const home = to.first.file;
  if (file.isCpp || !home.isCpp || includes.reach(file.number, home.number) !== Sight.None) {
    return false;
  }
  const isShared = symbols
    .declarationsOf(to)
    .some(
      (each) => each.file !== home && includes.reach(home.number, each.file.number) !== Sight.None,
    );
  return !isShared && !texts.indexed(home)?.includes('"C"');
}

/** The standard library's classes have no method that a project's function is named like. */
function mayBeInherited({ members, symbols }: DoubtNeeds, { file, offset }: Use): boolean {
  const inside = file.isCpp ? file.viewpoint(offset).inside : undefined;
  const scope = inside && !inside.has(Trait.MacroHeaded) ? symbols.scopeOf(inside) : undefined;
  if (scope?.kind !== Kind.Class || scope.isExternal) return false;
  return [...members.ancestorsOf(scope)].some(
    (each) =>
      !each.isExternal &&
      members
        .basesOf(classType(each))
        ?.some(
          ({ kind }, index) =>
            kind === "external" && !/^(?:::)?std::/.test(each.first.detail.bases?.[index] ?? ""),
        ),
  );
}
