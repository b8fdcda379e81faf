/** Trees as JSON. Scripts rely on these fields: doc/cli.md lists them. */
import type { CallChains, Site, TreeRow } from "../graph/answers";

export interface TargetTrees {
  /** As the user wrote it. */
  target: string;
  trees: TreeRow[][];
  /** The nearest names, if the target is unknown. */
  suggestions?: string[];
}

/** One entry of the outer array, in pieces. */
export function* targetJson({ target, trees, suggestions }: TargetTrees): Generator<string> {
  yield `${leftOpen({ target, suggestions })},"trees":[`;
  for (const [at, rows] of trees.entries()) {
    if (at > 0) yield ",";
    yield* nestedRows(rows);
  }
  yield "]}";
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

/** `JSON.stringify` recurses, and a tree may be deeper than the stack. */
function* nestedRows(rows: TreeRow[]): Generator<string> {
  let open = 0;
  for (const row of rows) {
    const closed = open > row.depth ? `${"]}".repeat(open - row.depth)},` : "";
    yield `${closed}${leftOpen(nodeFields(row))},"children":[`;
    open = row.depth + 1;
  }
  yield "]}".repeat(open);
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
