/** The requests and answers for moving about in code. They are plain data, as in answers.ts. */
import type { Place, SymbolKind } from "./answers";

export interface SymbolSearch {
  /** Some letters of a name, in order and in either case, perhaps after a whole `Class::`. */
  query: string;
  limit: number;
}

export interface FoundSymbol extends Place {
  name: string;
  qualified: string;
  kind: SymbolKind;
}

export interface DestinationRequest extends Place {
  /**
   * Without a definition, the declarations do, and the other way round. `implementation` gives
   * subclasses, overrides, or the functions that a pointer may hold.
   */
  wanted: "definition" | "declaration" | "type" | "implementation";
}

export interface NameDescription {
  /** The name only may mean these. */
  guess: boolean;
  /** The likeliest first. */
  meanings: MeaningDescription[];
  /** How many more there are. */
  omitted: number;
}

export interface MeaningDescription {
  qualified: string;
  kind: SymbolKind | "local";
  /** None for what the project does not declare. */
  place?: Place;
  inactive?: true;
  /** Source text: the declaration without its body, after its comment. May be empty. */
  text: string;
}

export interface OccurrenceRequest extends Place {
  /** Only those in the place's own file. */
  inFile?: boolean;
}

export interface NameOccurrence extends Place {
  role: "declaration" | "write" | "read";
}

export interface OutlineEntry {
  name: string;
  kind: SymbolKind;
  /** A function's parameters, or the type of a variable, field or typedef. */
  detail?: string;
  isMember: boolean;
  /** The index of the entry around it, which comes earlier, or -1. */
  parent: number;
  at: Place;
  start: Place;
  /** Excluded. */
  end: Place;
}
