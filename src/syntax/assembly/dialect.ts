/** How an assembler spells things. A file's ending does not tell, so its text must. */
export interface Dialect {
  /** NASM, MASM, Keil and IAR: directives have no dot, and some labels no colon. */
  isBare: boolean;
  /** Keil and IAR: whatever starts in the first column is a label. */
  hasLabelColumn: boolean;
  /** Else `;` parts statements. */
  hasSemicolonComments: boolean;
  /** `at&t` and `intel` are the two of x86. `arm` is that of 32 bits, in which `@` starts a comment. */
  syntax: "at&t" | "intel" | "arm" | "other";
}

const GNU = /^[ \t]*\.(globa?l|type|size|p2align|macro)\b/m;
const LABEL_COLUMN = /^[ \t]+(AREA[ \t]+\S+,|MEND\b|(RSEG|PUBWEAK)[ \t]|SECTION[ \t]+\S+:[A-Z])/im;
const BARE =
  /^[ \t]*(%(x?define|assign|include|macro)\b|\[?(section|segment|bits|global|extern|extrn|public|include)[ \t]+[\w.]|\.model\b|\.code[ \t\r]*$|\w+[ \t]+(proc|macro)\b)/im;
const SEMICOLON_COMMENT = /^[ \t]*;.*[a-z]/im;
const AT_AND_T = /%(?:[re](?:[abcd]x|[sd]i|[sbi]p)|[xyz]mm\d)\b/;
const ARM =
  /^[ \t]*(?:\.(?:syntax|thumb\w*|arm)\b|(?:ldr|str|mov[wts]?|bl?x)[ \t]+(?:r\d+|lr|ip)\b)/im;
/** Apple's assembler for arm64 has `;` for comments. */
const MACH_O = /^[ \t]*\.(?:section[ \t]+__[A-Z]+,|subsections_via_symbols|build_version)/m;
/** Prose and macros' bodies, where any word may start a line. A `;` line hides a `/*` in it. */
const NO_EVIDENCE = /^([ \t]*;.*)|\/\*[^]*?(?:\*\/|(?![^]))|^[ \t]*#(?:.*\\\r?\n)*.*/gm;

export function dialectOf(source: string): Dialect {
  const text = source.replace(NO_EVIDENCE, "$1");
  const mayBeBare = !GNU.test(text);
  const hasLabelColumn = mayBeBare && LABEL_COLUMN.test(text);
  const isBare = hasLabelColumn || (mayBeBare && BARE.test(text));
  const syntax = hasLabelColumn ? "other" : isBare ? "intel" : gnuSyntaxOf(text);
  const hasSemicolonComments =
    isBare || SEMICOLON_COMMENT.test(text) || (syntax === "other" && MACH_O.test(text));
  return { isBare, hasLabelColumn, hasSemicolonComments, syntax };
}

function gnuSyntaxOf(text: string): Dialect["syntax"] {
  if (text.includes(".intel_syntax")) return "intel";
  return AT_AND_T.test(text) ? "at&t" : ARM.test(text) ? "arm" : "other";
}
