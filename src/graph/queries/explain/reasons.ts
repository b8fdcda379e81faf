/** Why a name leads where it does. Each reason is a fact that is checked here, never the only one left. */
import { Access, DeclarationKind as Kind, isDeclaringRole } from "../../../syntax/facts";
import { doubtAbout } from "../../edges/doubts";
import { Slot } from "../../edges/slots";
import type { Target } from "../../edges/targets";
import { Sight } from "../../files/sights";
import { isCalling, type Use } from "../../files/use";
import type { Graph } from "../../graph";
import { isWeak } from "../../meanings/rivals";
import type { Entity } from "../../names/entity";
import { signatureKey } from "../../names/signature";
import type { Type } from "../../names/type";
import { meaningOrDesignated } from "../../meanings/designators";
import { reasonForSend } from "./messages";

const SIGHTS: Record<Sight, string> = {
  [Sight.Certain]: "it is declared in this file, or in one that this includes",
  [Sight.Possible]: "it is declared in one of the headers that an #include may mean",
  [Sight.Beside]: "it is declared further down, or beside this file in one that includes both",
  [Sight.None]: "no declaration of it is in sight of this file",
};

export function reasonFor(graph: Graph, use: Use, { to, kind }: Target): string {
  const sent = reasonForSend(graph, use, { to, kind });
  if (sent) return sent;
  if (kind === "guess") return reasonForGuess(graph, use, to);
  if (to instanceof Slot) return "the call goes to whatever is stored there";
  if (to.kind === Kind.Macro) return "a definition of it may be in force here";
  if (to.isExternal) return "nothing in the index declares it, so it is taken for a library's";
  if (kind === "address") return "it is named without being called, so its address is handed on";
  const { receiver, dispatchOn, entities } = meaningOrDesignated(graph, use);
  if (kind === "virtual" && dispatchOn) {
    return `it overrides the method, and a ${dispatchOn.qualified} may be a ${to.scope!.qualified}`;
  }
  if (receiver?.kind === "unknown") return "it is the only field of that name in sight";
  const found = receiver
    ? `it is a member of the receiver`
    : SIGHTS[graph.scopes.sightOf(to, use.file.viewpoint(use.offset))];
  const hasOverloads =
    isCalling(use) &&
    namesakesOf(graph, to).some((each) => !entities.includes(each) && isOverloadOf(each, to));
  return hasOverloads ? `${found}; of its overloads, it fits the arguments best` : found;
}

function reasonForGuess(graph: Graph, use: Use, to: Target["to"]): string {
  const doubt = doubtAbout(graph, use, to, "guess");
  if (doubt) return doubt;
  if (!(to instanceof Slot) && to.kind === Kind.Macro) {
    return "no #include settles that this definition of the name is in force";
  }
  const meaning = use.access === Access.Local ? undefined : meaningOrDesignated(graph, use);
  if (meaning?.receiver?.kind === "unknown") {
    return "the receiver's type is unknown, so only the name fits";
  }
  if (to instanceof Slot || !meaning) return "the name does not settle which pointer it is";
  if (!meaning.entities.includes(to)) return "it overrides a method that is itself a guess";
  const rivals = meaning.entities.filter((each) => each !== to && each.kind === to.kind);
  if (rivals.some((each) => isOverloadOf(each, to))) {
    return "several overloads fit what is known of the arguments";
  }
  if (rivals.length > 0) {
    return `${rivals.length + 1} definitions have this name, and neither includes nor flags choose one`;
  }
  const sight = graph.scopes.sightOf(to, use.file.viewpoint(use.offset));
  return sight === Sight.Certain
    ? "the name fits, but its scope or arguments do not confirm it"
    : SIGHTS[sight];
}

/** The others of a chosen function's name and scope, which the user may have expected. */
export function passedOver(graph: Graph, use: Use): { entity: Entity; reason: string }[] {
  if (use.access === Access.Local || isDeclaringRole(use.role)) return [];
  const chosen = graph.meanings.ofUse(use).entities.find(({ kind }) => kind === Kind.Function);
  const from = use.file.viewpoint(use.offset);
  const reasonAgainst = (entity: Entity): string => {
    if (isWeak(entity.first)) return "it is weak, and another definition replaces it";
    const sight = graph.scopes.sightOf(entity, from);
    if (sight === Sight.None && entity.internal) return "it is private to another file";
    if (sight < graph.scopes.sightOf(chosen!, from)) return SIGHTS[sight];
    return isOverloadOf(entity, chosen!)
      ? "another overload fits the arguments better"
      : "another definition is nearer";
  };
  return (chosen ? namesakesOf(graph, chosen) : []).map((entity) => ({
    entity,
    reason: reasonAgainst(entity),
  }));
}

/** Only C++ chooses by them. */
export function argumentTypes({ bodies, expressions }: Graph, use: Use): Type[] | undefined {
  const located = use.file.isCpp && isCalling(use) ? bodies.locate(use) : undefined;
  const from = use.file.viewpoint(use.offset);
  return located?.body.code.argumentsAt(located.token).map((each) => expressions.of(each, from));
}

function namesakesOf({ symbols }: Graph, entity: Entity): Entity[] {
  const all = symbols.values(entity.name).get(entity.scope!) ?? [];
  return all.filter((each) => each !== entity && each.kind === entity.kind && !each.isExternal);
}

function isOverloadOf(a: Entity, b: Entity): boolean {
  const isCppFunction = (each: Entity): boolean => each.signature !== undefined;
  return isCppFunction(a) && isCppFunction(b) && signatureKey(a.first) !== signatureKey(b.first);
}
