/** Follows includes as the compiler would, from each command's file under its search path. */
import { memo } from "../../base/memo";
import type { Pacer } from "../../base/pacer";
import type { Command } from "../build/commands";
import type { Directive, FileNode, IncludeGraph, Target } from "./graph";
import type { OutsideHeaders } from "./outside-headers";
import type { SearchPath } from "./search-path";

export async function followCommands(
  graph: IncludeGraph,
  commands: Command[],
  searchPathCount: number,
  outside: OutsideHeaders,
  pacer: Pacer,
): Promise<void> {
  const sources = commands.map(({ file }) => graph.choose(file.path, file.language));
  const starts: FileNode[][] = [];
  const contexts: string[] = [];
  for (const [at, command] of commands.entries()) {
    const source = sources[at];
    const { forced, context } = graph.start(source, command);
    source.isCompiled = true;
    starts.push([source, ...forced]);
    contexts.push(context);
    if (pacer.due) await pacer.pause();
  }
  const walker = new Walker(graph, searchPathCount, outside);

  // A walk stops at files that are not read yet, and goes on from them after the next wave.
  let waiting = new Map<SearchPath, FileNode[]>();
  for (const [at, { searchPath }] of commands.entries()) {
    if (!waiting.has(searchPath)) waiting.set(searchPath, []);
    waiting.get(searchPath)?.push(...walker.admit(starts[at], searchPath));
  }
  while (waiting.size > 0) {
    await graph.readWave();
    const next = new Map<SearchPath, FileNode[]>();
    for (const [searchPath, nodes] of waiting) {
      const unread = await walker.walk(nodes, searchPath, pacer);
      if (unread.length > 0) next.set(searchPath, unread);
    }
    waiting = next;
  }

  // Waves mix the commands up. Which one reaches a file first shows only when they go in order.
  for (const node of graph.joinedFiles()) node.visits = undefined;
  for (const [at, { searchPath }] of commands.entries()) {
    await walker.walk(walker.admit(starts[at], searchPath), searchPath, pacer, [contexts[at]]);
  }

  for (const source of sources) source.contexts = [];
  for (const [at, { searchPath }] of commands.entries()) {
    const picks = walker.picks.get(searchPath);
    const context = picks
      ? `${contexts[at].slice(0, -1)},"picks":${JSON.stringify([...picks].sort())}}`
      : contexts[at];
    const { contexts: own } = sources[at];
    if (!own!.includes(context)) sources[at].contexts = [...own!, context];
  }
}

/**
 * Visits each file once for each search path. A kernel has millions of such pairs, so a visit is a
 * bit, and an operand remembers its answer for the search path in hand only.
 */
class Walker {
  /** See `CompileContext.picks`. */
  readonly picks = new Map<SearchPath, Set<string>>();
  private readonly answeredFor: (SearchPath | undefined)[] = [];
  private readonly answers: (Target | undefined)[] = [];

  constructor(
    private readonly graph: IncludeGraph,
    private readonly searchPathCount: number,
    private readonly outside: OutsideHeaders,
  ) {}

  /** Those of the files that are new to the search path. */
  admit(nodes: FileNode[], searchPath: SearchPath): FileNode[] {
    return nodes.filter((node) => this.enter(node, searchPath.id));
  }

  /** Empties `stack`, and gives the files at which the walk had to stop. The last walk has `contexts`. */
  async walk(
    stack: FileNode[],
    searchPath: SearchPath,
    pacer: Pacer,
    contexts?: readonly string[],
  ): Promise<FileNode[]> {
    const unread: FileNode[] = [];
    for (let steps = 0, node = stack.pop(); node; node = stack.pop()) {
      if (steps++ % 256 === 0 && pacer.due) await pacer.pause();
      node.contexts ??= contexts;
      if (!node.directives) unread.push(node);
      if (node.grammar && this.enter(node.grammar, searchPath.id)) stack.push(node.grammar);
      for (const directive of node.directives ?? []) {
        const target = directive.fixed ?? this.search(directive, node, searchPath);
        if (contexts && !target?.joins) {
          this.outside.noteInclude(directive.operand, target?.node.path, searchPath);
        }
        if (!target) continue;
        this.graph.settleLanguage(target, directive);
        const { targets } = directive;
        if (!targets.includes(target.node)) directive.targets = targets.concat(target.node);
        if (contexts && targets.length > 1) {
          memo(this.picks, searchPath, () => new Set()).add(target.node.path);
        }
        if (target.joins && this.enter(target.node, searchPath.id)) stack.push(target.node);
      }
      for (const probe of (contexts && node.probes) ?? []) {
        const target = probe.fixed ?? this.search(probe, node, searchPath);
        this.outside.noteProbe(probe.operand, target !== undefined, searchPath);
      }
    }
    return unread;
  }

  private search(
    { operand }: Pick<Directive, "operand">,
    from: FileNode,
    path: SearchPath,
  ): Target | undefined {
    const { id } = operand;
    if (this.answeredFor[id] === path && !operand.next) return this.answers[id];
    // Filled without holes, which would turn the arrays into slow dictionaries.
    while (this.answers.length <= id) {
      this.answers.push(undefined);
      this.answeredFor.push(undefined);
    }
    this.answeredFor[id] = path;
    const hit = operand.absolute ? undefined : path.find(operand, from.path);
    return (this.answers[id] = this.graph.targetOfHit(hit));
  }

  /** Marks a visit. False if there was one before. */
  private enter(node: FileNode, id: number): boolean {
    let { visits } = node;
    if (visits === undefined) {
      this.graph.join(node);
      node.visits = id;
      return true;
    }
    if (typeof visits === "number") {
      if (visits === id) return false;
      const first = visits;
      visits = node.visits = new Uint8Array((this.searchPathCount >> 3) + 1);
      visits[first >> 3] = 1 << (first & 7);
    }
    const bit = 1 << (id & 7);
    if (visits[id >> 3] & bit) return false;
    visits[id >> 3] |= bit;
    return true;
  }
}
