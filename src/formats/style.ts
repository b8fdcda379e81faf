/** How text for people looks: its colours and its line-drawing characters. */

export type Role = "name" | "faint" | "place" | "edge" | "doubt";

export interface Glyphs {
  branch: string;
  lastBranch: string;
  /** Below a branch that has later siblings. As wide as `branch`. */
  stem: string;
  more: string;
  times: string;
}

export interface Style {
  glyphs: Glyphs;
  paint: (role: Role, text: string) => string;
}

const UNICODE: Glyphs = { branch: "├─ ", lastBranch: "└─ ", stem: "│  ", more: "…", times: "×" };
const ASCII: Glyphs = { branch: "|- ", lastBranch: "`- ", stem: "|  ", more: "...", times: "x" };
const SGR_CODES: Record<Role, number> = { name: 1, faint: 2, place: 36, edge: 35, doubt: 33 };

export function makeStyle({ colour, unicode }: { colour: boolean; unicode: boolean }): Style {
  return {
    glyphs: unicode ? UNICODE : ASCII,
    paint: (role, text) => (colour && text ? `\x1b[${SGR_CODES[role]}m${text}\x1b[0m` : text),
  };
}

export const PLAIN = makeStyle({ colour: false, unicode: true });

/** A path or a source line may hold control characters, which a terminal would obey. */
export function printable(text: string): string {
  // Nearly all text is plain ASCII, and this test is several times as quick as the search.
  return /[^ -~]/.test(text) ? text.replace(/[^\P{Cc}\t]/gu, "?") : text;
}

/** `1 file`, `12,345 files`. */
export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** `1,234 more` */
export function countedMore(count: number): string {
  return `${withCommas(count)} more`;
}

function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
