import { memo } from "../../base/memo";
import type { Outside } from "../../sources/model";
import { Seen } from "../../store/configuration";
import {
  conditionHolds,
  headerNamed,
  type MacroValue,
  type Surroundings,
} from "../../syntax/macros/condition";
import type { MacroDefinition } from "../../syntax/macros/definition";
import type { Switch } from "./directive-program";
import type { Given } from "./given-macros";

/** How many outcomes of one test are kept, each with the switches that it read. */
const MAX_OUTCOMES = 4;

/** `likely` takes all that is unknown to be as it most often is. */
type Way = "sure" | "likely";

interface Outcome {
  read: [Switch, MacroValue][];
  holds: boolean | undefined;
}

/** The macros of the command that is being run, and the value of an `#if` under them. */
export class SwitchValues {
  private readonly switches = new Map<string, Switch>();
  private readonly outcomes = {
    sure: new Map<string, Outcome[]>(),
    likely: new Map<string, Outcome[]>(),
  };
  private readonly outside: Record<"headers" | "defined" | "undone", Set<string>>;
  private readonly probes: Map<string, boolean>;

  /** It counts the steps of all runs. A switch that was set before this run's start is not set. */
  private time = 0;
  private start = 0;
  private given!: (name: string) => Given;
  /** When a header from outside the index was last included. */
  private lastOutside = 0;
  /** When a header or a file of options was last missing. It may have defined any name that was free. */
  private lastLost = 0;
  /** By `#pragma push_macro`. */
  private readonly pushed = new Map<Switch, { saved: Switch; isSure: boolean }[]>();

  constructor({ headers, defined, undone, probes }: Outside) {
    const setOf = (names: string): Set<string> => new Set(names.split(" "));
    this.outside = { headers: new Set(headers), defined: setOf(defined), undone: setOf(undone) };
    this.probes = new Map(probes);
  }

  startRun(given: (name: string) => Given, hasLost: boolean): void {
    this.start = ++this.time;
    this.given = given;
    if (hasLost) this.lastLost = ++this.time;
    this.pushed.clear();
  }

  /** For an `#include` that leads to no indexed file. `operand` is undefined if it is not known. */
  includeOutside(operand: string | undefined, seen: number): void {
    if (operand !== undefined && this.outside.headers.has(operand)) this.lastOutside = ++this.time;
    // A header for another platform is seldom there, and then is not needed either.
    else if (seen !== Seen.Unknown || this.lastLost > this.start) this.lastLost = ++this.time;
  }

  readonly switchOf = (name: string): Switch =>
    memo(this.switches, name, () => ({ name, setAt: 0, definition: undefined, isUnsure: false }));

  /** `seen` is how sure it is that the command gets to the directive. */
  set(subject: Switch, definition: MacroDefinition | undefined, seen: number): void {
    if (seen !== Seen.On) {
      const before = this.valueOf(subject, "sure");
      if (before !== undefined && before?.text === definition?.text) return;
    }
    subject.definition =
      seen === Seen.Unknown ? (this.valueOf(subject, "likely") ?? undefined) : definition;
    subject.setAt = ++this.time;
    subject.isUnsure = seen !== Seen.On;
  }

  push(subject: Switch, seen: number): void {
    memo(this.pushed, subject, () => []).push({ saved: { ...subject }, isSure: seen === Seen.On });
  }

  pop(subject: Switch, seen: number): void {
    const { saved, isSure } = this.pushed.get(subject)?.pop() ?? {};
    if (!saved) return;
    if (isSure && seen === Seen.On) return void Object.assign(subject, saved);
    const isSame = this.valueOf(saved, "sure") === this.valueOf(subject, "sure");
    const definition = this.valueOf(saved, "likely") ?? undefined;
    if (!isSame) Object.assign(subject, { definition, setAt: ++this.time, isUnsure: true });
  }

  decide(test: string): number {
    const holds = this.remembering(test, "sure");
    if (holds !== undefined) return holds ? Seen.On : Seen.Off;
    return this.remembering(test, "likely") ? Seen.Unknown | Seen.Likely : Seen.Unknown;
  }

  /** The `"name"` or `<name>` that `#include SOME_MACRO` means. */
  includedBy(operand: string, way: Way): string | undefined {
    return headerNamed(operand, { macro: (name) => this.valueOf(this.switchOf(name), way) });
  }

  /** Commands differ in few macros, so most tests come out as they did for an earlier one. */
  private remembering(test: string, way: Way): boolean | undefined {
    const outcomes = memo(this.outcomes[way], test, () => []);
    const known = outcomes.find(({ read }) =>
      read.every(([subject, value]) => this.valueOf(subject, way) === value),
    );
    if (known) return known.holds;
    const read: Outcome["read"] = [];
    const surroundings: Surroundings = {
      macro: (name) => {
        const subject = this.switchOf(name);
        read.push([subject, this.valueOf(subject, way)]);
        return read.at(-1)![1];
      },
      hasHeader: (operand) => this.probes.get(operand),
    };
    const holds = conditionHolds(test, surroundings);
    if (outcomes.unshift({ read, holds }) > MAX_OUTCOMES) outcomes.pop();
    return holds;
  }

  private valueOf({ name, setAt, definition, isUnsure }: Switch, way: Way): MacroValue {
    const isSet = setAt > this.start;
    if (way === "likely") return isSet ? (definition ?? null) : this.given(name).likely;
    if (isSet && isUnsure) return undefined;
    const value = isSet ? (definition ?? null) : this.given(name).sure;
    const since = Math.max(setAt, this.start);
    if (value === null && this.lastLost > since && !this.given(name).isCompilers) return undefined;
    const { defined, undone } = this.outside;
    const mayHaveChanged = this.lastOutside > since && (value ? undone : defined).has(name);
    return mayHaveChanged ? undefined : value;
  }
}
