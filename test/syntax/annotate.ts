/**
 * Writes under each line of a source the facts that are found in it. Kinds, traits, roles and
 * details that have no name here are left out, so a new one changes no test until it is added.
 */
import { lastAtOrBefore } from "../../src/base/sorted";
import type { SourceLanguage } from "../../src/sources/languages";
import { Lexer } from "../../src/syntax/tokens/lexer";
import { CodeAnalysis } from "../../src/syntax/code/analysis";
import type { Destination, Expression } from "../../src/syntax/code/expression";
import { Extractor } from "../../src/syntax/extractor";
import {
  Access,
  type Declaration,
  DeclarationKind as Kind,
  type FileFacts,
  Role,
  Trait,
} from "../../src/syntax/facts";

const KINDS = {
  [Kind.Function]: "function",
  [Kind.Macro]: "macro",
  [Kind.Variable]: "variable",
  [Kind.Field]: "field",
  [Kind.Class]: "class",
  [Kind.Enum]: "enum",
  [Kind.Enumerator]: "enumerator",
  [Kind.Typedef]: "typedef",
  [Kind.Namespace]: "namespace",
  [Kind.Expansion]: "expansion",
  [Kind.UsingName]: "using",
  [Kind.UsingNamespace]: "using-namespace",
};
const TRAITS = {
  defined: Trait.Definition,
  static: Trait.Static,
  "function-like": Trait.FunctionLike,
  transparent: Trait.Transparent,
  virtual: Trait.Virtual,
  const: Trait.Const,
  "macro-headed": Trait.MacroHeaded,
  "shares-body": Trait.SharesBody,
  union: Trait.Union,
  friend: Trait.Friend,
  explicit: Trait.Explicit,
  defaulted: Trait.Defaulted,
};
const DETAILS = {
  type: "type",
  qualifier: "of",
  parameters: "takes",
  bases: "bases",
  templateParameters: "template",
  specialization: "for",
};
const ROLES = {
  [Role.Reference]: "",
  [Role.Type]: "type",
  [Role.Unevaluated]: "unevaluated call",
  [Role.Value]: "value",
  [Role.Element]: "element",
  [Role.Selector]: "selector",
  [Role.Call]: "call",
  [Role.PossibleCall]: "possible-call",
  [Role.Construction]: "construction",
  [Role.Assignment]: "assignment",
  [Role.Declaration]: "declaration",
  [Role.Definition]: "definition",
  [Role.Initialization]: "initialization",
};
const ACCESSES = { [Access.Member]: ".", [Access.Qualified]: "::", [Access.Local]: "%" };

const MARK = "    | ";
const extractor = new Extractor();

/** The facts that `annotated` already has are replaced. `⍽` stands for a blank, and `␍` for a return. */
export function annotate(annotated: string, language: SourceLanguage) {
  const lines = annotated.split("\n").filter((line) => !line.startsWith(MARK));
  const source = Buffer.from(lines.join("\n").replaceAll("⍽", " ").replaceAll("␍", "\r"));
  const facts = extractor.extract(source, language);
  const { declarations, includes, branches, lineStarts } = facts;
  const lineAt = (offset) => lastAtOrBefore(lineStarts, lineStarts.length, offset);
  const under = lines.map((): string[] => []);
  const put = (offset, text) => under[lineAt(offset)].push(text);
  const reach = (from, end) =>
    lineAt(end - 1) > lineAt(from) ? `, to line +${lineAt(end - 1) - lineAt(from)}` : "";

  if (language === "header") put(0, `language ${facts.language}`);
  for (const { offset, operand } of includes) put(offset, `include ${operand}`);
  for (const { start, end, test, previous } of branches) {
    const after = previous < 0 ? "" : ` after ${branches[previous].test}`;
    put(start, `branch ${test}${after}${reach(start, end)}`);
  }
  for (const each of declarations.filter(({ kind }) => kind in KINDS)) {
    put(each.nameOffset, showDeclaration(facts, each) + reach(each.nameOffset, each.end));
  }

  const names = namesIn(facts);
  const probed = new Set<number>();
  for (const { offset, name } of names.filter(({ name }) => name === "probe" || name === "sent")) {
    const around = declarations.findLast((each) => each.codeStart <= offset && offset < each.end)!;
    const lexer = new Lexer();
    lexer.read(source, around.codeStart, around.end);
    lexer.setLanguage(facts.language);
    const code = new CodeAnalysis(lexer, around, () => false);
    put(offset, (name === "probe" ? showCall : showDestinations)(code, code.tokenAt(offset)!));
    probed.add(lineAt(offset));
  }
  under.forEach((texts, line) => {
    const here = names.filter(({ offset }) => lineAt(offset) === line && !probed.has(line));
    if (here.length > 0) texts.push(here.map(({ shown }) => shown).join(" "));
  });
  return lines.flatMap((line, at) => [line, ...under[at].map((text) => MARK + text)]).join("\n");
}

function showDeclaration({ names, declarations }: FileFacts, declaration: Declaration) {
  const { kind, traits, detail = {} } = declaration;
  const pathOf = ({ name, parent }: Declaration) =>
    (parent < 0 ? "" : `${pathOf(declarations[parent])}/`) + names.text(name);
  const words = Object.keys(TRAITS).filter((trait) => traits & TRAITS[trait]);
  const details = Object.entries(DETAILS)
    .filter(([key]) => detail[key] !== undefined && kind !== Kind.Macro)
    .map(([key, label]) => `${label} ${showValue(detail[key])}`);
  return [[...words, KINDS[kind], pathOf(declaration)].join(" "), ...details].join(", ");
}

const showValue = (value) => (Array.isArray(value) ? `(${value.join(", ")})` : value);

/** A declaration's own name is left out, if its role says only what the declaration does. */
function namesIn({ occurrences, names, declarations }: FileFacts) {
  return Array.from(occurrences.offset.subarray(0, occurrences.count)).flatMap((offset, index) => {
    const [name, usage] = [names.text(occurrences.name[index]), occurrences.usage[index]];
    const role = ROLES[usage & Role.Mask];
    const own = declarations.find(({ nameOffset }) => nameOffset === offset);
    const goesWithoutSaying =
      own && usage === (own.traits & Trait.Definition ? Role.Definition : Role.Declaration);
    if (role === undefined || goesWithoutSaying) return [];
    const shown = (ACCESSES[usage & Access.Mask] ?? "") + name + (role && `:${role}`);
    return { offset, name, shown };
  });
}

function showCall(code: CodeAnalysis, token: number) {
  return `${show(code.expressionAt(token))}(${code.argumentsAt(token).map(show).join(", ")})`;
}

function show(expression: Expression): string {
  switch (expression.kind) {
    case "name":
      return expression.text;
    case "local": {
      const { name, type, parameter, initializer } = expression.variable;
      const value = parameter < 0 ? show(initializer()) : `parameter ${parameter}`;
      return `[%${name}: ${type}${value === "unknown" ? "" : ` = ${value}`}]`;
    }
    case "member":
      return show(expression.base) + (expression.arrow ? "->" : ".") + expression.text;
    case "call":
      return `${show(expression.callee)}(${expression.arguments().map(show).join(", ")})`;
    case "binding":
      return `part ${expression.position} of ${show(expression.base)}`;
    case "literal":
      return `<${expression.type}${expression.is ? `: ${expression.is}` : ""}>`;
    case "cast":
      return `<${expression.type}>`;
    case "new":
      return `<${expression.type}*>`;
    case "block":
      return show(expression.value);
    case "unary":
      return expression.operator.replace(/\w$/, "$& ") + show(expression.base);
    case "binary":
      return `(${show(expression.left)} ${expression.operator} ${show(expression.right)})`;
    case "either":
      return `either(${show(expression.first)}, ${show(expression.second)})`;
    default:
      return expression.kind + ("base" in expression ? `(${show(expression.base)})` : "");
  }
}

function showDestinations(code: CodeAnalysis, token: number) {
  const showAll = (all: Destination[]) => all.map(showOne).join(" and ") || "nowhere";
  const showOne = (to: Destination) => {
    const path = "path" in to && to.path.length > 0 ? ` at ${to.path.join("/")}` : "";
    if (to.kind === "stored") return `stored in ${show(to.target)}${path}`;
    if (to.kind === "argument") {
      return `argument ${to.position} of ${code.occurrenceAt(to.callee).name}`;
    }
    return to.kind + path;
  };
  return showAll(code.destinationsAt(token));
}

/** A file of sources, each after a line `== LANGUAGE: title`. */
export function annotateAll(text: string) {
  return text.replace(
    /^(== (\w+): .*\n)([^]*?)(?=^== |(?![^]))/gm,
    (_, heading, language, source) => heading + annotate(source, language),
  );
}
