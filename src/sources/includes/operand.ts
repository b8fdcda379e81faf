import { isAbsoluteAnywhere } from "../disk/disk";

/** What follows an `#include`. Directives that read alike share one. */
export interface Operand {
  /** Counts from 0. */
  id: number;
  /** Without the `+` of an `#include_next`. */
  written: string;
  /** With `/` between its parts. */
  name: string;
  parts: string[];
  quoted: boolean;
  absolute: boolean;
  /** From an `#include_next`. */
  next: boolean;
}

export class Operands {
  private readonly known = new Map<string, Operand | null>();

  /** `written` is `"a.h"`, `<a.h>` or either after a `+`. Anything else, such as a macro, is null. */
  get(written: string): Operand | null {
    let operand = this.known.get(written);
    if (operand === undefined) this.known.set(written, (operand = this.parse(written)));
    return operand;
  }

  private parse(written: string): Operand | null {
    const match = /^(\+?)(?:"(.+)"|<(.+)>)$/.exec(written);
    if (!match) return null;
    const name = (match[2] ?? match[3]).replace(/\\+/g, "/");
    return {
      id: this.known.size,
      written: written.slice(match[1].length),
      name,
      parts: name.split("/"),
      quoted: match[2] !== undefined,
      absolute: isAbsoluteAnywhere(name),
      next: match[1] === "+",
    };
  }
}
