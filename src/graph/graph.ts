import type { Snapshot } from "../store/snapshot";
import { Bodies } from "./code/bodies";
import { Containers } from "./edges/containers";
import { Destinations } from "./edges/destinations";
import { MacroEdges } from "./edges/macro-edges";
import { Signals } from "./edges/signals";
import { Slots } from "./edges/slots";
import { Targets } from "./edges/targets";
import { Faults } from "./files/faults";
import { ImpliedCalls } from "./implied/implied-calls";
import { SpecialMembers } from "./implied/special-members";
import { MacroGraph } from "./macro-graph";
import { Calls } from "./meanings/calls";
import { Constructors } from "./meanings/constructors";
import { Conversions } from "./meanings/conversions";
import { ExpressionTypes } from "./meanings/expression-types";
import { Meanings } from "./meanings/meanings";
import { Dispatch } from "./meanings/objc/dispatch";
import { Messages } from "./meanings/objc/messages";
import { ObjectTypes } from "./meanings/objc/object-types";
import { Operators } from "./meanings/operators";
import { OverloadIndex } from "./meanings/overload-index";
import { Overloads } from "./meanings/overloads";
import { Overriding } from "./meanings/overriding";
import { Instances } from "./names/instances";
import { Members } from "./names/members";
import { Namespaces } from "./names/namespaces";
import { ObjcClasses } from "./names/objc-classes";
import { RecursionGuard } from "./names/recursion-guard";
import { Scopes } from "./names/scopes";
import { SymbolTable } from "./names/symbol-table";
import { TypeResolver } from "./names/type-resolver";
import { NodeDescriber } from "./symbols/node-facts";

/** Past this many remembered things, the next query starts with empty caches. */
const MAX_REMEMBERED = 400_000;

/**
 * Works out what names mean, for one snapshot, as far as each query needs. Its parts are listed
 * folder by folder. Each is handed this object as its `Needs`: the few other parts that it may use.
 */
export class Graph extends MacroGraph {
  readonly faults: Faults;
  readonly bodies: Bodies = new Bodies(this);

  readonly guard: RecursionGuard = new RecursionGuard();
  readonly symbols: SymbolTable = new SymbolTable(this);
  readonly namespaces: Namespaces = new Namespaces(this);
  readonly scopes: Scopes = new Scopes(this);
  readonly types: TypeResolver = new TypeResolver(this);
  readonly instances: Instances = new Instances(this);
  readonly members: Members = new Members(this);
  readonly objcClasses: ObjcClasses = new ObjcClasses(this);

  readonly dispatch: Dispatch = new Dispatch(this);
  readonly objectTypes: ObjectTypes = new ObjectTypes(this);
  readonly messages: Messages = new Messages(this);
  readonly overriding: Overriding = new Overriding(this);
  readonly conversions: Conversions = new Conversions(this);
  readonly expressions: ExpressionTypes = new ExpressionTypes(this);
  readonly overloadIndex: OverloadIndex = new OverloadIndex(this);
  readonly overloads: Overloads = new Overloads(this);
  readonly constructors: Constructors = new Constructors(this);
  readonly operators: Operators = new Operators(this);
  readonly meanings: Meanings = new Meanings(this);
  readonly calls: Calls = new Calls(this);

  readonly specials: SpecialMembers = new SpecialMembers(this);
  readonly implied: ImpliedCalls = new ImpliedCalls(this);

  readonly containers: Containers = new Containers(this);
  readonly slots: Slots = new Slots(this);
  readonly macroEdges: MacroEdges = new MacroEdges(this);
  readonly targets: Targets = new Targets(this);
  readonly signals: Signals = new Signals(this);
  readonly destinations: Destinations = new Destinations(this);

  readonly describer: NodeDescriber = new NodeDescriber(this);

  constructor(root: string, snapshot: Snapshot, warn: (message: string) => void) {
    super(root, snapshot);
    this.faults = new Faults(warn);
  }

  get isOvergrown(): boolean {
    return this.tally.remembered > MAX_REMEMBERED;
  }
}
