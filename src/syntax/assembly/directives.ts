/** What the assemblers' directives mean, and the macros that projects commonly put in their place. */
import type { Dialect } from "./dialect";

export type Directive =
  | "global"
  | "weak"
  | "type"
  | "thumbFunction"
  | "procedure"
  | "end"
  | "data"
  | "encoded"
  | "set"
  | "code"
  | "storage"
  | "section"
  | "pushSection"
  | "popSection"
  | "macro"
  | "repeat"
  | "endMacro"
  | "else"
  | "include"
  | "extern"
  | "other";

function table(spellings: Partial<Record<Directive, string>>): Map<string, Directive> {
  return new Map(
    Object.entries(spellings).flatMap(([meaning, names]) =>
      names.split(" ").map((name): [string, Directive] => [name, meaning as Directive]),
    ),
  );
}

const DOTTED = table({
  global: ".globl .global",
  weak: ".weak .weak_definition",
  type: ".type",
  thumbFunction: ".thumb_func",
  end: ".size .endfunc",
  data:
    ".byte .short .hword .half .word .int .long .quad .dword .xword .octa .2byte .4byte .8byte " +
    ".dc.a .rva .ascii .asciz .string .float .double .space .skip .zero .fill .incbin",
  encoded: ".inst .inst.n .inst.w .insn",
  set: ".set .equ .equiv .thumb_set",
  code: ".text",
  storage: ".data .bss .rodata .const .cstring .data?",
  section: ".section",
  pushSection: ".pushsection",
  popSection: ".popsection .previous",
  macro: ".macro",
  endMacro: ".endm .endmacro",
  else: ".else .elseif",
  include: ".include",
  extern: ".extern",
});

const BARE = table({
  global: "global public export",
  weak: "pubweak",
  procedure: "proc function",
  end: "endp endfunc",
  data: "db dw dd dq dt byte word dword qword resb resw resd resq times dcb dcw dcd dcq space dc8 dc16 dc32 ds8 ds32",
  set: "equ",
  code: ".code",
  section: "section segment area rseg",
  macro: "macro %macro %imacro",
  repeat: "rept repeat irp irpc for forc",
  endMacro: "endm mend %endmacro",
  else: "else elseif %else %elif",
  include: "%include include get",
  extern: "extern extrn import",
  other:
    "align alignrom bits default end ends endif if thumb arm preserve8 module data ltorg option",
});

export function directiveOf(word: string, { isBare }: Dialect): Directive | undefined {
  const name = word.toLowerCase();
  const known = (isBare ? BARE.get(name) : undefined) ?? DOTTED.get(name);
  return known ?? (/^[.%]/.test(name) ? "other" : undefined);
}

/** What a macro that takes a symbol's name does, by its own name: `ENTRY(f)`, `SYM_FUNC_END(f)`. */
export type Idiom = "function" | "variable" | "label" | "inner" | "end" | "alias";

const WITH_BRACKETS: [Idiom, RegExp][] = [
  ["end", /(^|_)END(PROC|FUNC|FUNCTION)?(_|$)/i],
  ["inner", /INNER_LABEL/],
  ["variable", /^SYM_DATA|(^|_)DATA_START/],
  ["label", /^(ENTRY(_\w+)?|WEAK)$/],
  ["function", /^(LEAF|NESTED|FUNC|FUNCTION)$|(^|_)(FUNC|FUNCTION|CODE)_(START|BEGIN)(_|$)/],
  ["alias", /(^|_)ALIAS(_|$)/i],
];

const WITHOUT_BRACKETS: [Idiom, RegExp][] = [
  ["end", /^(END|end_?(func|function|proc))$/i],
  ["function", /^(ENTRY|func|function|cglobal)$/],
];

export function idiomOf(macro: string, hasBrackets: boolean): Idiom | undefined {
  return (hasBrackets ? WITH_BRACKETS : WITHOUT_BRACKETS).find(([, names]) =>
    names.test(macro),
  )?.[0];
}
