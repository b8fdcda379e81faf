/** Finds the uses of variables, fields, types, enumerators and macros in one file. */
import { memo } from "../../base/memo";
import type { NodeKey } from "../../store/graph/node-key";
import type { Holds } from "../../syntax/code/effect";
import { Access, DeclarationKind as Kind, isDeclaringRole, Role } from "../../syntax/facts";
import type { DataAccess } from "../answers";
import type { Body } from "../code/body";
import type { Declared } from "../files/declared";
import type { Faults } from "../files/faults";
import type { IndexedFile } from "../files/indexed-file";
import { isCalling, type Use } from "../files/use";
import type { MacroNames } from "../macros/macro-names";
import type { Choice, MacroTable } from "../macros/macro-table";
import { type DesignatorNeeds, meaningOrDesignated } from "../meanings/designators";
import type { Meaning } from "../meanings/meaning";
import type { Entity } from "../names/entity";
import type { SymbolTable } from "../names/symbol-table";
import { keyOfAnyField } from "../symbols/node-keys";

export interface DataNeeds extends DesignatorNeeds {
  faults: Faults;
  macroNames: MacroNames;
  macros: MacroTable;
  symbols: SymbolTable;
}

export interface FoundUse {
  /** A key for any field of the name, if its struct is not known. */
  used: Entity | NodeKey;
  use: Use;
  inside: Declared | undefined;
  access: DataAccess;
  isGuess: boolean;
}

/**
 * A variable or field counts wherever an expansion has it, since what is done to it depends on the
 * macro's use. A type, enumerator or macro counts only where it is spelled.
 */
export class DataUses {
  private inside: Declared | undefined;
  /** The uses in the present declaration that no macro has changed. */
  private readonly plain = new Set<Use>();
  /** The offsets of the arguments that an expansion has kept. */
  private readonly copied = new Set<number>();
  private readonly anyFields = new Map<string, NodeKey>();

  constructor(
    private readonly parts: DataNeeds,
    private readonly file: IndexedFile,
    private readonly onUse: (found: FoundUse) => void,
  ) {}

  start(inside: Declared | undefined): void {
    this.inside = inside;
    this.plain.clear();
    this.copied.clear();
  }

  /** Takes each use of the declaration, with its macros expanded. */
  add(use: Use): void {
    const { made } = use;
    if (!mayBeUse(use) || made?.invoked !== undefined) return;
    if (!made) this.plain.add(use);
    else if (made.isSpelled) this.copied.add(use.offset);
    else if (this.inside?.kind === Kind.Macro) return;
    this.addMeanings(use, true, !made);
  }

  /** `spelled` are the uses that the declaration's own text has. */
  finish(spelled: Use[]): void {
    const { inside, parts } = this;
    const bodies = inside?.kind === Kind.Macro ? [] : parts.bodies.expandedVariantsOf(inside);
    for (const body of bodies) for (const use of readsByMacros(body)) this.add(use);
    for (const use of spelled) {
      if (!mayBeUse(use)) continue;
      this.addMacros(use);
      if (!this.plain.has(use)) this.addMeanings(use, !this.copied.has(use.offset), true);
    }
  }

  private addMeanings(use: Use, takesStorage: boolean, takesOthers: boolean): void {
    if (!takesStorage && use.access === Access.Member) return;
    const { parts, inside } = this;
    parts.faults.contain(use.file, use.offset, undefined, () => {
      const meaning = meaningOrDesignated(parts, use);
      const isDoubtful = use.made?.doubt === "guess" && !use.made.isSpelled;
      for (const used of takesStorage ? meaning.entities : []) {
        if (!isStorage(used)) continue;
        const isGuess = isDoubtful || !meaning.sure.includes(used);
        this.onUse({
          used,
          use,
          inside,
          access: this.accessAt(use, holdsOf(parts, used)),
          isGuess,
        });
      }
      if (takesStorage && mayBeAnyField(use, meaning)) {
        const used = memo(this.anyFields, use.name, () => keyOfAnyField(use.name));
        this.onUse({ used, use, inside, access: this.accessAt(use, "value"), isGuess: true });
      }
      if (!takesOthers) return;
      // Where an object is constructed, the name is its class's too.
      const { entities, sure } = meaning.constructed
        ? parts.meanings.ofUse({ ...use, role: Role.Type })
        : meaning;
      // In `struct ops ops[2]; … ops[0]`, the variable hides the struct. Nothing hides a typedef so.
      const isHidden = !meaning.constructed && entities.some(({ isType }) => !isType);
      for (const used of entities) {
        if (used.isType && used.kind !== Kind.Typedef && isHidden) continue;
        if (!used.isType && used.kind !== Kind.Enumerator) continue;
        this.onUse({ used, use, inside, access: "read", isGuess: !sure.includes(used) });
      }
    });
  }

  private accessAt(use: Use, holds: Holds): DataAccess {
    if (use.role === Role.Construction) return "write";
    // An argument that its macro has dropped or pasted stands nowhere in the code.
    const isInCode = use.made ? use.made.token !== undefined : !this.inside || this.plain.has(use);
    const located = isInCode && this.inside?.hasCode ? this.parts.bodies.locate(use) : undefined;
    return (
      located?.body.code.effectAt(located.token, holds) ??
      (use.role === Role.Assignment ? "write" : "read")
    );
  }

  private addMacros(use: Use): void {
    const { file, inside } = this;
    const { symbols } = this.parts;
    const choices = this.macrosAt(use);
    if (choices.length === 0) return;
    const entityOf = ({ macro }: Choice): Entity | undefined =>
      macro.declared && symbols.own(macro.declared);
    for (const used of new Set(choices.map(entityOf))) {
      const own = choices.filter((choice) => entityOf(choice) === used);
      const applies =
        own.some(({ macro }) => !macro.isFunctionLike) ||
        isCalling(use) ||
        file.isInDirective(use.offset, use.name);
      if (!used || !applies) continue;
      const isGuess =
        own.length < choices.length && own.every(({ standing }) => standing === "guess");
      this.onUse({ used, use, inside, access: "read", isGuess });
    }
  }

  private macrosAt({ name, offset }: Use): Choice[] {
    const { macroNames, macros } = this.parts;
    const { file, inside } = this;
    if (macroNames.homesWithConstants(name).length === 0) return [];
    return macros.visible(name, macros.placeAt(file, offset, inside?.kind === Kind.Macro));
  }
}

export function isStorage({ kind }: Entity): boolean {
  return kind === Kind.Variable || kind === Kind.Field;
}

function holdsOf({ types }: Pick<DataNeeds, "types">, { first }: Entity): Holds {
  const text = first.detail.type ?? "";
  if (text.endsWith("[]")) return "array";
  return text.endsWith("*") || types.ofDeclared(first).pointers > 0 ? "pointer" : "value";
}

/** The names that expansions only read. They make no call, so a body's uses leave them out. */
function readsByMacros(body: Body): Use[] {
  return body.code.namesAfter(undefined).flatMap((token) => {
    if (body.code.roleAt(token) !== Role.Reference || !body.spliceAt(token)) return [];
    const use = body.useAt(token);
    return use.made?.isSpelled === false && use.access !== Access.Local ? use : [];
  });
}

function mayBeUse({ access, role }: Use): boolean {
  return access !== Access.Local && !isDeclaringRole(role);
}

/** With no receiver to go by, lookup gives up on a common name, and takes a method before a field. */
function mayBeAnyField(use: Use, { receiver, entities }: Meaning): boolean {
  return (
    receiver?.kind === "unknown" &&
    (entities.length === 0 || (!isCalling(use) && entities[0].kind === Kind.Function))
  );
}
