import type { Hit } from "../graph/answers";

/** Scripts rely on these fields: doc/cli.md lists them. */
export function hitFields({ file, line, column, scope, text, edge, inactive }: Hit): object {
  return { file, line, column, scope, text, edge, inactive };
}
