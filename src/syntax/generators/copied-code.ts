/**
 * Generated C has a copy of its grammar's code. That code is indexed in the grammar, so here it is
 * blanked, and the generator's own code is all that remains.
 */
import { lastAtOrBefore } from "../../base/sorted";
import type { GeneratorLanguage } from "../../sources/languages";
import { DeclarationKind, type FileFacts, Role, Trait } from "../facts";
import type { Expansions } from "../macros/expansions";
import type { Layout, Splice } from "../macros/layout";
import { Tok } from "../tokens/kinds";
import type { Lexer } from "../tokens/lexer";
import { fileNamedBy } from "./line-directives";

export interface Grammar {
  /** Without its folders. */
  fileName: string;
  language: GeneratorLanguage;
  /** The function that has its actions. */
  functionName: string;
}

/** The tokens from one `#line` up to the next. */
interface Copy {
  from: number;
  to: number;
  /** The tokens in it that follow another directive. */
  cuts: number[];
  /** The innermost `{` around it, or 0. */
  brace: number;
}

const BLANKED = "#line";

/** `lexer` has the generated file, and `plan` what its macros make. */
export function blankCopies(plan: Expansions, lexer: Lexer, grammar: Grammar): void {
  const { code } = lexer;
  const copies = copiesIn(lexer, grammar);
  const isAction = ({ from }: Copy): boolean =>
    code.kind[from - 1] === Tok.Colon && code.kind[from - 2] === Tok.Number;
  // The reader of yacc leaves out `%union`, `%destructor` and the like, so their copies must stay.
  const actionSwitch = copies.findLast(isAction)?.brace;
  const isIndexedInGrammar = (copy: Copy): boolean =>
    copy.brace === 0 ||
    grammar.language === "lex" ||
    (copy.brace === actionSwitch && isAction(copy));
  const blanked = copies.filter(isIndexedInGrammar);
  const blanks = blanked.flatMap((copy) => blanksFor(lexer, copy));
  // The generator's function runs the actions, and so calls the one that has them.
  const firstAction = blanked.find(({ brace }) => brace > 0);
  const call = firstAction && blanks.find(({ start }) => start === code.start[firstAction.from]);
  if (call) call.text = `${grammar.functionName}();`;

  const starts = blanks.map(({ start }) => start);
  const isClear = (start: number, end: number): boolean =>
    (blanks[lastAtOrBefore(starts, starts.length, end - 1)]?.end ?? 0) <= start;
  for (const instance of plan.instances) {
    instance.extras = instance.extras.filter(({ offset }) => isClear(offset, offset + 1));
    instance.splices = [
      ...instance.splices.filter(({ start, end }) => isClear(start, end)),
      ...blanks,
    ];
    instance.splices.sort((a, b) => a.start - b.start);
  }
}

function copiesIn(lexer: Lexer, { fileName }: Grammar): Copy[] {
  const { code } = lexer;
  const copies: Copy[] = [];
  const braces: number[] = [];
  let cuts: number[] = [];
  let [at, isCopy] = [1, false];
  const advance = (to: number): void => {
    const [from, depth] = [at, braces.length];
    for (; at < to; at++) {
      if (code.kind[at] === Tok.OpenBrace && code.partner[at] > at) braces.push(at);
      else if (at === code.partner[braces.at(-1) ?? 0]) braces.pop();
    }
    // With no `#line` at its end, a copy runs on into the generator's braces, and must stay.
    if (isCopy && from < to && braces.length === depth) {
      copies.push({ from, to, cuts: cuts.filter((cut) => cut < to), brace: braces.at(-1) ?? 0 });
    }
  };
  for (const directive of lexer.directives) {
    const name = fileNamedBy(lexer, directive);
    cuts.push(directive.codeIndex);
    if (name === undefined) continue;
    advance(directive.codeIndex);
    cuts = [];
    isCopy = `/${name}`.endsWith(`/${fileName}`);
  }
  advance(code.count);
  return copies;
}

/** One for each run of code between directives, as a file must keep those. */
function blanksFor({ code }: Lexer, { from, to, cuts }: Copy): Splice[] {
  return [...new Set([from, ...cuts])].map((first, index, all) => ({
    start: code.start[first],
    end: code.endOffset((all[index + 1] ?? to) - 1),
    macro: BLANKED,
    text: "",
    copies: [],
  }));
}

/**
 * Where the generator's function has the name of the grammar's, the two are one. The generated one
 * then only declares it, and adds its calls to those of the actions.
 */
export function joinGeneratedFunction(
  { declarations, occurrences, names }: FileFacts,
  layout: Layout,
): void {
  for (const { start, splice, isExpansion } of layout.stretches) {
    if (!isExpansion || splice!.macro !== BLANKED || splice!.text === "") continue;
    const around = declarations.findLast(
      (each) => each.kind === DeclarationKind.Function && each.start < start && start < each.end,
    );
    if (!around || splice!.text !== `${names.text(around.name)}();`) continue;
    around.traits &= ~Trait.Definition;
    const { offset, count, usage } = occurrences;
    usage[lastAtOrBefore(offset, count, around.nameOffset)] = Role.Declaration;
    usage[lastAtOrBefore(offset, count, start)] = Role.Reference;
  }
}
