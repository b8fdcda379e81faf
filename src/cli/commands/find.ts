import { type Command, InvalidArgumentError } from "commander";
import { hitFields } from "../../formats/hits-json";
import { hitsText } from "../../formats/hits-text";
import { jsonArray } from "../../formats/json-array";
import { QUERY_KINDS, type QueryKind } from "../../graph/answers";
import { EXIT, report } from "../messages";
import { type CommonOptions, withQueryOptions } from "../options";
import { runQuery } from "../session";

interface FindOptions extends CommonOptions {
  ignoreCase?: boolean;
}

const KINDS = Object.entries(QUERY_KINDS);
const KIND_LIST = KINDS.map(([letter, word]) => `${word} (${letter})`).join(", ");

export function addFindCommand(program: Command): void {
  const command = program
    .command("find")
    .description("one of cscope's nine queries")
    .argument("<kind>", KIND_LIST, parseKind)
    .argument("<pattern>", "a name or an extended regular expression; for text, a literal")
    .option("-C, --ignore-case", "match letters of either case");
  withQueryOptions(command).action((kind: QueryKind, pattern: string) =>
    printHits(kind, pattern, command.optsWithGlobals()),
  );
}

function parseKind(text: string): QueryKind {
  const known = KINDS.find((spellings) => spellings.includes(text));
  if (!known) throw new InvalidArgumentError(`The kinds are ${KIND_LIST}.`);
  return known[1];
}

function printHits(kind: QueryKind, pattern: string, options: FindOptions): Promise<void> {
  return runQuery(options, async ({ project, output }) => {
    const hits = await project.find({ kind, pattern, ignoreCase: options.ignoreCase });
    if (hits.length === 0) report(`No match for the ${kind} query "${pattern}".`, EXIT.notFound);
    if (!options.json) return output.write(hitsText(hits, kind, output.style));
    await output.write(jsonArray(hits, hitFields));
    await output.write(["\n"]);
  });
}
