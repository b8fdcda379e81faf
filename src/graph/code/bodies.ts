import { boundedCache } from "../../base/bounded-cache";
import { groupBy } from "../../base/group-by";
import { memo } from "../../base/memo";
import type { LocalVariable } from "../../syntax/code/expression";
import { Access, Role } from "../../syntax/facts";
import type { Declared } from "../files/declared";
import type { IndexedFile } from "../files/indexed-file";
import type { SourceTexts } from "../files/source-texts";
import { hintsOf, spelledAs, spelledBetween, type Use } from "../files/use";
import type { Body } from "./body";
import { type ExpansionNeeds, readBody, readUnexpanded } from "./expansion";
import { joinUses } from "./variants";

/** A use in the body that has it. */
export interface Located {
  body: Body;
  token: number;
}

interface Needs extends ExpansionNeeds {
  texts: SourceTexts;
}

/** All that is known of one declaration's code. */
interface Reading {
  /** By variant. */
  bodies: Body[];
  uses?: Use[];
  usesByName?: Map<string, Use[]>;
}

/** Where the rest of the graph gets uses from, and the code around them. */
export class Bodies {
  private readonly cache = boundedCache<Declared, Reading>(64, ({ bodies }) => bodies[0].code.size);

  constructor(private readonly parts: Needs) {}

  /** Undefined if the file is no longer what was indexed. What hangs on it is then a guess. */
  of(declared: Declared, variant = 0): Body | undefined {
    const bodies = this.read(declared)?.bodies;
    if (!bodies || bodies[variant]) return bodies?.[variant];
    const text = this.parts.texts.indexed(declared.file);
    return text && (bodies[variant] = readBody(this.parts, declared, text, variant));
  }

  /** One for each way in which its macros may be defined. */
  variantsOf(declared: Declared): Body[] {
    const variants: Body[] = [];
    for (let next = this.of(declared); next;) {
      variants.push(next);
      const hasMore: boolean = next.splices.some(({ hasNextVariant }) => hasNextVariant);
      next = hasMore ? this.of(declared, variants.length) : undefined;
    }
    return variants;
  }

  /** Those that `usesRightIn` has read, and that use a macro. */
  expandedVariantsOf(declared: Declared | undefined): Body[] {
    const bodies = declared && this.cache.get(declared)?.bodies;
    return bodies?.filter(({ splices }) => splices.length > 0) ?? [];
  }

  /** Of a function. The index keeps them only where there may be overloads. */
  parameterTypesOf(declared: Declared): string[] | undefined {
    const text = declared.detail.parameters ? undefined : this.parts.texts.indexed(declared.file);
    if (!text) return declared.detail.parameters;
    const brace = text.indexOf("{", declared.codeStart);
    const end = brace < 0 ? declared.end : Math.min(brace, declared.end);
    const read = this.cache.get(declared)?.bodies[0];
    if (read && !(read.splices[0]?.start < end)) return read.code.parameterTypes();
    return readUnexpanded(declared, text, end).code.parameterTypes();
  }

  locate(use: Use): Located | undefined {
    const inside = use.made?.inside ?? use.file.viewpoint(use.offset).inside;
    const body = inside && this.of(inside, use.made?.variant);
    const token = body?.tokenOf(use);
    return token === undefined ? undefined : { body: body!, token };
  }

  localAt(use: Use): LocalVariable | undefined {
    const located = this.locate(use);
    return located?.body.code.localAt(located.token);
  }

  /** Most are as the record has them. Only where a macro may have a say is the body read. */
  usesOf(file: IndexedFile, name: string, wanted: (use: Use) => boolean = () => true): Use[] {
    const spelled = spelledAs(file, name);
    const doubtful = [
      ...spelled.filter((use) => use.inArguments && mayComeToMatter(use, wanted)),
      ...hintsOf(file, name),
    ];
    if (doubtful.length === 0) return spelled.filter(wanted);
    const read = new Set(doubtful.map(({ offset }) => file.viewpoint(offset).inside));
    read.delete(undefined);
    return [
      ...spelled.filter(({ offset }) => !read.has(file.viewpoint(offset).inside)),
      ...[...read].flatMap((declared) => this.usesNamed(declared!, name)),
    ]
      .filter(wanted)
      .sort((a, b) => a.offset - b.offset);
  }

  /** Those of one name that stand right in a declaration. */
  usesNamed(declared: Declared, name: string): Use[] {
    const reading = this.read(declared);
    const byName = (): Map<string, Use[]> => groupBy(this.usesRightIn(declared), (use) => use.name);
    return (reading ? (reading.usesByName ??= byName()) : byName()).get(name) ?? [];
  }

  /** Those that a declaration makes itself, without those of the macros and methods inside it. */
  usesIn(declared: Declared, wanted: (use: Use) => boolean): Use[] {
    const { file, nameOffset, end } = declared;
    // A function's own tables and types are part of it, and so is a body that it shares.
    return [declared, ...file.declaredBetween(nameOffset + 1, end)]
      .flatMap((inside) =>
        file.containersOf(inside).includes(declared) ? this.usesRightIn(inside) : [],
      )
      .filter((use) => use.offset >= nameOffset && wanted(use))
      .sort((a, b) => a.offset - b.offset);
  }

  /** For a query that is done with a file. What is dropped young costs the collector nothing. */
  forget(): void {
    this.cache.clear();
  }

  private read(declared: Declared): Reading | undefined {
    const known = this.cache.get(declared);
    const text = known ? undefined : this.parts.texts.indexed(declared.file);
    return text
      ? memo(this.cache, declared, () => ({ bodies: [readBody(this.parts, declared, text, 0)] }))
      : known;
  }

  /** Those that stand in a declaration, and in none that is inside it. A caller may know the `spelled`. */
  usesRightIn(declared: Declared, known?: Use[]): Use[] {
    const cached = this.cache.get(declared)?.uses;
    if (cached && !known) return cached;
    const { file, start, end } = declared;
    const spelled =
      known ??
      spelledBetween(file, start, end).filter(
        ({ offset }) => file.viewpoint(offset).inside === declared,
      );
    const reading =
      declared.hasCode && spelled.some(({ name }) => this.parts.macroNames.mayExpand(file, name))
        ? this.read(declared)
        : undefined;
    if (!reading) return spelled;
    return (reading.uses = joinUses(spelled, this.variantsOf(declared)));
  }
}

/** In a macro's arguments, a name may become a call, a member or a place to store in. */
function mayComeToMatter(use: Use, wanted: (use: Use) => boolean): boolean {
  if (wanted(use)) return true;
  if (!use.inArguments) return false;
  const access = use.access === Access.Local ? Access.Local : Access.Member;
  const isSettled = use.role === Role.Type || use.role === Role.Call;
  return !isSettled && wanted({ ...use, role: Role.Assignment, access });
}
