/** What the index holds of one file, before any name is resolved. */
import { groupBy } from "../../../base/group-by";
import { Access, Trait } from "../../../syntax/facts";
import type { Remark } from "../../answers";
import type { Declared } from "../../files/declared";
import type { IndexedFile } from "../../files/indexed-file";
import type { Graph } from "../../graph";
import { SYMBOL_KINDS } from "../../symbols/describe";
import { branchText, roleText } from "./wording";

const TRAITS: [Trait, string][] = [
  [Trait.Definition, "definition"],
  [Trait.Static, "static"],
  [Trait.FunctionLike, "function-like"],
  [Trait.Transparent, "transparent"],
  [Trait.Virtual, "virtual"],
  [Trait.Const, "const"],
  [Trait.MacroHeaded, "headed by a macro"],
  [Trait.SharesBody, "shares a body"],
  [Trait.Union, "union"],
  [Trait.Friend, "friend"],
  [Trait.Weak, "weak"],
  [Trait.Alias, "alias"],
  [Trait.Constant, "constant"],
];

const ACCESSES: Partial<Record<Access, string>> = {
  [Access.Member]: "member ",
  [Access.Qualified]: "qualified ",
  [Access.Local]: "local ",
};

export function factsOf(graph: Graph, file: IndexedFile): Remark[] {
  const { record } = file;
  const onLine = (offset: number, text: string): Remark => ({
    text: `${file.place(offset).line}: ${text}`,
  });
  const byParent = groupBy(file.all(), ({ parent }) => parent);
  const declaredIn = (parent: Declared | undefined): Remark[] =>
    (byParent.get(parent) ?? []).map((each) => ({
      ...onLine(each.nameOffset, declarationText(each)),
      details: declaredIn(each),
    }));
  const lines = groupBy(record.occurrencesIn(0, Infinity), ({ offset }) => file.place(offset).line);

  const sections: Record<string, Remark[]> = {
    Flags: (graph.conditions.flagsOf(file)?.macros ?? []).map((flag) => ({
      text: `${flag.includes("=") ? "-D" : "-U"}${flag}`,
    })),
    Includes: record.includes.map(({ operand, offset }, index) =>
      onLine(offset, `${operand} ${includedBy(graph, file, index)}`),
    ),
    Branches: record.branches.map(({ start }, index) =>
      onLine(start, branchText(graph.conditions, file, index)),
    ),
    Expansions: (record.places.layout?.instances ?? []).flatMap(({ splices }) =>
      splices.map(({ start, macro, text }) => ({
        text: `${record.places.lineAt(start)}: ${macro || "#include"} gives ${text}`,
      })),
    ),
    Declarations: declaredIn(undefined),
    Names: [...lines].map(([line, names]) => ({
      text: `${line}: ${names.map((each) => `${each.name} (${ACCESSES[each.access] ?? ""}${roleText(each)})`).join(", ")}`,
    })),
  };
  return [
    { text: `${file.path}: ${file.language}, ${record.size} bytes` },
    ...Object.entries(sections).flatMap(([text, details]) =>
      details.length > 0 ? { text, details } : [],
    ),
  ];
}

function declarationText(declared: Declared): string {
  const {
    qualifier,
    parameters,
    type,
    bases,
    templateParameters,
    specialization = "",
  } = declared.detail;
  const traits = TRAITS.filter(([trait]) => declared.has(trait)).map(([, word]) => word);
  return [
    templateParameters && `template<${templateParameters.join(", ")}> `,
    `${SYMBOL_KINDS[declared.kind]} `,
    qualifier && `${qualifier}::`,
    declared.name + specialization,
    parameters && `(${parameters.join(", ")})`,
    bases?.length ? ` : ${bases.join(", ")}` : "",
    type && `: ${type.replace(/\s+/g, " ").trim()}`,
    traits.length > 0 ? ` [${traits.join(", ")}]` : "",
  ].join("");
}

function includedBy({ includes, snapshot }: Graph, file: IndexedFile, index: number): string {
  const found = includes.includesOf(file.number).filter(({ directive }) => directive === index);
  if (found.length === 0) return "is not in the index";
  const paths = found.map(({ to }) => snapshot.pathOf(to)).join(" or ");
  return `${found[0].certain ? "is" : "may be"} ${paths}`;
}
