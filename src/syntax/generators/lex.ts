import { CText } from "./c-text";

const BLANKS = /[ \t\r]*/y;
const REST_OF_LINE = /[^\n]*\n?/y;
/** It ends at the first blank that is not escaped, quoted or in a class. */
const PATTERN = /(?:\\.|"(?:\\.|[^"\n])*"?|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\n])*\]?|[^ \t\r\n])*/y;
/** `<STRING>{`, after which rules may be indented. */
const OPENS_SCOPE = /^<[^>]*>\{$/;

/** The code among the definitions, the actions and the user code of a lex or flex scanner. */
export function cOfLex(source: Buffer): Buffer {
  const c = new CText(source);
  const rules = readDefinitions(c);
  // Lisp and manual pages have the same ending.
  if (rules === source.length) return Buffer.alloc(source.length, " ");
  c.encloseRules(rules, readRules(c, nextLine(c, rules)));
  return c.bytes;
}

function readDefinitions(c: CText): number {
  const { text } = c;
  let at = 0;
  for (; at < text.length && !c.isSeparator(at); at = nextLine(c, at)) {
    const first = at + c.match(BLANKS, at).length;
    if (text.startsWith("%{", first)) at = c.keepBlock(first);
    else if (text.startsWith("%top{", at)) at = c.keep(at + 5, c.codeEnd(at + 4, "}"));
    else if (text.startsWith("/*", first)) at = c.lexemeEnd(first);
    else if (first > at) at = keepAction(c, first);
    if (c.isSeparator(at)) break;
  }
  return at;
}

function readRules(c: CText, start: number): number {
  const { text } = c;
  let scopes = 0;
  let at = start;
  for (; at < text.length && !c.isSeparator(at); at = nextLine(c, at)) {
    const first = at + c.match(BLANKS, at).length;
    const isCode = (first > at && scopes === 0) || /^(%\{|\/\*)/.test(text.slice(first, first + 2));
    const pattern = isCode ? "" : c.match(PATTERN, first);
    if (OPENS_SCOPE.test(pattern)) scopes++;
    else if (pattern === "}" && scopes > 0) scopes--;
    at = first + pattern.length;
    at = keepAction(c, at + c.match(BLANKS, at).length);
    if (c.isSeparator(at)) break;
  }
  return at;
}

function keepAction(c: CText, start: number): number {
  if (c.text.startsWith("%{", start)) return c.keepBlock(start);
  return c.text[start] === "|" ? start : c.keep(start, c.codeEnd(start, "\n"));
}

function nextLine(c: CText, at: number): number {
  return at + c.match(REST_OF_LINE, at).length;
}
