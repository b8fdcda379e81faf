/** What a file does with a name, in short: enough for a query to pass over the files it has no use for. */
import { isHeaderPath, isCpp, isObjc } from "../sources/languages";
import {
  Access,
  DeclarationKind,
  type FileFacts,
  isCallingRole,
  isValueRole,
  Role,
  Trait,
  USAGE_BITS,
} from "../syntax/facts";
import { hashName } from "../syntax/name-hash";
import type { PostingBuffer } from "./postings";

export const enum Mention {
  /** For asking: every file that has the name at all. */
  Any = 0,
  /** A variable or enumerator, or a `using` of the name. */
  DeclaresObject = 1 << 0,
  DeclaresType = 1 << 1,
  /** A field or a namespace: many files have the same ones, and few queries need them. */
  DeclaresOther = 1 << 2,
  /** Calls it or takes its value, with no `.` or `->`. */
  Uses = 1 << 3,
  CallsMember = 1 << 4,
  Assigns = 1 << 5,
  DeclaresFunction = 1 << 6,
  /** Defines a macro that is no constant. */
  Expands = 1 << 7,
  /** See `Trait.Busy`. */
  IsBusy = 1 << 8,
  /** Any macro. A header of registers has 100,000, and must not be read in a search for variables. */
  DeclaresMacro = 1 << 9,
  DeclaresValue = DeclaresObject | DeclaresFunction | DeclaresMacro,
}

export const MENTION_BITS = 10;
const PRESENT = 1 << MENTION_BITS;

/** Things other than names are listed too, under keys that no name can be. */
export const pathKey = (path: string): string => `/${path}`;
export const namespaceKey = (qualified: string): string => `${qualified}::`;
export const DIRECTIVES_KEY = "using namespace";
/** Its macros were expanded by what its includers define. */
export const BORROWS_KEY = "#borrows";
/** It has an `#include` in brackets, whose text is spliced in. */
export const SPLICES_INCLUDES_KEY = "#splices";

/** It is assembly, and includes something. */
export const ASSEMBLY_INCLUDES_KEY = "#assembles";
/** It is assembly, and has taken macros of the assembler from this file. */
export const assemblesKey = (path: string): string => `#assembles ${path}`;

/** It is in Objective-C. */
export const OBJC_KEY = "@objc";
export const CPP_KEY = "@c++";

const MENTION_OF_USAGE = Uint16Array.from({ length: 1 << USAGE_BITS }, (_, usage) => {
  const [role, access] = [usage & Role.Mask, usage & Access.Mask];
  if (role === Role.MadeCall || role === Role.MadeValue) {
    return PRESENT | (access === Access.Member ? Mention.CallsMember : Mention.Uses);
  }
  if (role === Role.Assignment || role === Role.Initialization || role === Role.MadeAssignment) {
    return PRESENT | Mention.Assigns;
  }
  if (role === Role.Call && access === Access.Local) return PRESENT | Mention.Uses;
  if (access === Access.Local || !(isValueRole(role) || isCallingRole(role))) return PRESENT;
  return PRESENT | (access === Access.Member ? Mention.CallsMember : Mention.Uses);
});

const MENTION_OF_KIND: Record<DeclarationKind, number> = {
  [DeclarationKind.Function]: Mention.DeclaresFunction,
  [DeclarationKind.Macro]: Mention.DeclaresMacro,
  [DeclarationKind.Variable]: Mention.DeclaresObject,
  [DeclarationKind.Enumerator]: Mention.DeclaresObject,
  [DeclarationKind.Expansion]: Mention.DeclaresObject,
  [DeclarationKind.UsingName]: Mention.DeclaresObject | Mention.DeclaresType,
  [DeclarationKind.Class]: Mention.DeclaresType,
  [DeclarationKind.Enum]: Mention.DeclaresType,
  [DeclarationKind.Typedef]: Mention.DeclaresType,
  [DeclarationKind.Field]: Mention.DeclaresOther,
  [DeclarationKind.Namespace]: Mention.DeclaresOther,
  [DeclarationKind.UsingNamespace]: Mention.Any,
};

/** Constants, enumerators and fields would make the list several times as long. */
function isListed(kind: DeclarationKind, traits: number): boolean {
  if (kind === DeclarationKind.Function || traits & Trait.FunctionLike) return true;
  const isTypeOrVariable =
    MENTION_OF_KIND[kind] === Mention.DeclaresType || kind === DeclarationKind.Variable;
  return isTypeOrVariable && (traits & Trait.Definition) !== 0;
}

/** Adds a file's postings, and returns those of its names that searches can list: see `isListed`. */
export function addMentions(
  postings: PostingBuffer,
  file: number,
  path: string,
  facts: FileFacts,
  needs: Iterable<string> = [],
): string[] {
  const { names, occurrences, declarations } = facts;
  const mentions = new Uint16Array(names.count);
  for (let index = 0; index < occurrences.count; index++) {
    mentions[occurrences.name[index]] |= MENTION_OF_USAGE[occurrences.usage[index]];
  }
  const keys = new Set([pathKey(path), ...needs]);
  if (isObjc(facts.language)) keys.add(OBJC_KEY);
  if (isCpp(facts.language)) keys.add(CPP_KEY);
  const listed = new Set<number>();
  const namespaces = new Map<number, string>();
  declarations.forEach(({ kind, traits, name, parent }, index) => {
    mentions[name] |= PRESENT | MENTION_OF_KIND[kind];
    if (kind === DeclarationKind.Macro && !(traits & Trait.Constant)) {
      mentions[name] |= Mention.Expands | (traits & Trait.Busy ? Mention.IsBusy : 0);
    }
    if (isListed(kind, traits)) {
      listed.add(name);
    } else if (kind === DeclarationKind.Namespace) {
      const own = traits & Trait.Transparent ? "" : namespaceKey(names.text(name));
      namespaces.set(index, (namespaces.get(parent) ?? "") + own);
      keys.add(namespaces.get(index)!);
    } else if (kind === DeclarationKind.UsingNamespace && isHeaderPath(path)) {
      if (parent < 0 || declarations[parent].kind === DeclarationKind.Namespace) {
        keys.add(DIRECTIVES_KEY);
      }
    }
  });
  for (let name = 0; name < names.count; name++) {
    if (mentions[name] !== 0) postings.add(names.hashes[name], file, mentions[name] & ~PRESENT);
  }
  for (const key of keys) postings.add(hashName(key), file, Mention.Any);
  return Array.from(listed, names.text);
}
