/** What the syntax stage learns from one file. Offsets count bytes of its UTF-8 text. */
import type { Language } from "../sources/languages";
import type { Instance } from "./macros/layout";

export const enum DeclarationKind {
  Function,
  Macro,
  Variable,
  Field,
  Class,
  Enum,
  Enumerator,
  /** Also `using A = B;` and `namespace a = b;`. */
  Typedef,
  Namespace,
  /** `module_init(setup);` */
  Expansion,
  /** `using a::f;` */
  UsingName,
  /** `using namespace a;` */
  UsingNamespace,
}

export const enum Trait {
  Definition = 1 << 0,
  Static = 1 << 1,
  /** A macro that has parameters. */
  FunctionLike = 1 << 2,
  /** Its members belong to the scope around it: an unnamed union, a plain enum, an inline namespace. */
  Transparent = 1 << 3,
  Virtual = 1 << 4,
  Const = 1 << 5,
  /** A function whose header is a macro that the index does not have: `TEST(Suite, Case) { … }`. */
  MacroHeaded = 1 << 6,
  /** A header under `#if` whose body goes on in the next function, the one under `#else`. */
  SharesBody = 1 << 7,
  Union = 1 << 8,
  Friend = 1 << 9,
  /** The linker takes it only if no other definition has the name. */
  Weak = 1 << 10,
  /** Another name for the function that its extent calls. */
  Alias = 1 << 11,
  /** A macro whose text is only a value, and is never expanded. */
  Constant = 1 << 12,
  /** A macro whose text has a call or a paste, or repeats a name. Any other makes no name. */
  Busy = 1 << 13,
  /** The use of a macro whose expansion stands before it in the spliced text. */
  Spliced = 1 << 14,
  Explicit = 1 << 15,
  /** `= default` */
  Defaulted = 1 << 16,
  /** A method with `&&` after its parameters. */
  OnRvalue = 1 << 25,

  /** Objective-C: a function whose name is a selector. */
  Method = 1 << 17,
  /** A `+` method, or a `class` property. */
  OfClassObject = 1 << 18,
  /** A class or protocol. If it is `Transparent`, a part that adds to the class of its qualifier. */
  Interface = 1 << 19,
  Protocol = 1 << 20,
  Implementation = 1 << 21,
  /** Its first base is its superclass. All other bases are protocols. */
  Subclass = 1 << 22,
  /** A property, whose `parameters` are its getter and setter; or one of those. */
  Property = 1 << 23,
  /** An instance variable of `@synthesize`, whose one parameter is its property. */
  Synthesized = 1 << 24,
}

/**
 * Types are text: a base type, then what is made of it, innermost first. `char *argv[]` is
 * `char*[]`, and `int (*hook)(void)` is `int()*`.
 */
export interface Detail {
  /** Of a variable, field or typedef; what a function returns; what a `using` names; a macro's text. */
  type?: string;
  /** `DBImpl` in `DBImpl::Get`. */
  qualifier?: string;
  /** Types, with `=` after one that has a default, or `...`. Not kept for `.c` files. */
  parameters?: string[];
  bases?: string[];
  /** Names, each with `=` and its default if it has one. Those of the innermost `template<…>`. */
  templateParameters?: string[];
  /** `<int>` in `struct Hash<int>`. */
  specialization?: string;
}

export interface Declaration {
  kind: DeclarationKind;
  traits: number;
  /** An index into the file's names. */
  name: number;
  nameOffset: number;
  start: number;
  /** Where its parameters, initialiser or replacement text begin: what `CodeAnalysis` reads. */
  codeStart: number;
  end: number;
  /** An index into the file's declarations, or -1. */
  parent: number;
  detail: Detail | undefined;
}

/** What is done with a name. An occurrence has one `Role` and one `Access`, in one number. */
export const enum Role {
  Reference,
  /** `struct name`, `name::` */
  Type,
  /** Passed, stored or returned whole, so it may be a function's address: `start(name)`. */
  Value,
  /** A value in braces with no designator: `{ name, 0 }`. */
  Element,
  /** `@selector(name)` */
  Selector,
  Call,
  /** `(name)(x)`, which may as well be a cast. */
  PossibleCall,
  /** `name x(1)`, `new name`, `name{1}`, `: name(1)` */
  Construction,
  Assignment,
  Declaration,
  Definition,
  /** The definition of a variable, with a value. */
  Initialization,
  /** A call in `sizeof`, `typeof` or the like. */
  Unevaluated,
  /** *Hints*: the expansion of the macro that is used here calls, hands on or assigns to the name. */
  MadeCall,
  MadeValue,
  MadeAssignment,
  Mask = 15,
}

export const enum Access {
  Plain = 0,
  /** After `.` or `->`. */
  Member = 1 << 4,
  /** After `::`. */
  Qualified = 2 << 4,
  /** A parameter, a local variable or a label. */
  Local = 3 << 4,
  Mask = 3 << 4,
}

/** It calls what it names, or may. */
export function isCallingRole(role: Role): boolean {
  return (
    role === Role.Call ||
    role === Role.PossibleCall ||
    role === Role.Construction ||
    role === Role.Unevaluated
  );
}

/** It hands on what it names. */
export function isValueRole(role: Role): boolean {
  return role === Role.Value || role === Role.Element || role === Role.Selector;
}

export function isDefiningRole(role: Role): boolean {
  return role === Role.Definition || role === Role.Initialization;
}

export function isDeclaringRole(role: Role): boolean {
  return role === Role.Declaration || isDefiningRole(role);
}

export function isHintRole(role: Role): boolean {
  return role === Role.MadeCall || role === Role.MadeValue || role === Role.MadeAssignment;
}

/** Beside them: it stands in the parentheses of a call, which may be a macro's. */
export const IN_ARGUMENTS = 1 << 6;

/** The bits that these three take together. */
export const USAGE_BITS = 7;

/** A name where it stands. */
export interface Occurrence {
  offset: number;
  name: string;
  role: Role;
  access: Access;
  inArguments: boolean;
}

/** One branch of an `#if`. */
export interface Branch {
  start: number;
  end: number;
  /** As an `#if` expression; "1" for `#else`. */
  test: string;
  /** The index of the branch before it in the same `#if`, or -1. */
  previous: number;
}

export interface Include {
  /** As written: in brackets or quotes, or a macro. `+` leads that of an `#include_next`. */
  operand: string;
  offset: number;
  /** An `#import`, which reads a file only once. */
  isImport: boolean;
}

/** An `#undef`, or one of the two pragmas that set a definition aside and bring it back. */
export interface Undefinition {
  name: string;
  offset: number;
  word: "undef" | "push_macro" | "pop_macro";
}

/** Parallel arrays, in the file's order. */
export interface Occurrences {
  count: number;
  offset: Int32Array;
  name: Int32Array;
  usage: Uint8Array;
}

export interface Names {
  count: number;
  /** Every name, each between two line feeds. */
  bytes: Buffer;
  /** See `hashName`. */
  hashes: Uint32Array;
  text: (name: number) => string;
}

export interface FileFacts {
  language: Language;
  names: Names;
  occurrences: Occurrences;
  /** Those of the code in order, parents first; then, in order, the *asides*. */
  declarations: Declaration[];
  /** How many stand aside from the code: the macros, and the uses of macros that were spliced. */
  asideCount: number;
  includes: Include[];
  /** What else the directives say of headers: see `IncludeReader`. It is not in the record. */
  headerNotes: string[];
  undefinitions: Undefinition[];
  branches: Branch[];
  hasPragmaOnce: boolean;
  /** A checksum of the directives. */
  directiveDigest: number;
  /** Whether it has anything but directives. */
  hasCode: boolean;
  /** In the real text. */
  lineStarts: Int32Array;
  /** If there are any, all other offsets count in the spliced text: see `Layout`. */
  instances: Instance[] | undefined;
}
