/** Trees as JSON. Scripts rely on these fields: doc/cli.md lists them. */
import type { CallChains, Site, TreeRow } from "../graph/answers";

/** One entry of the outer array, in pieces. `JSON.stringify` recurses, and a tree may be deeper than the stack. */
export class TargetJson {
  /** The nodes whose children have begun. */
  private open = 0;

  /** `target` is as the user wrote it. `suggestions` are the nearest names, if it is unknown. */
  start(target: string, suggestions?: string[]): string {
    return `${leftOpen({ target, suggestions })},"trees":[`;
  }

  /** The next rows. One of depth 0 begins a tree. */
  *rows(rows: TreeRow[]): Generator<string> {
    for (const row of rows) {
      const closed = this.open > row.depth ? `${"]}".repeat(this.open - row.depth)},` : "";
      this.open = row.depth + 1;
      yield `${closed}${leftOpen(nodeFields(row))},"children":[`;
    }
  }

  end(): string {
    return "]}".repeat(this.open + 1);
  }
}

/** The outer array, for one target whose trees are whole. */
export function treesJson(target: string, trees: TreeRow[][]): string {
  const json = new TargetJson();
  return `[${json.start(target)}${[...json.rows(trees.flat())].join("")}${json.end()}]`;
}

/** `from` and `to` are as the user wrote them. */
export function chainsJson(
  from: string,
  to: string,
  { chains, truncated, exhaustive }: CallChains,
): string {
  return JSON.stringify({
    from,
    to,
    chains: chains.map((rows) => rows.map(nodeFields)),
    truncated,
    // It stands only where it says something.
    exhaustive: exhaustive ? undefined : false,
  });
}

function leftOpen(fields: object): string {
  return JSON.stringify(fields).slice(0, -1);
}

/** A node without its children. Fields that are undefined are not written. */
export function nodeFields(row: TreeRow): object {
  const {
    name,
    qualified,
    file,
    line,
    edge,
    access,
    through,
    inactive,
    more,
    recursive,
    repeated,
  } = row;
  const { macro, ending } = row;
  const sites = row.depth === 0 ? undefined : row.sites.map(siteFields);
  return {
    name,
    qualified,
    file,
    line,
    edge,
    access,
    through,
    sites,
    inactive,
    more,
    recursive,
    repeated,
    macro,
    ending,
  };
}

export function siteFields({
  file,
  line,
  column,
  inactive,
  access,
  macro,
  implicit,
}: Site): object {
  return { file, line, column, inactive, access, macro, implicit };
}
