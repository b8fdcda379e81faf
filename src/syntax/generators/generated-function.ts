import type { GeneratorLanguage } from "../../sources/languages";
import { DeclarationKind, type FileFacts, Role } from "../facts";
import { type Addition, withAdditions } from "../additions";
import type { NameTable } from "../tokens/name-table";
import { PLACEHOLDER } from "./c-text";

const PREFIX = /^%(?:name-prefix|define\s+api\.prefix|option\b.*\bprefix)[\s="{]+(\w+)/m;
const SCANNER_HEAD = /^#[ \t]*define[ \t]+YY_DECL\b(?:[^(\n]|\\\n){0,200}?(\w+)[ \t]*\(/m;

function prefixIn(text: string): string {
  return PREFIX.exec(text)?.[1] ?? "yy";
}

/** The name of the function that holds the actions. */
export function generatedNameIn(text: string, generator: GeneratorLanguage): string {
  if (generator === "yacc") return `${prefixIn(text)}parse`;
  return SCANNER_HEAD.exec(text)?.[1] ?? `${prefixIn(text)}lex`;
}

/** Names the function that holds the actions, and adds the calls that every parser makes. */
export function nameGeneratedFunction(
  facts: FileFacts,
  source: Buffer,
  generator: GeneratorLanguage,
  names: NameTable,
  renamed = new Map<string, string>(),
): FileFacts {
  const functions = facts.declarations.filter(({ kind }) => kind === DeclarationKind.Function);
  const generated = functions.find(({ name }) => names.text(name) === PLACEHOLDER);
  if (!generated) return facts;
  const text = source.toString("latin1");
  const prefix = prefixIn(text);
  const intern = (name: string): number => names.internText(renamed.get(name) ?? name);
  generated.name = intern(generatedNameIn(text, generator));

  const { nameOffset } = generated;
  const added: Addition[] = [{ offset: nameOffset, name: generated.name, usage: Role.Definition }];
  for (const stem of generator === "yacc" ? ["lex", "error"] : []) {
    // The grammar's own functions may keep the `yy`, which a generated macro replaces.
    const isOwn = functions.some(({ name }) => names.text(name) === `yy${stem}`);
    const name = intern((isOwn ? "yy" : prefix) + stem);
    added.push({ offset: nameOffset + added.length, name, usage: Role.Call });
  }
  return { ...facts, names: names.view(), occurrences: withAdditions(facts.occurrences, added) };
}
