/** Runs the directives of each command as a preprocessor would, and notes which branches are on. */
import { isDeepStrictEqual } from "node:util";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import { preferring } from "../../base/preferring";
import { isGenerator } from "../../sources/languages";
import type { CompileContext, SourceSet } from "../../sources/model";
import {
  type Configuration,
  type FileConfiguration,
  type MacroSetting,
  Seen,
} from "../../store/configuration";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { MacroDefinition } from "../../syntax/macros/definition";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { buildsOf, type Run } from "./builds";
import { compileDirectives, type Program, type Step } from "./directive-program";
import { GivenMacros } from "./given-macros";
import { SwitchValues } from "./switch-values";

interface Needs {
  files: Files;
  includes: IncludeGraph;
  snapshot: Snapshot;
}

/** A file with no guard is read again at each `#include`, up to this many times for one command. */
const MAX_READINGS = 256;
const MAX_REREADINGS = 16;
const MAX_PASSED_MACROS = 200;
const MAX_INCLUDE_DEPTH = 200;

interface Source extends Program {
  file: IndexedFile;
  result: FileConfiguration;
  /** Of the latest command that has entered it. */
  command: number;
  readings: number;
  wasSure: boolean;
  /** An `#import` has named it. */
  isImported: boolean;
}

export async function configure(parts: Needs, pacer: Pacer): Promise<Configuration> {
  const { files, snapshot, includes } = parts;
  const { isCompiled, contexts } = snapshot.links();
  const reached = new Set([...isCompiled.keys()].filter((number) => isCompiled[number]));
  const preprocessor = new Preprocessor(parts);
  for (const file of files.each([...reached])) {
    preprocessor.runAll(file, snapshot.contexts()[contexts[file.number]]);
    if (pacer.due) await pacer.pause();
  }
  const configuration: Configuration = new Map();
  for (const number of reached) {
    for (const { to } of includes.includesOf(number)) {
      // Generated C links to its grammar, which no compiler reads and no flag turns off.
      if (!isGenerator(snapshot.entry(to)?.language)) reached.add(to);
    }
    const file = files.get(number);
    if (file) {
      configuration.set(number, preprocessor.sources.get(number)?.result ?? blankResult(file));
    }
    if (pacer.due) await pacer.pause();
  }
  return configuration;
}

function blankResult({ record }: IndexedFile): FileConfiguration {
  const count = record.branches.length / (record.places.layout?.instances.length ?? 1);
  return {
    digest: record.directiveDigest,
    entered: 0,
    branches: new Uint8Array(count),
    rereadings: [],
    builds: [],
  };
}

class Preprocessor {
  readonly sources = new Map<number, Source | null>();
  private readonly values: SwitchValues;
  private readonly given: GivenMacros;
  private readonly flags = new Map<string, MacroDefinition>();
  /** Of the command at hand: its files, and what those with no guard have set, the latest last. */
  private entered: Source[] = [];
  private readonly unguarded = new Map<string, MacroSetting>();
  private picks = new Set<string>();
  /** Only while the file at hand has other commands too. */
  private compared?: Run & { file: IndexedFile };
  private command = 0;
  private depth = 0;

  constructor(private readonly parts: Needs) {
    const isDefined = (name: string): boolean =>
      [...parts.files.with(name, Mention.DeclaresMacro)].some((file) =>
        file.named(name).some(({ kind }) => kind === Kind.Macro),
      );
    this.given = new GivenMacros(isDefined);
    this.values = new SwitchValues(parts.snapshot.survey<SourceSet>()!.outside);
  }

  runAll(file: IndexedFile, commands: CompileContext[]): void {
    if (commands.length === 1) return this.run(file, commands[0]);
    const runs = commands.map((command) => {
      this.compared = { file, macros: new Map(), branches: blankResult(file).branches };
      this.run(file, command);
      return this.compared;
    });
    this.compared = undefined;
    this.sources.get(file.number)!.result.builds = buildsOf(runs);
  }

  private run(file: IndexedFile, command: CompileContext): void {
    const { compiler, isPartial, macros, imacros, includes, picks } = command;
    const { values } = this;
    this.picks = new Set(picks);
    this.command++;
    values.startRun(this.given.of(compiler!, file.language), isPartial!);
    for (const flag of macros) {
      const definition = memo(
        this.flags,
        flag,
        () => new MacroDefinition(...MacroDefinition.parseFlag(flag)),
      );
      const { name } = definition;
      const defines = flag.includes("=");
      values.set(values.switchOf(name), defines ? definition : undefined, Seen.On);
      this.compared?.macros.set(name, defines ? [name, flag] : [name, -1, -1]);
    }
    this.entered = [];
    this.unguarded.clear();
    for (const path of [...imacros, ...includes]) {
      this.enter(this.parts.files.find(path)?.number ?? -1, Seen.On);
    }
    this.enter(file.number, Seen.On);
  }

  private enter(number: number, seen: number, isImport = false): void {
    const source = memo(this.sources, number, () => {
      const file = number < 0 ? undefined : this.parts.files.get(number);
      if (!file) return null;
      const program = compileDirectives(file, this.parts.includes, this.values.switchOf);
      return {
        ...program,
        file,
        result: blankResult(file),
        command: 0,
        readings: 0,
        wasSure: false,
        isImported: false,
      };
    });
    if (!source || this.depth > MAX_INCLUDE_DEPTH) return;
    if (source.command !== this.command) {
      [source.command, source.readings, source.wasSure] = [this.command, 0, false];
      source.isImported = false;
      this.entered.push(source);
    }
    source.isImported ||= isImport && seen === Seen.On;
    const isReadOnce = source.hasPragmaOnce || source.isImported || isImport;
    const isSettled = source.readings > 0 && (source.wasSure || seen !== Seen.On);
    if (isSettled && (isReadOnce || (source.isGuarded && !this.passesGuard(source)))) return;
    // What the further readings would define is not known.
    if (++source.readings > MAX_READINGS) return this.values.includeOutside(undefined, seen);
    source.wasSure ||= seen === Seen.On;
    source.result.entered |= seen;
    this.depth++;
    this.runSteps(source, 0, source.steps.length, seen);
    this.depth--;
  }

  private passesGuard({ steps: [guard] }: Source): boolean {
    return guard.kind === "branch" && this.values.decide(guard.test) === Seen.On;
  }

  /** `seen` is how sure it is that the command gets here. */
  private runSteps(source: Source, from: number, to: number, seen: number): void {
    const { values } = this;
    /** What the earlier branches of the `#if` at hand come to. */
    let earlier: number = Seen.Off;
    for (let at = from; at < to; at++) {
      const step = source.steps[at];
      if (step.kind === "define") {
        values.set(step.subject, step.definition, seen);
        if (seen !== Seen.Unknown) this.noteSetting(source, step.subject.name, step.which);
      } else if (step.kind === "include") {
        this.include(step, seen);
      } else if (step.kind === "branch") {
        if (step.previous < 0) earlier = Seen.Off;
        const isGuard = at === 0 && source.isGuarded;
        let own = earlier === Seen.On ? Seen.Off : values.decide(step.test);
        // No header that we have missed would define another's guard.
        if (isGuard && own & Seen.Unknown) own = Seen.On;
        const branch = both(own, opposite(earlier));
        earlier = opposite(both(opposite(own), opposite(earlier)));
        source.result.branches[step.index] |= branch;
        if (this.compared?.file === source.file) this.compared.branches[step.index] |= branch;
        if (branch !== Seen.Off) this.runSteps(source, at + 1, step.after, both(seen, branch));
        at = Math.max(at, step.after - 1);
      } else if (step.kind === "push_macro") values.push(step.subject, seen);
      else values.pop(step.subject, seen);
    }
  }

  private noteSetting(source: Source, name: string, which: number): void {
    this.compared?.macros.set(name, [name, source.file.number, which]);
    if (source.isGuarded || source.hasPragmaOnce || this.depth <= 1) return;
    this.unguarded.delete(name);
    this.unguarded.set(name, [name, source.file.number, which]);
  }

  private include({ operand, targets, isImport }: Step & { kind: "include" }, reach: number): void {
    const { values, parts } = this;
    const written = operand.replace(/^\+/, "");
    if (/^["<]/.test(written)) return this.enterOneOf(targets, written, reach, isImport);

    const sure = values.includedBy(written, "sure");
    const header = sure ?? values.includedBy(written, "likely");
    const seen = sure === undefined ? both(reach, LIKELY) : reach;
    const end = `/${header?.slice(1, -1).replace(/^(?:.*\/)?\.\.?\//, "")}`;
    const isMeant = (file: number): boolean => `/${parts.snapshot.pathOf(file)}`.endsWith(end);
    // A macro may also name a file that the command has read before.
    const earlier = this.entered.findLast(({ file }) => isMeant(file.number));
    if (earlier) this.reread(earlier, seen, isImport);
    else this.enterOneOf(targets.filter(isMeant), sure, seen, isImport);
  }

  /** `targets` are where an `#include` leads for any command. `operand` is undefined if it is not known. */
  private enterOneOf(
    targets: number[],
    operand: string | undefined,
    seen: number,
    isImport: boolean,
  ): void {
    const isPicked = (file: number): boolean => this.picks.has(this.parts.snapshot.pathOf(file));
    const meant = targets.length > 1 ? preferring(targets, isPicked) : targets;
    if (meant.length === 0 || operand === undefined) this.values.includeOutside(operand, seen);
    for (const target of meant) {
      this.enter(target, meant.length > 1 ? both(seen, LIKELY) : seen, isImport);
    }
  }

  private reread(source: Source, seen: number, isImport: boolean): void {
    const { rereadings } = source.result;
    const macros = [...this.unguarded.values()].slice(-MAX_PASSED_MACROS);
    const isNew =
      rereadings.length < MAX_REREADINGS &&
      !rereadings.some((other) => isDeepStrictEqual(other, macros));
    const isRead = !source.hasPragmaOnce && (!source.isGuarded || this.passesGuard(source));
    if (isNew && isRead && seen !== Seen.Unknown) rereadings.push(macros);
    this.enter(source.file.number, seen, isImport);
  }
}

const LIKELY = Seen.Unknown | Seen.Likely;

function both(a: number, b: number): number {
  if (a === Seen.Off || b === Seen.Off) return Seen.Off;
  return a === Seen.On ? b : b === Seen.On ? a : a & b;
}

function opposite(seen: number): number {
  return seen & Seen.Unknown ? seen ^ Seen.Likely : seen ^ (Seen.On | Seen.Off);
}
