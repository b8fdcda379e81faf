import type { GeneratorLanguage } from "../../sources/languages";
import { DeclarationKind, type FileFacts, Role } from "../facts";
import { type Addition, withAdditions } from "../additions";
import type { NameTable } from "../tokens/name-table";
import { PLACEHOLDER } from "./c-text";

const PREFIX = /^%(?:name-prefix|define\s+api\.prefix|option\b.*\bprefix)[\s="{]+(\w+)/m;
const SCANNER_HEAD = /^#[ \t]*define[ \t]+YY_DECL\b(?:[^(\n]|\\\n){0,200}?(\w+)[ \t]*\(/m;

/** Names the function that holds the actions, and adds the calls that every parser makes. */
export function nameGeneratedFunction(
  facts: FileFacts,
  source: Buffer,
  generator: GeneratorLanguage,
  names: NameTable,
): FileFacts {
  const functions = facts.declarations.filter(({ kind }) => kind === DeclarationKind.Function);
  const generated = functions.find(({ name }) => names.text(name) === PLACEHOLDER);
  if (!generated) return facts;
  const text = source.toString("latin1");
  const prefix = PREFIX.exec(text)?.[1] ?? "yy";
  const own = generator === "yacc" ? `${prefix}parse` : SCANNER_HEAD.exec(text)?.[1];
  generated.name = names.internText(own ?? `${prefix}lex`);

  const { nameOffset } = generated;
  const added: Addition[] = [{ offset: nameOffset, name: generated.name, usage: Role.Definition }];
  for (const stem of generator === "yacc" ? ["lex", "error"] : []) {
    // The grammar's own functions may keep the `yy`, which a generated macro replaces.
    const isOwn = functions.some(({ name }) => names.text(name) === `yy${stem}`);
    const name = names.internText((isOwn ? "yy" : prefix) + stem);
    added.push({ offset: nameOffset + added.length, name, usage: Role.Call });
  }
  return { ...facts, names: names.view(), occurrences: withAdditions(facts.occurrences, added) };
}
