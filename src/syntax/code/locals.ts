/** A parameter or local variable. All numbers but `parameter` are token indexes. */
export interface Local {
  name: number;
  /** Where the specifiers start, and the name of the first variable that they serve. */
  typeStart: number;
  typeEnd: number;
  /** Its own declarator. For the first variable this range holds the specifiers too. */
  declaratorStart: number;
  declaratorEnd: number;
  scopeEnd: number;
  /** Its position among the function's or macro's parameters, else -1. */
  parameter: number;
  /** A lambda's `[name = value]`, which has no type written. */
  isCapture: boolean;
  shadowed: Local | undefined;
}

/** The locals in scope, for a reader that moves forward through one list of tokens. */
export class Locals {
  /** By the number of the name. A local that has gone out of scope is dropped when it is met. */
  private readonly byName: (Local | undefined)[] = [];

  add(name: number, local: Local): void {
    local.shadowed = this.find(name, local.name);
    while (this.byName.length < name) this.byName.push(undefined);
    this.byName[name] = local;
  }

  find(name: number, at: number): Local | undefined {
    let local = name < this.byName.length ? this.byName[name] : undefined;
    while (local && local.scopeEnd <= at) local = this.byName[name] = local.shadowed;
    return local && local.name <= at ? local : undefined;
  }
}
