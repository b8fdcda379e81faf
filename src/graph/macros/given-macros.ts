/** What a command has for a name that no directive in the index has set. */
import { memo } from "../../base/memo";
import { type Predefined, predefinedBy } from "../../sources/compilers/predefined";
import type { Language } from "../../sources/languages";
import type { Compiler } from "../../sources/model";
import { type MacroValue, UNKNOWN_MACRO } from "../../syntax/macros/condition";
import { MacroDefinition } from "../../syntax/macros/definition";
import { likelyMacro } from "../files/conditions";

export interface Given {
  sure: MacroValue;
  likely: MacroDefinition | null;
  /** No header would define it: the compiler does, for this target or another. */
  isCompilers: boolean;
}

/** C keeps these names for the compiler and its library. */
const RESERVED = /^_[_A-Z]/;
/** A project may define such a name too, for the compilers that lack it. */
const BUILT_IN = /^__\w+__$|^__(?:has|cpp|builtin|is)_/;

export class GivenMacros {
  private readonly byCompiler = new Map<string, (name: string) => Given>();
  private readonly ownNames = new Map<string, boolean>();

  constructor(private readonly isDefinedByProject: (name: string) => boolean) {}

  of(compiler: Compiler, language: Language): (name: string) => Given {
    return memo(this.byCompiler, JSON.stringify([compiler, language]), () => {
      const predefined = predefinedBy(compiler, language);
      const known = new Map<string, Given>();
      return (name) => memo(known, name, () => this.given(name, predefined(name), language));
    });
  }

  private given(name: string, predefined: Predefined | undefined, language: Language): Given {
    const usual = likelyMacro(name, language);
    if (!predefined) {
      return {
        sure: this.mayBeBuiltIn(name) ? undefined : null,
        likely: usual,
        isCompilers: false,
      };
    }
    const { isDefined, isExact, text } = predefined;
    const isCompilers = RESERVED.test(name);
    if (isDefined === false) return { sure: null, likely: null, isCompilers };
    const likely = text === undefined ? usual : MacroDefinition.ofValue(text);
    return { sure: isDefined && (isExact ? likely : UNKNOWN_MACRO), likely, isCompilers };
  }

  private mayBeBuiltIn(name: string): boolean {
    if (!RESERVED.test(name)) return false;
    return BUILT_IN.test(name) || !memo(this.ownNames, name, () => this.isDefinedByProject(name));
  }
}
