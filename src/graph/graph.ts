import type { Snapshot } from "../store/snapshot";
import { Calls } from "./edges/calls";
import { Edges } from "./edges/edges";
import { Meanings } from "./edges/meanings";
import { PointerFlow } from "./edges/pointer-flow";
import { Slots } from "./edges/slots";
import { Wrappers } from "./edges/wrappers";
import { Conditions } from "./files/conditions";
import { Files } from "./files/files";
import { IncludeGraph } from "./files/include-graph";
import { Namespaces } from "./symbols/namespaces";
import { Scopes } from "./symbols/scopes";
import { SymbolTable } from "./symbols/symbol-table";
import { ExpressionTypes } from "./types/expression-types";
import { Members } from "./types/members";
import { Overloads } from "./types/overloads";
import { TypeResolver } from "./types/type-resolver";

/** Past this many remembered things, the next query starts with empty caches. */
const MAX_REMEMBERED = 400_000;

/**
 * Works out what names mean, for one snapshot, as far as each query needs. Its parts need each
 * other (a type takes a lookup, and a lookup takes the types of bases), so they meet here.
 */
export class Graph {
  readonly files = new Files(this);
  readonly includes = new IncludeGraph(this);
  readonly conditions = new Conditions(this);
  readonly symbols = new SymbolTable(this);
  readonly namespaces = new Namespaces(this);
  readonly scopes = new Scopes(this);
  readonly types = new TypeResolver(this);
  readonly members = new Members(this);
  readonly expressions = new ExpressionTypes(this);
  readonly overloads = new Overloads(this);
  readonly meanings = new Meanings(this);
  readonly calls = new Calls(this);
  readonly slots = new Slots(this);
  readonly wrappers = new Wrappers(this);
  readonly pointers = new PointerFlow(this);
  readonly edges = new Edges(this);
  /** Counts the files, declarations and names that the parts hold on to. */
  remembered = 0;

  constructor(
    readonly root: string,
    readonly snapshot: Snapshot,
  ) {}

  get isOvergrown(): boolean {
    return this.remembered > MAX_REMEMBERED;
  }
}
