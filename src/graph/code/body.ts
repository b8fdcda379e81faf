import type { CodeAnalysis } from "../../syntax/code/analysis";
import type { Declared } from "../files/declared";
import type { Use } from "../files/use";

/** The code of one function, macro or initialiser, read closely. */
export class Body {
  constructor(
    readonly declared: Declared,
    readonly code: CodeAnalysis,
  ) {}

  useAt(token: number): Use {
    const { offset, name, role, access } = this.code.occurrenceAt(token);
    return { file: this.declared.file, offset, name, role, access };
  }

  tokenOf(use: Use): number | undefined {
    return use.made?.token ?? this.code.tokenAt(use.offset);
  }
}
