/** The files met so far, and the includes between them. */
import type { Compilation, ForcedInclude } from "../build/compilation";
import type { Context } from "../context";
import type { Folder } from "../disk/folder";
import { isGenerator, isHeaderPath, isOnlyPartlyC, languageOfName } from "../languages";
import type { IncludeLink, IncludeReader, SourceLanguage, SourceSet } from "../model";
import { findGrammar } from "./grammars";
import type { HeaderMacros } from "./header-macros";
import { type Operand, Operands } from "./operand";
import type { Hit, SearchPath } from "./search-path";
import { isSystemFile } from "./system-folders";

export interface FileNode {
  path: string;
  language: SourceLanguage;
  /** Whether it is to be indexed. A file that is not may still join later, by another way. */
  joined: boolean;
  /** Undefined until the file is read. */
  directives?: Directive[];
  /** Its `__has_include`s. */
  probes?: Pick<Directive, "operand" | "fixed">[];
  forced?: FileNode[];
  /** The yacc or lex file from which it was generated. */
  grammar?: FileNode;
  /** Each `CompileContext` as JSON, so that equal ones are equal strings. */
  contexts?: readonly string[];
  isCompiled: boolean;
  /** The search paths under which the walk has been here: one's id, or a bit for each. */
  visits?: number | Uint8Array;
  /** Its place in the finished list, if it joined. */
  number?: number;
}

export interface Directive {
  index: number;
  operand: Operand;
  /** The file beside the includer, or at an absolute name, which no search path can change. */
  fixed: Target | undefined;
  /** Replaced, never pushed to: a push reserves room for many, and most directives have one. */
  targets: readonly FileNode[];
  certain: boolean;
  /** It is one of several that a macro may stand for. */
  hasRivals: boolean;
  /** The assembler reads it, and not the preprocessor. */
  isAssemblers: boolean;
}

export interface Target {
  node: FileNode;
  /** False for an excluded file or a system header, which an `#include` does not bring in. */
  joins: boolean;
}

const NO_TARGETS: readonly FileNode[] = [];

export class IncludeGraph {
  private readonly targets = new Map<string, Target>();
  private readonly operands = new Operands();
  private readonly seenMacros = new Set<string>();
  private unread: FileNode[] = [];

  constructor(
    private readonly context: Context,
    private readonly readIncludes: IncludeReader,
    private readonly withSystem: boolean,
    private readonly headerMacros: HeaderMacros,
  ) {}

  /** Adds a file that was chosen. The first choice of a file settles its language. */
  choose(path: string, language?: SourceLanguage): FileNode {
    const { node } = this.target(path);
    if (language && !node.joined) node.language = language;
    this.join(node);
    return node;
  }

  join(node: FileNode): void {
    if (!node.joined) this.unread.push(node);
    node.joined = true;
  }

  /** For a file that is about to join: what an assembler includes is assembly, whatever its name. */
  settleLanguage({ node }: Target, by: Directive): void {
    if (by.isAssemblers && !node.joined && !languageOfName(node.path)) node.language = "assembly";
  }

  joinedFiles(): FileNode[] {
    return [...this.targets.values()].map(({ node }) => node).filter((node) => node.joined);
  }

  target(path: string): Target {
    let target = this.targets.get(path);
    if (!target) {
      // Every field is set now, so that all nodes keep one shape in the engine.
      const node: FileNode = {
        path,
        language: languageOfName(path) ?? "header",
        joined: false,
        directives: undefined,
        probes: undefined,
        forced: undefined,
        grammar: undefined,
        contexts: undefined,
        isCompiled: false,
        visits: undefined,
        number: undefined,
      };
      const joins = !this.context.isExcluded(path) && (this.withSystem || !isSystemFile(path));
      this.targets.set(path, (target = { node, joins }));
    }
    return target;
  }

  targetOfHit(hit: Hit | undefined): Target | undefined {
    if (!hit) return undefined;
    const target = this.target(hit.file);
    return hit.system && !this.withSystem ? { node: target.node, joins: false } : target;
  }

  /** Gives a compilation's forced includes that join, and its context as JSON. `links` links them. */
  start(
    node: FileNode,
    compilation: Compilation,
    links = true,
  ): { forced: FileNode[]; context: string } {
    const { macros, compiler } = compilation;
    if (this.seenMacros.size < this.seenMacros.add(macros).size) {
      for (const definition of JSON.parse(macros) as string[]) this.headerMacros.add(definition);
    }
    const [imacros, includes]: FileNode[][] = [[], []];
    let isPartial = compilation.isPartial;
    for (const one of compilation.forcedIncludes) {
      const target = this.findForced(node, one, compilation.searchPath);
      isPartial ||= !target?.joins;
      if (!target) continue;
      if (links && !node.forced?.includes(target.node)) (node.forced ??= []).push(target.node);
      if (target.joins) (one.macrosOnly ? imacros : includes).push(target.node);
    }
    const paths = (nodes: FileNode[]): string => JSON.stringify(nodes.map(({ path }) => path));
    return {
      forced: [...imacros, ...includes],
      context: `{${compiler ? `"compiler":${compiler},"isPartial":${isPartial},` : ""}"macros":${macros},"imacros":${paths(imacros)},"includes":${paths(includes)}}`,
    };
  }

  private findForced(node: FileNode, forced: ForcedInclude, path: SearchPath): Target | undefined {
    const operand = this.operands.get(`"${forced.name}"`);
    if (!operand) return undefined;
    return (
      this.fixedTarget(operand, [forced.directory ?? this.context.disk.root]) ??
      this.targetOfHit(path.find(operand, node.path))
    );
  }

  /** Reads the directives of all files that have joined since the last wave. */
  async readWave(): Promise<void> {
    const { disk, pacer } = this.context;
    const wave = this.unread;
    if (wave.length === 0) return;
    this.unread = [];
    const answers = await this.readIncludes(wave.map(({ path, language }) => ({ path, language })));
    for (const lines of answers) {
      for (const line of lines) if (line[0] === "=") this.headerMacros.add(line.slice(1));
    }
    for (const [at, node] of wave.entries()) {
      // A compiler that came through a link looks beside the link.
      const folders = disk.foldersOf(node.path);
      node.directives = [];
      node.grammar = this.grammarOf(node, answers[at]);
      for (const [index, written] of answers[at].entries()) {
        const isProbe = written[0] === "?";
        const isMacro = /^\w/.test(written);
        const all = isMacro ? this.headerMacros.operandsOf(written) : [written.slice(+isProbe)];
        for (const each of all) {
          const operand = this.operands.get(each);
          if (!operand) continue;
          const fixed = this.fixedTarget(operand, folders);
          const hasRivals = all.length > 1;
          if (isProbe) (node.probes ??= []).push({ operand, fixed });
          else {
            node.directives.push({
              index,
              operand,
              fixed,
              targets: NO_TARGETS,
              certain: true,
              hasRivals,
              isAssemblers: node.language === "assembly" && answers[at].includes(`!${written}`),
            });
          }
        }
      }
      if (pacer.due) await pacer.pause();
    }
  }

  /** A generated header keeps its copies, as its includers must not see all that the grammar has. */
  private grammarOf({ path, language }: FileNode, notes: string[]): FileNode | undefined {
    const name = notes.find((line) => line[0] === "@")?.slice(1);
    if (name === undefined || isHeaderPath(path) || isOnlyPartlyC(language)) return undefined;
    const found = findGrammar(this.context.disk, path, name);
    const target = found === undefined ? undefined : this.target(found);
    return target?.joins && isGenerator(languageOfName(found!)) ? target.node : undefined;
  }

  /** The files that joined, sorted, with the links among them. */
  async finish(): Promise<Pick<SourceSet, "files" | "contexts">> {
    const { pacer } = this.context;
    const nodes = this.joinedFiles().sort((a, b) => (a.path < b.path ? -1 : 1));
    nodes.forEach((node, number) => (node.number = number));
    const lists = new Map<string, number>();
    const files: SourceSet["files"] = [];
    for (const { path, language, forced, grammar, directives, contexts, isCompiled } of nodes) {
      const includes: IncludeLink[] = [];
      const link = (directive: number, { number: target }: FileNode, certain: boolean): void => {
        if (target !== undefined) includes.push({ directive, target, certain });
      };
      for (const node of forced ?? []) link(-1, node, true);
      if (grammar) link(-1, grammar, true);
      for (const { index, targets, certain, hasRivals } of directives ?? []) {
        for (const node of targets) link(index, node, certain && !hasRivals);
      }
      const list = contexts?.join() ?? "";
      if (list && !lists.has(list)) lists.set(list, lists.size);
      // The copy drops the spare room that pushing left.
      files.push({
        path,
        language,
        includes: includes.slice(),
        isCompiled,
        contexts: lists.get(list) ?? -1,
      });
      if (pacer.due) await pacer.pause();
    }
    return { files, contexts: [...lists.keys()].map((list) => JSON.parse(`[${list}]`)) };
  }

  private fixedTarget(operand: Operand, beside: Folder[]): Target | undefined {
    if (!operand.absolute && (!operand.quoted || operand.next)) return undefined;
    for (const folder of beside) {
      const found = operand.absolute
        ? this.context.disk.find(operand.name)
        : folder.walk(operand.parts);
      if (typeof found === "string") return this.target(found);
    }
    return undefined;
  }
}
