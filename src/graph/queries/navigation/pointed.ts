import { Access } from "../../../syntax/facts";
import type { Place } from "../../answers";
import type { Use } from "../../files/use";
import type { Graph } from "../../graph";
import type { Entity } from "../../names/entity";
import { entitiesAt, useAt } from "../at-place";

/** The name at a place, and what it means. A local means no entity. */
export interface Pointed {
  use: Use;
  isLocal: boolean;
  entities: Entity[];
  guess: boolean;
}

export function pointedAt(graph: Graph, place: Place): Pointed | undefined {
  const file = graph.files.find(place.file);
  const use = file && useAt(file, place);
  if (!use) return undefined;
  const { entities, guess } = entitiesAt(graph, use);
  const isLocal = use.access === Access.Local;
  return { use, isLocal, entities: graph.scopes.followUsing(entities, "any"), guess };
}
