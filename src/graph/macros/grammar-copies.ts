/** The second pass over a grammar and over the C that is generated from it, where both are in the index. */
import path from "node:path";
import { isGenerator, languageOfName } from "../../sources/languages";
import { SPLICES_INCLUDES_KEY } from "../../store/mentions";
import { blankCopies } from "../../syntax/generators/copied-code";
import { generatedNameIn } from "../../syntax/generators/generated-function";
import type { Expansions } from "../../syntax/macros/expansions";
import type { Lexer } from "../../syntax/tokens/lexer";
import type { IndexedFile } from "../files/indexed-file";
import type { PlannerNeeds } from "./file-reading";
import { definitionsIn } from "./macro-names";

/** `bison -p` and `flex -P` rename these, each by a `#define`. */
const RENAMED = ["yyparse", "yylex", "yyerror"];

/** Adds to the plan of either file. It leaves that of any other as it is. */
export function joinGrammarAndGenerated(
  parts: PlannerNeeds,
  file: IndexedFile,
  lexer: Lexer,
  plan: Expansions,
): void {
  const { includes, files, texts, macros } = parts;
  if (isGenerator(languageOfName(file.path))) {
    const [generated] = macros.includersOf(file, 1);
    for (const name of generated ? RENAMED : []) plan.needs.add(name);
    plan.renamed = generated && renamedBy(generated.file);
  }
  for (const { to, directive } of includes.includesOf(file.number)) {
    const grammar = directive < 0 ? files.get(to) : undefined;
    const language = grammar && languageOfName(grammar.path);
    if (!grammar || !isGenerator(language)) continue;
    // The name of its function may change with any edit.
    plan.needs.add(SPLICES_INCLUDES_KEY);
    const name = generatedNameIn(texts.readOnce(grammar).toString("latin1"), language);
    // Of several files that are generated from it, the first gives the names.
    const [generated] = macros.includersOf(grammar, 1);
    const functionName = renamedBy(generated?.file ?? file).get(name) ?? name;
    for (const each of RENAMED) plan.needs.add(each);
    blankCopies(plan, lexer, {
      fileName: path.posix.basename(grammar.path),
      language,
      functionName,
    });
  }
}

function renamedBy(generated: IndexedFile): Map<string, string> {
  return new Map(
    RENAMED.flatMap((name): [string, string][] => {
      const text = definitionsIn(generated, name)[0]?.detail.type?.trim() ?? "";
      return /^\w+$/.test(text) ? [[name, text]] : [];
    }),
  );
}
