/** Reads the text of a type, as `Detail` describes it, or of a name in an expression. */
import { LRUCache } from "lru-cache";
import { memo } from "../../base/memo";

export interface NamePart {
  name: string;
  arguments?: TypeName[];
}

export interface TypeName {
  isConst: boolean;
  /** It starts with `::`. */
  isGlobal: boolean;
  /** `unsigned long` and the like; then there are no parts. */
  builtin?: string;
  parts: NamePart[];
  /** `*`, `&`, `&&`, `[]`, `()` and `...`, innermost first. */
  suffixes: string[];
}

const TOKEN = /\boperator\b.+|~\w+|\(\w+\)(?=$|[*&[(])|[\w$\u0080-\uffff]+|::|\.\.\.|&&|\S/g;
const BUILTIN =
  /^(?:void|bool|_Bool|char|wchar_t|char\d+_t|short|int|long|float|double|signed|unsigned|auto|__auto_type)$/;
const IGNORED = /^(?:volatile|typename|template|struct|class|union|enum)$/;
/** The commonest text, and so varied that it would only churn the cache. */
const PLAIN_NAME = /^\w+$/;
const MAX_DEPTH = 32;

const parsed = new LRUCache<string, TypeName>({ max: 20_000 });

export function parseTypeName(text: string): TypeName {
  if (PLAIN_NAME.test(text) && !BUILTIN.test(text) && !IGNORED.test(text) && text !== "const") {
    return { isConst: false, isGlobal: false, parts: [{ name: text }], suffixes: [] };
  }
  return memo(parsed, text, () => {
    const tokens = text.match(TOKEN) ?? [];
    let at = 0;

    const skipBrackets = (): void => {
      for (let open = 1; open > 0 && at < tokens.length; at++) {
        if (tokens[at] === "(" || tokens[at] === "[") open++;
        else if (tokens[at] === ")" || tokens[at] === "]") open--;
      }
    };
    const readArguments = (depth: number): TypeName[] => {
      const list: TypeName[] = [];
      while (at < tokens.length && tokens[at] !== ">") {
        list.push(readType(depth + 1));
        if (tokens[at] === ",") at++;
      }
      at++;
      return list;
    };
    const readType = (depth: number): TypeName => {
      const type: TypeName = {
        isConst: false,
        isGlobal: tokens[at] === "::",
        parts: [],
        suffixes: [],
      };
      while (at < tokens.length && tokens[at] !== "," && tokens[at] !== ">") {
        const token = tokens[at++];
        if (token === "const") type.isConst ||= type.suffixes.length === 0;
        else if (BUILTIN.test(token)) {
          type.builtin = type.builtin ? `${type.builtin} ${token}` : token;
        } else if (token === "<" && depth < MAX_DEPTH && type.parts.length > 0) {
          type.parts.at(-1)!.arguments = readArguments(depth);
        } else if (/^(?:\*|&&?|\.\.\.)$/.test(token)) type.suffixes.push(token);
        else if (
          token === "(" ||
          token === "[" ||
          (token.startsWith("(") && (type.builtin || type.parts.length > 0))
        ) {
          if (token.length === 1) skipBrackets();
          type.suffixes.push(token === "[" ? "[]" : "()");
        } else if (token !== "::" && !IGNORED.test(token)) type.parts.push({ name: token });
      }
      return type;
    };
    return readType(0);
  });
}

/** One spelling for each builtin type: `long unsigned int` is `unsigned long`. */
export function canonicalBuiltin(words: string): string {
  const list = words.split(" ");
  const sign = list.includes("unsigned")
    ? "unsigned "
    : list.includes("signed") && list.includes("char")
      ? "signed "
      : "";
  const size = list.filter((word) => word !== "int" && !word.endsWith("signed")).join(" ");
  return sign + (size === "_Bool" ? "bool" : size || "int");
}
