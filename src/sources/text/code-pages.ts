/** Decodes the encodings from before Unicode. Node's own decoder gets Windows-1252 and CP949 wrong. */
import type Iconv from "iconv-lite";
import { UserError } from "../../base/user-error";

function iconv(): typeof Iconv {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most projects never load it
  return require("iconv-lite");
}

/** A byte that means nothing in the encoding becomes U+FFFD. */
export function decodeAs(bytes: Buffer, encoding: string): string {
  return iconv().decode(bytes, encoding);
}

/** Whether the name is of an encoding in which ASCII stays as it is. */
export function isCodePage(name: string): boolean {
  const sample = "int main(void) { a + b; }";
  return iconv().encodingExists(name) && decodeAs(Buffer.from(sample), name) === sample;
}

export function checkCodePage(name: string): void {
  if (isCodePage(name)) return;
  throw new UserError(
    `Cannot read sources as "${name}". Give --encoding a name such as latin1, cp1251, shift_jis, ` +
      "gbk or euc-kr, or use --no-encoding. UTF-8, UTF-16 and UTF-32 need no option.",
  );
}
