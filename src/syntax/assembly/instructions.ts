/** What must be known of x86, ARM, AArch64 and RISC-V. Their spellings hardly collide. */
import type { Dialect } from "./dialect";
import type { Token } from "./lexer";

/** Where control goes. `next` is the next instruction, and `branch` may go there too. */
export type Flow = "call" | "jump" | "branch" | "return" | "next" | "unknown";

const CONDITION = "(eq|ne|cs|hs|cc|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)";

/** ARM's `ldrcc` and `popne`. */
const CONDITIONAL = new RegExp(`^[a-z]{3}([a-z]{2})?${CONDITION}`, "i");

/** `next` lists only common instructions: any other word may be a macro that never comes back. */
const FLOWS = Object.entries({
  call: `[lr]?call[lqw]?|blx?${CONDITION}?|blr|jalr?|jb?sr|bsr|invoke`,
  jump: "[lr]?jmp[lqw]?|b|bx|br|bra|j|jr|tail|jump",
  branch: `j[a-z]{1,4}|b[x.]?${CONDITION}[zu]?|[ct]bn?z|loop(n?[ez])?`,
  return: "(i|l|e|m|s|sys)?ret[lqwfnd]?|reta[ab]|sysexit[lq]?|rt[se]|ud2|int3",
  next:
    "(mov|ldr|str|cmp|add|sub|xor|and|lea|push|pop|test|adr)[a-z]{0,4}|or[rilq]?|eor|bic|mvn|" +
    "ldp|stp|[ls][dw]|l[ia]|lla|mv|lui|(inc|dec|neg|not|sh[lr]|xchg)[bwlq]?|ls[lr]|tst|nop|" +
    "cl[id]|sti|mrs|msr|[di]sb|cpsi[de]|csr[rwsc]{1,3}i?|swapgs|endbr(32|64)",
}).map(([flow, names]): [Flow, RegExp] => [
  flow as Flow,
  new RegExp(`^(${names})(\\.[nw])?$`, "i"),
]);

const RISC_WORDS = {
  register: /^(%.*|[rxwvqdsbhatf]\d\d?|[cd]r\d|sp|lr|pc|fp|ip|ra|gp|tp|[xw]zr|zero)$/i,
  keyword: /^(ls[lr]|asr|ror|[su]xt[bhwx])$/i,
};
const RESERVED: Record<Dialect["syntax"], { register: RegExp; keyword?: RegExp }> = {
  "at&t": { register: /^%/ },
  intel: {
    register:
      /^(%.*|r\d\d?[dwb]?|[xyz]?mm\d+|[cd]r\d|[re]?([abcd]x|[sd]i|[sbi]p)|[abcd][lh]|[sd]il|[c-gs]s)$/i,
    keyword: /^(byte|[dqtxyzo]?(mm)?word|ptr|offset|addr|flat|short|near|far|rel|wrt|plt|dup)$/i,
  },
  arm: { ...RISC_WORDS, register: /^(%.*|[rsdqcp]\d\d?|[av]\d|sp|lr|pc|fp|ip|sl)$/i },
  other: RISC_WORDS,
};
/** Outside Intel's syntax, the one operand of these is a symbol, unless it is a general register. */
const TAKES_SYMBOL = /^(call|bl?|j|jal|jmp|tail|\.(word|long|quad|globa?l|weak))$/i;
const PREFIX = /^(rep(n?[ez])?|lock|notrack|bnd)$/i;

export function flowOf(mnemonic: string, operands: Token[] = []): Flow {
  const flow = FLOWS.find(([, names]) => names.test(mnemonic))?.[0] ?? "unknown";
  const isPc = (token: Token | undefined): boolean => /^(pc|r15)$/i.test(token?.text ?? "");
  const isReturn = /^(pop|ldm)/i.test(mnemonic) && operands.some(isPc);
  if (isReturn || (flow === "next" && isPc(operands[0]))) {
    return CONDITIONAL.test(mnemonic) ? "branch" : isReturn ? "return" : "jump";
  }
  // RISC-V's jump is a call that keeps no return address.
  return flow === "call" && /^(x0|zero)$/.test(operands[0]?.text ?? "") ? "jump" : flow;
}

export function isPrefix(mnemonic: string): boolean {
  return PREFIX.test(mnemonic);
}

/** Sets `reserved` of the words that follow a mnemonic or a directive. */
export function markReserved(head: Token, operands: Token[], { syntax }: Dialect): void {
  const { register, keyword } = RESERVED[syntax];
  const takesSymbol = syntax !== "intel" && operands.length === 1 && TAKES_SYMBOL.test(head.text);
  for (const token of operands) {
    if (token.kind !== "word" || (takesSymbol && !/^(%|r\d+$)/i.test(token.text))) continue;
    if (register.test(token.text)) token.reserved = "register";
    else if (keyword?.test(token.text)) token.reserved = "keyword";
  }
}

export function isRegister({ reserved }: Token): boolean {
  return reserved === "register";
}

/** The operands' words that may be symbols: not `PLT` in `f@PLT`, nor `lo12` in `:lo12:f`. */
export function symbolsIn(operands: Token[]): Token[] {
  return operands.filter(
    (token, index) =>
      token.kind === "word" &&
      !token.reserved &&
      !token.text.startsWith("..") &&
      operands[index - 1]?.text !== "@" &&
      !(operands[index - 1]?.text === ":" && operands[index + 1]?.text === ":"),
  );
}

/** What a call or a jump names: `f` in `a0, f`, `NAME(f)`, `f + 4` and `*f(, %rax, 8)`. */
export function targetIn(operands: Token[]): Token | undefined {
  let depth = 0;
  let from = 0;
  operands.forEach(({ text }, index) => {
    if (text === "(" || text === "[") depth++;
    else if (text === ")" || text === "]") depth--;
    else if (text === "," && depth === 0 && !isRegister(operands[index + 1] ?? operands[0])) {
      from = index + 1;
    }
  });
  const last = operands.slice(from);
  const sum = last.findIndex(({ text }) => /^[-+|!]$/.test(text));
  const term = sum < 0 ? last : last.slice(0, sum);
  // In `L(1)`, the only word is a macro.
  const isNumbered = term[1]?.text === "(" && term[2]?.kind === "number" && term.length === 4;
  return isNumbered ? undefined : symbolsIn(term).at(-1);
}

/** `call *f` and `call [f]` read the address from `f`. */
export function readsMemory(operands: Token[]): boolean {
  return operands.some(({ text }) => text === "*" || text === "[" || /^ptr$/i.test(text));
}

/** Whether it puts a symbol's very address in a register: `ldr r0, =f`, `lea f(%rip), %rax`. */
export function loadsAddress(mnemonic: string, operands: Token[]): boolean {
  const has = (pattern: RegExp): boolean => operands.some(({ text }) => pattern.test(text));
  if (has(/^[-\d]/)) return false;
  return (
    /^(l?la|adr|lea[lq]?)$/i.test(mnemonic) ||
    (/^(ldr|mov)/i.test(mnemonic) && has(/^([=$]|upper16)$/))
  );
}
