/** Which of some overloads are best, once each has been rated against the arguments. */
import { Trait } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { Entity } from "../names/entity";
import { isVariadic, parametersOf } from "../names/signature";
import type { Type } from "../names/type";
import { Fit } from "./conversions";

export interface Candidate {
  entity: Entity;
  declared: Declared;
  /** For each argument; undefined where it cannot be told. */
  fits: (Fit | undefined)[];
  /** How many of its parameters take any type at all. */
  generality: number;
  /** How much its other parameters ask of the types that they deduce. */
  specificity: number;
}

/** More than this, with no clear winner, are not compared pair by pair. */
const MAX_COMPARED = 64;

/** Those that no other beats. */
export function bestOf(candidates: Candidate[], receiver: Type | undefined): Candidate[] {
  const beats = (a: Candidate, b: Candidate): boolean => a !== b && isBetter(a, b, receiver);
  const leader = candidates.reduce((best, each) => (beats(each, best) ? each : best));
  const rest = candidates.filter((each) => !beats(leader, each));
  if (rest.length > MAX_COMPARED) return rest;
  const best = rest.filter((each) => !candidates.some((other) => beats(other, each)));
  return best.length > 0 ? best : candidates;
}

/** Whether `other` might have won, had the unknown types been known. */
export function mightBeat(other: Candidate, winner: Candidate): boolean {
  return other.fits.some(
    (fit, index) =>
      (fit === undefined || winner.fits[index] === undefined) &&
      !isUnbeatable(winner, index) &&
      differAt(other, winner, index),
  );
}

function isBetter(a: Candidate, b: Candidate, receiver: Type | undefined): boolean {
  const verdict = compareFits(a, b);
  return verdict === "same" ? winsTie(a, b, receiver) : verdict === "better";
}

/** It is better if it suits some argument better, and none worse. */
function compareFits(a: Candidate, b: Candidate): "better" | "same" | "not better" {
  let [isAhead, isInDoubt] = [false, false];
  for (const [index, fit] of a.fits.entries()) {
    const other = b.fits[index];
    if (fit === undefined || other === undefined) {
      isAhead ||= isUnbeatable(a, index);
      isInDoubt ||= differAt(a, b, index);
    } else if (fit < other) {
      return "not better";
    } else {
      isAhead ||= fit > other;
    }
  }
  return isAhead ? "better" : isInDoubt ? "not better" : "same";
}

/** The language's tie-breakers, in their order. */
function winsTie(a: Candidate, b: Candidate, receiver: Type | undefined): boolean {
  if (receiver && isOnRvalue(a) !== isOnRvalue(b)) {
    return isOnRvalue(a) === (receiver.reference === "" || receiver.reference === "&&");
  }
  if (receiver && isConst(a) !== isConst(b)) return isConst(a) === receiver.isConst;
  if (movedBy(a) !== movedBy(b) && a.generality + b.generality === 0) {
    return movedBy(a) > movedBy(b);
  }
  if (isTemplate(a) !== isTemplate(b)) return isTemplate(b);
  if (a.generality !== b.generality) return a.generality < b.generality;
  if (a.specificity !== b.specificity) return a.specificity > b.specificity;
  return !isVariadic(parametersOf(a.declared)) && isVariadic(parametersOf(b.declared));
}

/** The argument has the parameter's very type, so a parameter of unknown type can do no better. */
function isUnbeatable({ fits, generality }: Candidate, index: number): boolean {
  return generality === 0 && (fits[index] === Fit.Exact || fits[index] === Fit.Qualified);
}

function differAt(a: Candidate, b: Candidate, index: number): boolean {
  return parametersOf(a.declared)[index] !== parametersOf(b.declared)[index];
}

/** How many arguments it takes as `T&&`, which a new value likes better than `const T&`. */
function movedBy({ declared, fits }: Candidate): number {
  return parametersOf(declared).filter((each, index) => index < fits.length && each.endsWith("&&"))
    .length;
}

function isOnRvalue({ declared }: Candidate): boolean {
  return declared.has(Trait.OnRvalue);
}

function isConst({ declared }: Candidate): boolean {
  return declared.has(Trait.Const);
}

function isTemplate({ declared }: Candidate): boolean {
  return (declared.detail.templateParameters?.length ?? 0) > 0;
}
