/** How an assembler spells things. A file's ending does not tell, so its text must. */
export interface Dialect {
  /** NASM, MASM, Keil and IAR: directives have no dot, and some labels no colon. */
  isBare: boolean;
  /** Keil and IAR: whatever starts in the first column is a label. */
  hasLabelColumn: boolean;
  /** Else `;` parts statements. */
  hasSemicolonComments: boolean;
}

const GNU = /^[ \t]*\.(globa?l|type|size|p2align|macro)\b/m;
const LABEL_COLUMN = /^[ \t]+(AREA[ \t]+\S+,|(RSEG|PUBWEAK)[ \t]|SECTION[ \t]+\S+:[A-Z])/im;
const BARE =
  /^[ \t]*(%(define|include|macro)\b|\[?(section|segment|bits|global|extern|extrn|public)[ \t]+[\w.]|\.model\b|\w+[ \t]+proc\b)/im;
const SEMICOLON_COMMENT = /^[ \t]*;.*[a-z]/im;
/** Prose and macros' bodies, where any word may start a line. A `;` line hides a `/*` in it. */
const NO_EVIDENCE = /^([ \t]*;.*)|\/\*[^]*?(?:\*\/|(?![^]))|^[ \t]*#(?:.*\\\r?\n)*.*/gm;

export function dialectOf(source: string): Dialect {
  const text = source.replace(NO_EVIDENCE, "$1");
  const mayBeBare = !GNU.test(text);
  const hasLabelColumn = mayBeBare && LABEL_COLUMN.test(text);
  const isBare = hasLabelColumn || (mayBeBare && BARE.test(text));
  return { isBare, hasLabelColumn, hasSemicolonComments: isBare || SEMICOLON_COMMENT.test(text) };
}
