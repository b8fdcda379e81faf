/** Command-line completion. The editor completes the file of `export` itself. */
import { FuzzyMatcher, NameList } from "../../base/fuzzy";
import { preferring } from "../../base/preferring";
import { EDGE_KINDS, QUERY_KINDS } from "../../graph/answers";
import type { Project } from "../../project/api";
import type { CommandName } from "../protocol";
import { CSCOPE_SUBCOMMANDS, flagsOf, queryKindOf, SUBCOMMANDS, wordsOf } from "./parse";

const MAX_MATCHES = 200;

/** Fixed words, or what to take from the index. */
interface Candidates {
  words?: string[];
  /** `symbols` are functions, and `data` is what has users or a hierarchy. */
  indexed?: "symbols" | "data" | "files";
}

/** `getProject` is called only if the index is needed. */
export async function complete(
  name: CommandName,
  line: string,
  getProject: () => Promise<Project>,
): Promise<string[]> {
  const before = wordsOf(line);
  const lead = /(^|(?<!\\)\s)$/.test(line) ? "" : before.pop()!;
  const { words = [], indexed } = candidatesAfter(name, before, lead);
  if (!indexed) return words.filter((word) => word.startsWith(lead));
  const project = await getProject();
  if (indexed !== "files") return completeName(project, lead, indexed === "data");
  return completeFile(await project.files({}), lead).map((file) =>
    before[0].startsWith("include") ? file.replaceAll(" ", "\\ ") : file,
  );
}

/** Gaps are forgiven only where nothing starts so, or a name that is sure would not complete. */
async function completeName(project: Project, lead: string, isData: boolean): Promise<string[]> {
  const functions = isData ? [] : await project.complete({ prefix: lead, limit: MAX_MATCHES });
  if (functions.length > 0) return functions;
  const qualifier = /^.*::/.exec(lead)?.[0] ?? "";
  const symbols = await project.symbols({ query: lead, limit: MAX_MATCHES });
  // A method has a hierarchy.
  const fitting = symbols.filter(({ kind }) => !isData || qualifier !== "" || kind !== "function");
  const names = [...new Set(fitting.map(({ name }) => qualifier + name))];
  return preferring(names, (name) => name.startsWith(lead));
}

function completeFile(files: string[], lead: string): string[] {
  const starting = files.filter((file) => file.startsWith(lead) || file.includes(`/${lead}`));
  return starting.length > 0
    ? starting.slice(0, MAX_MATCHES)
    : new FuzzyMatcher(lead, MAX_MATCHES).add(NameList.of(files)).best();
}

function candidatesAfter(name: CommandName, before: string[], lead: string): Candidates {
  if (name === "Cstag") return { indexed: "symbols" };
  const [subcommand, ...args] = before;
  if (name === "Cscope") {
    if (subcommand === undefined) return { words: CSCOPE_SUBCOMMANDS };
    return "find".startsWith(subcommand) ? forFind(args, Object.keys(QUERY_KINDS)) : {};
  }
  if (subcommand === undefined && !lead.startsWith("-")) {
    const isSubcommand = SUBCOMMANDS.some((word) => word.startsWith(lead));
    return isSubcommand ? { words: SUBCOMMANDS } : { indexed: "symbols" };
  }
  if (subcommand === "find") return forFind(args, Object.values(QUERY_KINDS));
  if (subcommand === "index") return { words: ["--rebuild"] };
  if (subcommand?.startsWith("include")) return forTree(before, lead, "files");
  if (/^(users|derived|bases)$/.test(subcommand)) return forTree(before, lead, "data");
  const takesNames =
    /^(callers|callees|path)$/.test(subcommand) || !SUBCOMMANDS.includes(subcommand);
  return takesNames ? forTree(before, lead, "symbols") : {};
}

function forFind(args: string[], kinds: string[]): Candidates {
  if (args.length === 0) return { words: kinds };
  const kind = queryKindOf(args[0]);
  return { indexed: kind === "file" || kind === "includers" ? "files" : "symbols" };
}

function forTree(before: string[], lead: string, indexed: Candidates["indexed"]): Candidates {
  if (before.at(-1) === "--depth") return {};
  if (before.at(-1) === "--edges" || lead.startsWith("--edges=")) {
    const chosen = /^.*[,=]/.exec(lead)?.[0] ?? "";
    return { words: EDGE_KINDS.map((kind) => chosen + kind) };
  }
  return lead.startsWith("-") ? { words: flagsOf(before[0]) } : { indexed };
}
