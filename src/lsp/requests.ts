/** Which request goes to which answer. */
import type {
  CancellationToken,
  ClientCapabilities,
  Connection,
  ServerCapabilities,
  TextDocumentPositionParams,
} from "vscode-languageserver";
import type { DestinationRequest, Place } from "../project/api";
import {
  incoming,
  type Item,
  type ItemData,
  outgoing,
  prepare,
  relatives,
} from "./answers/hierarchies";
import { goTo, highlights, hover, references } from "./answers/names";
import { flatOutline, nestedOutline, workspaceSymbols } from "./answers/symbols";
import { fileOf } from "./documents";
import type { Projects, Query } from "./projects";

type Handler<Params, T> = (params: Params, token: CancellationToken) => Promise<T | null>;

const CASUAL = true;

/** Returns the capabilities that say so. */
export function serveRequests(
  connection: Connection,
  projects: Projects,
  client: ClientCapabilities,
): ServerCapabilities {
  const inDocument =
    <Params extends { textDocument: { uri: string } }, T>(
      answer: (query: Query, file: string, params: Params) => Promise<T>,
      casual = false,
    ): Handler<Params, T> =>
    async (params, token) => {
      const file = fileOf(params.textDocument.uri);
      if (file === undefined) return null;
      return projects.ask(projects.around(file), { file, token, casual }, (query) =>
        answer(query, file, params),
      );
    };
  const atPosition = <Params extends TextDocumentPositionParams, T>(
    answer: (query: Query, place: Place, params: Params) => Promise<T>,
    casual = false,
  ): Handler<Params, T> =>
    inDocument(
      (query, file, params) => answer(query, query.places.placeOf(file, params.position), params),
      casual,
    );
  const ofItem =
    <T>(answer: (query: Query, id: string) => Promise<T>): Handler<{ item: Item }, T> =>
    async ({ item }, token) => {
      const { id, root } = (item.data ?? {}) as Partial<ItemData>;
      const project = (await projects.inUse()).find(({ api }) => api.location.root === root);
      return project && id ? projects.ask(project, { token }, (query) => answer(query, id)) : null;
    };
  const going = (
    wanted: DestinationRequest["wanted"],
  ): Handler<TextDocumentPositionParams, Awaited<ReturnType<typeof goTo>>> =>
    atPosition((query, place) => goTo(query, { ...place, wanted }));

  connection.onDefinition(going("definition"));
  connection.onDeclaration(going("declaration"));
  connection.onTypeDefinition(going("type"));
  connection.onImplementation(going("implementation"));
  connection.onReferences(
    atPosition((query, place, { context }) =>
      references(query, place, context?.includeDeclaration ?? true),
    ),
  );
  connection.onDocumentHighlight(atPosition(highlights, CASUAL));
  const markup =
    client.textDocument?.hover?.contentFormat?.[0] === "markdown" ? "markdown" : "plaintext";
  connection.onHover(atPosition((query, place) => hover(query, place, markup), CASUAL));

  const takesHierarchy = client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
  connection.onDocumentSymbol(
    takesHierarchy ? inDocument(nestedOutline, CASUAL) : inDocument(flatOutline, CASUAL),
  );
  connection.onWorkspaceSymbol(async (params, token) => {
    const lists = (await projects.inUse()).map((project) =>
      projects.ask(project, { token }, (query) => workspaceSymbols(query, params.query)),
    );
    return (await Promise.all(lists)).flat();
  });

  const { callHierarchy, typeHierarchy } = connection.languages;
  callHierarchy.onPrepare(atPosition((query, place) => prepare(query, place, "symbol")));
  callHierarchy.onIncomingCalls(ofItem(incoming));
  callHierarchy.onOutgoingCalls(ofItem(outgoing));
  typeHierarchy.onPrepare(atPosition((query, place) => prepare(query, place, "class")));
  typeHierarchy.onSupertypes(ofItem((query, id) => relatives(query, id, "bases")));
  typeHierarchy.onSubtypes(ofItem((query, id) => relatives(query, id, "derived")));

  return {
    definitionProvider: true,
    declarationProvider: true,
    typeDefinitionProvider: true,
    implementationProvider: true,
    referencesProvider: true,
    documentHighlightProvider: true,
    hoverProvider: true,
    documentSymbolProvider: true,
    workspaceSymbolProvider: true,
    callHierarchyProvider: true,
    typeHierarchyProvider: true,
  };
}
