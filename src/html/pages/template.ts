/** Reads the user's template. Pages are UTF-8, whatever it was saved in, and must say so. */
import { UserError } from "../../base/user-error";
import { readTextFile } from "../../sources/read-text";
import { isCodePage } from "../../sources/text/code-pages";

/** In `<meta charset>`, in the `content` of a `<meta http-equiv>`, or in an XML declaration. */
const DECLARED = /(<meta\b[^<>]*?\bcharset\s*=\s*["']?|<\?xml\b[^<>]*?\bencoding=["'])([\w.:-]+)/gi;

const DECLARATION = '<meta charset="utf-8">';

export function readTemplate(file: string): string {
  const template = readTextFile(file, "template", declaredEncoding);
  if (template.includes("@@code@@")) return template.replace(DECLARED, "$1utf-8");
  throw new UserError(`The template ${file} has no @@code@@. Put that where the source should go.`);
}

/** Adds the declaration if it is lacking. A browser looks for it only near the start. */
export function declaringUtf8(template: string): string {
  if (withoutComments(template).search(DECLARED) >= 0) return template;
  const start = [/<head\b[^<>]*>/i, /<html\b[^<>]*>/i, /<!doctype\b[^<>]*>/i, /(?=<\w|@@code@@)/];
  const place = start.find((pattern) => pattern.test(template))!;
  return template.replace(place, `$&${DECLARATION}`);
}

function declaredEncoding(bytes: Buffer): string | undefined {
  const [declaration] = withoutComments(bytes.toString("latin1")).matchAll(DECLARED);
  const name = declaration?.[2] ?? "";
  // Browsers take this name for Windows-1252, and so do the people who write it.
  if (/^(iso-?8859-1|latin1)$/i.test(name)) return "windows-1252";
  // Bytes that were UTF-8 or ASCII would not have come here.
  return isCodePage(name) && !/utf|ascii/i.test(name) ? name : undefined;
}

function withoutComments(html: string): string {
  return html.replace(/<!--[^]*?-->/g, "");
}
