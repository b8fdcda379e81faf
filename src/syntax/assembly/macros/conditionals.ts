/** Follows `#if` and `.if`, and what is defined under those that are left open. */
import { memo } from "../../../base/memo";
import type { Statement } from "./statements";

/** A branch that may or may not be assembled. While we are in it, what it defines is sure. */
export interface Branch {
  isOpen: boolean;
}

interface Conditional {
  branch: Branch;
  /** Whether the branch at hand is assembled. */
  holds: boolean | undefined;
  /** Whether that or an earlier one is. */
  isTaken: boolean | undefined;
}

const OUTERMOST: Branch = { isOpen: true };

/** The conditionals that are open in one text. */
export class Conditionals {
  private readonly open: Conditional[] = [];
  private skipping = 0;

  constructor(private readonly outer: Branch = OUTERMOST) {}

  get branch(): Branch {
    return this.open.at(-1)?.branch ?? this.outer;
  }

  /** Whether the assembler surely passes over this place. */
  get skips(): boolean {
    return this.skipping > 0;
  }

  /** Takes an `if`, `elseIf`, `else` or `endIf`. True if it parts two branches that may both be assembled. */
  read({ control }: Statement, decide: () => boolean | undefined): boolean {
    const earlier = control === "if" ? undefined : this.leave();
    if (control === "endIf" || (control !== "if" && !earlier)) return false;
    const wasTaken = earlier ? earlier.isTaken : false;
    const own = wasTaken || this.skips ? false : control === "else" || decide();
    const holds = own && wasTaken === undefined ? undefined : own;
    const branch = holds ? this.branch : { isOpen: true };
    this.open.push({ branch, holds, isTaken: own === false ? wasTaken : own });
    if (holds === false) this.skipping++;
    return wasTaken === undefined && holds !== false;
  }

  leaveAll(): void {
    while (this.leave());
  }

  private leave(): Conditional | undefined {
    const left = this.open.pop();
    if (left && !left.holds) left.branch.isOpen = false;
    if (left?.holds === false) this.skipping--;
    return left;
  }
}

/** Where something is defined. */
export interface Setting {
  branch: Branch;
  isOff: boolean;
}

/** A table of names, in which a definition under an open question joins the earlier ones. */
export class Definitions<T> {
  private readonly entries = new Map<string, (Setting & { value: T | undefined })[]>();

  get isEmpty(): boolean {
    return this.entries.size === 0;
  }

  /** Undefined takes the name's definition away. */
  set(name: string, value: T | undefined, setting: Setting): void {
    const entries = memo(this.entries, name, () => []);
    const replaced = entries.findIndex(({ branch }) => branch === setting.branch);
    if (replaced >= 0) entries.length = replaced;
    if (entries.length === MAX_ENTRIES) entries.shift();
    entries.push({ ...setting, value });
  }

  /** All that the name may stand for, the earliest first. */
  possible(name: string): T[] {
    return this.inForce(name).flatMap(({ value }) => value ?? []);
  }

  sure(name: string): T | undefined {
    const [first, second] = this.inForce(name);
    return first?.branch.isOpen && !second ? first.value : undefined;
  }

  private inForce(name: string): (Setting & { value: T | undefined })[] {
    const entries = this.entries.get(name)?.filter((each) => each.branch.isOpen || !each.isOff);
    const settled = entries?.findLastIndex(({ branch }) => branch.isOpen) ?? -1;
    return entries?.slice(Math.max(0, settled)) ?? [];
  }
}

/** For one name. A counter may be set under thousands of conditionals. */
const MAX_ENTRIES = 16;
