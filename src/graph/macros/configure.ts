/** Runs the directives of each command as a preprocessor would, and notes which branches are on. */
import { isDeepStrictEqual } from "node:util";
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { CompileContext } from "../../sources/model";
import {
  type Configuration,
  type FileConfiguration,
  type Rereading,
  Seen,
} from "../../store/configuration";
import { Mention } from "../../store/mentions";
import type { Snapshot } from "../../store/snapshot";
import { DeclarationKind as Kind } from "../../syntax/facts";
import { MacroDefinition } from "../../syntax/macros/definition";
import type { Files } from "../files/files";
import type { IncludeGraph } from "../files/include-graph";
import type { IndexedFile } from "../files/indexed-file";
import { compileDirectives, type Program } from "./directive-program";
import { SwitchValues } from "./switch-values";

interface Needs {
  files: Files;
  includes: IncludeGraph;
  snapshot: Snapshot;
}

/** A file with no guard is read again at each `#include`, up to this many times for one command. */
const MAX_READINGS = 16;
const MAX_PASSED_MACROS = 200;
const MAX_INCLUDE_DEPTH = 200;

interface Source extends Program {
  file: IndexedFile;
  result: FileConfiguration;
  /** Of the latest command that has entered it. */
  command: number;
  readings: number;
  wasSure: boolean;
}

export async function configure(parts: Needs, pacer: Pacer): Promise<Configuration> {
  const { files, snapshot, includes } = parts;
  const { isCompiled, contexts } = snapshot.links();
  const reached = new Set([...isCompiled.keys()].filter((number) => isCompiled[number]));
  const preprocessor = new Preprocessor(parts);
  for (const file of files.each([...reached])) {
    for (const context of snapshot.contexts()[contexts[file.number]]) {
      preprocessor.run(file, context);
    }
    if (pacer.due) await pacer.pause();
  }
  const configuration: Configuration = new Map();
  for (const number of reached) {
    for (const { to } of includes.includesOf(number)) reached.add(to);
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
  };
}

class Preprocessor {
  readonly sources = new Map<number, Source | null>();
  private readonly values: SwitchValues;
  private readonly flags = new Map<string, MacroDefinition>();
  /** Of the command at hand: its files, and what those with no guard have set, the latest last. */
  private entered: Source[] = [];
  private readonly unguarded = new Map<string, Rereading[number]>();
  private command = 0;
  private depth = 0;

  constructor(private readonly parts: Needs) {
    const isDefined = (name: string): boolean =>
      [...parts.files.with(name, Mention.DeclaresMacro)].some((file) =>
        file.named(name).some(({ kind }) => kind === Kind.Macro),
      );
    this.values = new SwitchValues(isDefined);
  }

  run(file: IndexedFile, { macros, imacros, includes }: CompileContext): void {
    const { values } = this;
    this.command++;
    values.startRun(file.language);
    for (const flag of macros) {
      const definition = memo(
        this.flags,
        flag,
        () => new MacroDefinition(...MacroDefinition.parseFlag(flag)),
      );
      values.set(
        values.switchOf(definition.name),
        flag.includes("=") ? definition : undefined,
        Seen.On,
      );
    }
    this.entered = [];
    this.unguarded.clear();
    for (const path of [...imacros, ...includes]) {
      this.enter(this.parts.files.find(path)?.number ?? -1, Seen.On);
    }
    this.enter(file.number, Seen.On);
  }

  private enter(number: number, seen: number): void {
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
      };
    });
    if (!source || this.depth > MAX_INCLUDE_DEPTH) return;
    if (source.command !== this.command) {
      [source.command, source.readings, source.wasSure] = [this.command, 0, false];
      this.entered.push(source);
    }
    const isSettled = source.readings > 0 && (source.wasSure || seen !== Seen.On);
    if (isSettled && (source.hasPragmaOnce || (source.isGuarded && !this.passesGuard(source)))) {
      return;
    }
    if (++source.readings > MAX_READINGS) return;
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
        const isPassing = !source.isGuarded && !source.hasPragmaOnce && this.depth > 1;
        if (!isPassing || seen === Seen.Unknown) continue;
        this.unguarded.delete(step.subject.name);
        this.unguarded.set(step.subject.name, [step.subject.name, source.file.number, step.which]);
      } else if (step.kind === "include") {
        // A header for another platform is seldom there, and then is not needed either.
        if (step.targets.length === 0 && seen !== Seen.Unknown) {
          values.miss(step.isQuoted ? "own" : "system");
        }
        for (const target of step.targets) {
          this.enter(target, step.targets.length > 1 ? both(seen, LIKELY) : seen);
        }
      } else if (step.kind === "compute") {
        this.reread(values.includedBy(step.operand), seen);
      } else {
        if (step.previous < 0) earlier = Seen.Off;
        const isGuard = at === 0 && source.isGuarded;
        const own = earlier === Seen.On ? Seen.Off : isGuard ? Seen.On : values.decide(step.test);
        const branch = both(own, opposite(earlier));
        earlier = opposite(both(opposite(own), opposite(earlier)));
        source.result.branches[step.index] |= branch;
        if (branch !== Seen.Off) this.runSteps(source, at + 1, step.after, both(seen, branch));
        at = Math.max(at, step.after - 1);
      }
    }
  }

  /** A computed `#include` is followed if it names a file that the command has read before. */
  private reread(name: string | undefined, seen: number): void {
    const end = `/${name?.replace(/^(?:\.\.?\/)+/, "")}`;
    const source = this.entered.findLast(({ file }) => `/${file.path}`.endsWith(end));
    if (!source) return this.values.miss(seen === Seen.Unknown ? "none" : "own");
    const { rereadings } = source.result;
    const macros = [...this.unguarded.values()].slice(-MAX_PASSED_MACROS);
    const isNew =
      rereadings.length < MAX_READINGS &&
      !rereadings.some((other) => isDeepStrictEqual(other, macros));
    if (isNew && seen !== Seen.Unknown) rereadings.push(macros);
    this.enter(source.file.number, seen);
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
