/**
 * What the walks of a tree read. A query reads the shards, and a page of the code browser its
 * site's data. So the walks and all that they import must not need Node.
 */
import type { Pacer } from "../../base/pacer";
import type { NodeKey } from "../../store/graph/node-key";
import type { Row } from "../../store/graph/relations";
import type { Site } from "../answers";
import type { Call, DataUse } from "../resolving/shard-format";
import type { StoredGraph } from "./stored-graph";

/** `GraphReader` says what each method gives. */
export interface EdgeReader {
  readonly pacer: Pick<Pacer, "due" | "pause">;
  readonly stored: Pick<StoredGraph, "dependsOnCaller" | "factsOf" | "pathOf" | "unresolved">;
  callers(key: NodeKey): Row[];
  calls(key: NodeKey): { file: number; calls: Call[] }[];
  inflows(key: NodeKey, makers?: NodeKey[]): Row[];
  outflows(key: NodeKey): Row[];
  sitesOfCall(callee: NodeKey, caller: Row): Site[];
  sitesOfCopy(inflow: Row): Site[];
  whole<T>(read: () => T): Promise<T>;
  mayHold(read: () => boolean): Promise<boolean>;
}

/** What a tree of users needs to know of a variable, field, type, enumerator or macro. */
export interface Used {
  isFunctionLike: boolean;
  /** Each file that uses it. */
  files(): { path: string; uses(): DataUse[] }[];
}

export interface UseReader {
  /** Undefined for a function, and for what the project does not declare. */
  usedAs(node: NodeKey): Used | undefined;
  /** Whether some file has what the macro does to a variable as its own uses. */
  isExpanded(macro: NodeKey): boolean;
}
