/** An assembly file, with the differences between assemblers and processors taken out. */
import type { Role } from "../facts";
import type { Flow } from "./instructions";
import type { Token } from "./lexer";

export type SymbolType = "function" | "variable";

export type Item =
  /** `isInner` if it says that it is a way into the function around it. */
  | { kind: "label"; word: Token; isInner?: boolean }
  | { kind: "instruction"; end: number; flow: Flow }
  | { kind: "data"; end: number }
  /** Of a function or a variable, by name if it has one. */
  | { kind: "end"; start: number; end: number; name?: string }
  | { kind: "section"; isCode: boolean }
  /** A constant, or with a `target` perhaps another name for a function. */
  | { kind: "set"; word: Token; end: number; target?: Reference }
  | { kind: "include" }
  | { kind: "else" };

export interface Reference {
  word: Token;
  role: Role;
  /** Of the instruction that has it as its target. */
  flow?: Flow;
}

export class Listing {
  readonly items: Item[] = [];
  /** Every word that may be a symbol, but for those that `items` define. */
  readonly references: Reference[] = [];
  /** The assembler's own. Their bodies have references, and no items. */
  readonly macros: { word: Token; end: number }[] = [];
  /** The names of the files that the assembler itself includes. */
  readonly includes: { start: number; end: number }[] = [];
  readonly globals = new Set<string>();
  readonly weak = new Set<string>();
  readonly types = new Map<string, SymbolType>();
  /** Labels that no other file or function can mean. */
  readonly locals = new Set<string>();
  /** Whether C's names have a `_` before them here, if the file shows it. */
  hasUnderscores?: boolean;
}
