import { Mention } from "../../store/mentions";
import type { Expression } from "../../syntax/code/expression";
import { Access, DeclarationKind as Kind, Role } from "../../syntax/facts";
import type { Bodies } from "../code/bodies";
import type { Conditions } from "../files/conditions";
import type { Viewpoint } from "../files/declared";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { TrackedCache } from "../files/reads";
import { Sight } from "../files/sights";
import type { SourceTexts } from "../files/source-texts";
import { isCalling, type Use } from "../files/use";
import type { MacroNames } from "../macros/macro-names";
import type { Choice, MacroTable } from "../macros/macro-table";
import type { Entity } from "../names/entity";
import type { Members } from "../names/members";
import type { Scopes } from "../names/scopes";
import type { SymbolTable } from "../names/symbol-table";
import { UNKNOWN_TYPE } from "../names/type";
import { parseTypeName } from "../names/type-name";
import type { TypeResolver } from "../names/type-resolver";
import type { Calls } from "./calls";
import type { ExpressionTypes } from "./expression-types";
import { type Meaning, type Named, NO_MEANING } from "./meaning";
import type { Messages } from "./objc/messages";
import { settleRivals } from "./rivals";

interface Needs {
  macroNames: MacroNames;
  macros: MacroTable;
  bodies: Bodies;
  calls: Calls;
  conditions: Conditions;
  expressions: ExpressionTypes;
  files: Files;
  includes: IncludeGraph;
  members: Members;
  messages: Messages;
  scopes: Scopes;
  symbols: SymbolTable;
  texts: SourceTexts;
  types: TypeResolver;
}

/** A field's name in more classes than this, with no receiver to go by, says nothing. */
const MAX_FIELD_GUESSES = 8;

/** Works out what the names in code mean. `Calls` takes over where one is called. */
export class Meanings {
  /** What a name means and where it leads are often asked one after the other. */
  private latest?: { use: Use; meaning: Meaning };
  private recent?: { file: IndexedFile } & Record<
    "types" | "others",
    TrackedCache<string, Meaning>
  >;
  private latestChoices?: { use: Use; choices: Choice[] };

  constructor(private readonly parts: Needs) {}

  /** Of any name but a local's. Macros are apart: see `macrosAt`. */
  ofUse(use: Use): Meaning {
    if (this.latest?.use !== use) this.latest = { use, meaning: this.resolve(use) };
    return this.latest.meaning;
  }

  private resolve(use: Use): Meaning {
    const { parts } = this;
    const send = parts.messages.at(use);
    if (send) return send;
    const { file, offset, access, role } = use;
    const from = file.viewpoint(offset);
    const isCall = isCalling(use);
    const isPlain = access === Access.Plain || (access === Access.Qualified && !file.isCpp);
    if (isPlain && !isCall && file.language === "c" && file.named(use.name).length === 0) {
      return this.ofForeignName(use, from);
    }
    // C has no overloads, so a plain name needs no look at the code around it.
    const needsCode = !isPlain || (file.isCpp && isCall);
    const located = needsCode ? parts.bodies.locate(use) : undefined;
    const read = located?.body.code.expressionAt(located.token);
    const named =
      read?.kind === "name" || read?.kind === "member" ? read : this.withoutAnalysis(use, isPlain);
    if (isCall) {
      let known: Expression[] | undefined;
      const readArguments = (): Expression[] | undefined =>
        (known ??= located?.body.code.argumentsAt(located.token));
      return parts.calls.meaningOf({
        callee: named,
        readArguments,
        from,
        isConstruction: role === Role.Construction,
      });
    }
    if (named.kind === "member") return this.ofMember(named, from);
    return this.ofName(named.text, role, from);
  }

  /** In C, what a file does not declare itself is the same all through it. */
  private ofForeignName({ file, name, role }: Use, from: Viewpoint): Meaning {
    if (this.recent?.file !== file) {
      this.recent = { file, types: new TrackedCache(), others: new TrackedCache() };
    }
    const known = role === Role.Type ? this.recent.types : this.recent.others;
    return known.of(name, () => this.ofName(name, role, from));
  }

  private ofName(text: string, role: Role, from: Viewpoint): Meaning {
    const { parts } = this;
    const { file } = from;
    const found = parts.types.lookUpPath(text, from, role === Role.Type ? "type" : "any");
    // Assembly needs no declaration of what it names.
    const isKnown = found.sight !== Sight.None || file.language === "assembly";
    return isKnown ? settleRivals(parts, found, from) : NO_MEANING;
  }

  /** The macros that a name may be. */
  macrosAt(use: Use): Meaning {
    const { symbols } = this.parts;
    const choices = this.macroChoicesAt(use).filter(({ macro }) => macro.declared);
    const entityOf = ({ macro }: Choice): Entity => symbols.own(macro.declared!);
    const entities = [...new Set(choices.map(entityOf))];
    const isSure = ({ standing }: Choice): boolean => standing !== "guess" || entities.length === 1;
    return { entities, sure: choices.filter(isSure).map(entityOf) };
  }

  /** None for the macro that the name stands in, nor for what an expansion has left as it is. */
  macroChoicesAt(use: Use): Choice[] {
    if (this.latestChoices?.use !== use) this.latestChoices = { use, choices: this.choose(use) };
    return this.latestChoices.choices;
  }

  private choose({ file, offset, name, made }: Use): Choice[] {
    const { macroNames, macros, symbols } = this.parts;
    if (made?.token !== undefined || file.isExpanded(offset)) return [];
    const inside = file.macroAt(offset);
    const mayBeMacro = macroNames.mayExpand(file, name) || symbols.macros(name).length > 0;
    if (!mayBeMacro || inside?.name === name) return [];
    return macros.visible(name, macros.placeAt(file, offset, inside !== undefined));
  }

  ofMember(member: Extract<Named, { kind: "member" }>, from: Viewpoint): Meaning {
    const { members, expressions } = this.parts;
    const name = parseTypeName(member.text).parts.at(-1)?.name ?? member.text;
    const receiver = expressions.receiverOf(member, from);
    if (receiver.kind === "unknown") return this.guessMember(name, from);
    if (receiver.kind !== "class") return { entities: [], sure: [], receiver };
    const { entities, owner } = members.find(receiver, name, "any");
    if (entities.length > 0) {
      const others = receiver.others.flatMap((other) => members.find(other, name, "any").entities);
      const all = others.length > 0 ? [...new Set([...entities, ...others])] : entities;
      const sure = receiver.isDoubtful || owner?.isDoubtful ? [] : all;
      return { entities: all, sure, receiver, owner, dispatchOn: receiver.entity };
    }
    if (members.mayHaveUnseen(receiver)) return this.guessMember(name, from);
    return { entities: [], sure: [], receiver: members.externalBaseOf(receiver) ?? receiver };
  }

  /** The members of that name in sight, for a receiver of unknown type. */
  guessMember(name: string, from: Viewpoint): Meaning {
    const { symbols, scopes } = this.parts;
    const namesakes = from.file.isCpp ? [...symbols.values(name).values()].flat() : [];
    const methods = namesakes.filter(
      (each) =>
        each.kind === Kind.Function &&
        each.isMember &&
        !each.isMethod &&
        !each.isConstructor &&
        scopes.sightOf(each, from) !== Sight.None,
    );
    const entities = methods.length > 0 ? methods : this.fieldsNamed(name, from);
    const isOnlyField = !from.file.isCpp && entities.length === 1;
    return { entities, sure: isOnlyField ? entities : [], receiver: UNKNOWN_TYPE };
  }

  /** The fields of that name in the classes in sight, if they are few. */
  fieldsNamed(name: string, from: Viewpoint): Entity[] {
    const { files, includes, symbols } = this.parts;
    const isInSight = (file: number): boolean =>
      includes.reach(from.file.number, file) !== Sight.None;
    const fields = new Set<Entity>();
    // A macro that knows no types is about the struct that it stands beside.
    const own =
      from.inside?.kind === Kind.Macro
        ? from.file.named(name).filter(({ kind }) => kind === Kind.Field)
        : [];
    if (own.length > 0) return [...new Set(own.map((declared) => symbols.own(declared)))];
    for (const file of files.with(name, Mention.DeclaresOther, isInSight)) {
      for (const declared of file.named(name)) {
        if (declared.kind === Kind.Field) fields.add(symbols.own(declared));
        if (fields.size > MAX_FIELD_GUESSES) return [];
      }
    }
    return [...fields];
  }

  /** The source cannot be read, or the expression cannot: what stands before the name is unknown. */
  private withoutAnalysis({ name, offset, access, file }: Use, isPlain: boolean): Named {
    if (isPlain) return { kind: "name", text: name, token: 0 };
    if (access === Access.Member) {
      return { kind: "member", base: { kind: "unknown" }, arrow: false, text: name, token: 0 };
    }
    const before = this.parts.texts
      .current(file)
      .toString("latin1", Math.max(0, offset - 200), offset);
    return { kind: "name", text: (/(?:\w+::)+$/.exec(before)?.[0] ?? "?::") + name, token: 0 };
  }
}
