import { CText } from "./c-text";

const CODE_DIRECTIVE = /%code\s*\w*\s*(?=\{)/y;
/** `$<type>1`, `@1` and `@$`, which C cannot read. */
const VALUE = /\$<[^>\n]{0,200}>[\w$]*|@[\w$]+/g;

/** The prologue, `%code`, the actions and the epilogue of a yacc or Bison grammar. */
export function cOfYacc(source: Buffer): Buffer {
  const c = new CText(source);
  const { text } = c;
  let rules = -1;
  let at = 0;
  while (at < text.length) {
    const code = text[at] === "%" ? c.match(CODE_DIRECTIVE, at) : "";
    if (c.isSeparator(at)) {
      if (rules >= 0) break;
      rules = at;
      at += 2;
    } else if (text.startsWith("%{", at)) {
      at = c.keepBlock(at);
    } else if (code || text[at] === "{") {
      const open = at + code.length;
      at = c.codeEnd(open, "}");
      if (code) c.keep(open + 1, at);
      else if (rules >= 0 && text[at] === "}") keepAction(c, open, at + 1);
    } else {
      at = c.lexemeEnd(at);
    }
  }
  if (rules >= 0) c.encloseRules(rules, at);
  return c.bytes;
}

function keepAction(c: CText, start: number, end: number): void {
  const action = c.text.slice(start, end).replace(VALUE, (value) => "$$".padEnd(value.length));
  c.bytes.write(action, start, "latin1");
}
