import { memo } from "../../base/memo";
import { languageMacro } from "../../sources/compilers/predefined";
import type { Language } from "../../sources/languages";
import type { CompileContext } from "../../sources/model";
import {
  type Build,
  type FileConfiguration,
  type MacroSetting,
  Seen,
} from "../../store/configuration";
import type { Snapshot } from "../../store/snapshot";
import { conditionHolds, type MacroValue, type Surroundings } from "../../syntax/macros/condition";
import { MacroDefinition } from "../../syntax/macros/definition";
import type { Declared, Viewpoint } from "./declared";
import type { IndexedFile } from "./indexed-file";

/** What nearly every compiler defines. Taking the rest as undefined gives one likely configuration. */
const LIKELY_DEFINED = new Map([
  ["__GNUC__", "12"],
  ["__STDC__", "1"],
  ["__STDC_VERSION__", "201710"],
]);

/** What the `#if`s around a place say of it. */
export class Conditions {
  private readonly likely = new Map<string, Uint8Array>();

  constructor(private readonly snapshot: Snapshot) {}

  /** Whether `#if 0`, or every command of the build, surely turns this place off. */
  isInactive(file: IndexedFile, offset: number): boolean {
    const { entered, branches } = this.stateOf(file);
    if (!entered || branches.length === 0) return !entered;
    return file.branches.around(offset).some((branch) => isOff(branches[branch % branches.length]));
  }

  /** Like `isInactive`, but in a file that is read once for each of its builds, that build decides. */
  isInactiveAsBuilt(file: IndexedFile, offset: number): boolean {
    const own = this.buildAt(file, offset)?.branches;
    return (
      this.isInactive(file, offset) ||
      (own !== undefined &&
        file.branches.around(offset).some((branch) => isOff(own[branch % own.length])))
    );
  }

  /** Whether a place is there in every configuration that has the viewpoint. */
  isCertain(file: IndexedFile, offset: number, from?: Pick<Viewpoint, "file" | "offset">): boolean {
    const { entered, branches: seen } = this.stateOf(file);
    const { branches } = file;
    const shared = file === from?.file ? branches.around(from.offset) : [];
    return (
      ((entered & Seen.On) !== 0 || file === from?.file) &&
      branches
        .around(offset)
        .every(
          (branch) =>
            seen[branch % seen.length] === Seen.On ||
            shared.includes(branch) ||
            (branches.isIncludeGuard(branch) && !(seen[0] & Seen.Off)),
        )
    );
  }

  /** Like `isCertain`, by the text alone: whatever the build's flags are. */
  isUnconditional({ file, nameOffset }: Declared, from: Viewpoint): boolean {
    const { branches } = file;
    const shared = file === from.file ? branches.around(from.offset) : [];
    return branches
      .around(nameOffset)
      .every((branch) => shared.includes(branch) || branches.isIncludeGuard(branch));
  }

  /** Whether a place would be on for a file of this language, if all that is unknown were undefined. */
  isLikely(file: IndexedFile, offset: number, language: Language): boolean {
    const around = file.branches.around(offset);
    const { entered, branches: seen } = this.stateOf(file);
    if (entered === Seen.Unknown) return false;
    const isBuilt = seen === this.snapshot.configuration().get(file.number)?.branches;
    return around.every((branch) => {
      const own = seen[branch % seen.length];
      if (isBuilt || !(own & Seen.Unknown)) return (own & (Seen.On | Seen.Likely)) !== 0;
      const likely = memo(this.likely, `${file.number} ${language}`, () =>
        decide(file, (name) => likelyMacro(name, language)),
      );
      return likely[branch] !== Seen.Off;
    });
  }

  rereadingsOf(file: IndexedFile): MacroSetting[][] {
    return this.stateOf(file).rereadings;
  }

  buildsOf(file: IndexedFile): Build[] {
    return this.stateOf(file).builds;
  }

  /** The build that the instance at an offset of a record was read for. */
  buildAt(file: IndexedFile, offset: number): Build | undefined {
    const { builds } = this.stateOf(file);
    if (builds.length === 0) return undefined;
    return builds[file.places.layout?.stretchAt(offset).instance.build ?? -1];
  }

  /** The commands that compile a file. A header has the first that includes it. */
  commandsOf({ number }: IndexedFile): readonly CompileContext[] {
    return this.snapshot.contexts()[this.snapshot.links().contexts[number]] ?? [];
  }

  /** The flags of the first of those. */
  flagsOf(file: IndexedFile): CompileContext | undefined {
    return this.commandsOf(file)[0];
  }

  private stateOf(file: IndexedFile): FileConfiguration {
    return (file.configuration ??= this.readState(file)) as FileConfiguration;
  }

  private readState(file: IndexedFile): FileConfiguration {
    const stored = this.snapshot.configuration().get(file.number);
    const digest = file.directiveDigest;
    if (stored?.digest === digest) return stored;
    // With no command, only what the flags themselves say is known.
    const flags = this.flagsOf(file)?.macros ?? [];
    const given = (name: string): MacroValue => {
      const flag = flags.findLast((each) => each.split(/[(=]/, 1)[0] === name);
      if (flag === undefined) return undefined;
      return flag === name ? null : new MacroDefinition(...MacroDefinition.parseFlag(flag));
    };
    return { digest, entered: Seen.On, branches: decide(file, given), rereadings: [], builds: [] };
  }
}

function isOff(seen: number): boolean {
  return !(seen & (Seen.On | Seen.Unknown));
}

export function likelyMacro(name: string, language: Language): MacroDefinition | null {
  const text = languageMacro(name, language) ?? LIKELY_DEFINED.get(name);
  return text === undefined ? null : MacroDefinition.ofValue(text);
}

/** A branch is on if its test holds, and no earlier one of its `#if` does. */
function decide({ branches }: IndexedFile, macro: Surroundings["macro"]): Uint8Array {
  const earlier: Seen[] = [];
  return Uint8Array.from(branches.all, ({ test, previous }, index) => {
    const before = earlier[previous] ?? Seen.Off;
    const holds = before !== Seen.On && conditionHolds(test, { macro });
    const own = holds === undefined ? Seen.Unknown : holds ? Seen.On : Seen.Off;
    earlier[index] = own === Seen.Off ? before : own;
    return own === Seen.On && before === Seen.Unknown ? Seen.Unknown : own;
  });
}
