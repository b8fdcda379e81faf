import type { Snapshot } from "../store/snapshot";
import { Calls } from "./meanings/calls";
import { Edges } from "./edges/edges";
import { Meanings } from "./meanings/meanings";
import { PointerFlow } from "./edges/pointer-flow";
import { Slots } from "./edges/slots";
import { Wrappers } from "./edges/wrappers";
import { Conditions } from "./files/conditions";
import { Files } from "./files/files";
import { IncludeGraph } from "./files/include-graph";
import { Namespaces } from "./names/namespaces";
import { Scopes } from "./names/scopes";
import { SymbolTable } from "./names/symbol-table";
import { ExpressionTypes } from "./meanings/expression-types";
import { Members } from "./names/members";
import { Overloads } from "./meanings/overloads";
import { TypeResolver } from "./names/type-resolver";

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
