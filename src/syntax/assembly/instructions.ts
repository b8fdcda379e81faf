/** What must be known of x86, ARM, AArch64 and RISC-V. Their spellings hardly collide. */
import type { Token } from "./lexer";

/** Where control goes. `next` is the next instruction, and `branch` may go there too. */
export type Flow = "call" | "jump" | "branch" | "return" | "next" | "unknown";

const CONDITION = "(eq|ne|cs|hs|cc|lo|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)";

/** `next` lists only common instructions: any other word may be a macro that never comes back. */
const FLOWS = Object.entries({
  call: `[lr]?call[lqw]?|blx?${CONDITION}?|blr|jalr?|jb?sr|bsr`,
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

const REGISTER =
  /^(%.*|[rxwvqdsbhatf]\d\d?[dwb]?|[xyz]?mm\d+|[cd]r\d|[re]?([abcd]x|[sd]i|[sbi]p)|[abcd][lh]|[sd]il|[c-gs]s|lr|pc|fp|ra|gp|tp|[xw]zr|zero)$/i;
const OPERAND_KEYWORD =
  /^(byte|[dqtxyzo]?(mm)?word|ptr|offset|flat|short|near|far|rel|wrt|plt|dup|ls[lr]|asr|ror|[su]xt[bhwx])$/i;
const PREFIX = /^(rep(n?[ez])?|lock|notrack|bnd)$/i;

export function flowOf(mnemonic: string, operands: Token[] = []): Flow {
  const flow = FLOWS.find(([, names]) => names.test(mnemonic))?.[0] ?? "unknown";
  const isPc = (token: Token | undefined): boolean => /^(pc|r15)$/i.test(token?.text ?? "");
  if (/^(pop|ldm)/i.test(mnemonic) && operands.some(isPc)) return "return";
  if (flow === "next" && isPc(operands[0])) return "jump";
  // RISC-V's jump is a call that keeps no return address.
  return flow === "call" && /^(x0|zero)$/.test(operands[0]?.text ?? "") ? "jump" : flow;
}

export function isPrefix(mnemonic: string): boolean {
  return PREFIX.test(mnemonic);
}

export function isRegister({ kind, text }: Token): boolean {
  return kind === "word" && REGISTER.test(text);
}

/** The operands' words that may be symbols: not `PLT` in `f@PLT`, nor `lo12` in `:lo12:f`. */
export function symbolsIn(operands: Token[]): Token[] {
  return operands.filter(
    (token, index) =>
      token.kind === "word" &&
      !isRegister(token) &&
      !OPERAND_KEYWORD.test(token.text) &&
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
  return /^(l?la|adr|lea[lq]?)$/i.test(mnemonic) || (/^(ldr|mov)/i.test(mnemonic) && has(/^[=$]$/));
}
