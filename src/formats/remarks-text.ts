import type { Remark } from "../project/api";
import { printable, type Style } from "./style";

/** An outline, a line for each remark. */
export function* remarksText(remarks: Remark[], style: Style, depth = 0): Generator<string> {
  for (const { text, place, details = [] } of remarks) {
    const said = depth === 0 ? style.paint("name", printable(text)) : printable(text);
    const where = place
      ? `  ${style.paint("place", printable(`${place.file}:${place.line}:${place.column}`))}`
      : "";
    yield `${"  ".repeat(depth)}${said}${where}\n`;
    yield* remarksText(details, style, depth + 1);
  }
}
