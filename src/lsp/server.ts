/** The language server, on the standard streams. doc/lsp.md says what it answers. */
import {
  type Connection,
  createConnection,
  StreamMessageReader,
  StreamMessageWriter,
  TextDocumentSyncKind,
} from "vscode-languageserver/node";
import { packageVersion } from "../base/package";
import { endWithEditor } from "../editor/hosts/lifetime";
import { Messenger } from "../editor/messenger";
import { Documents, fileOf } from "./documents";
import { Notices } from "./notices";
import { Projects, type Whereabouts } from "./projects";
import { serveRequests } from "./requests";

export function serve(whereabouts: Whereabouts, background: boolean): void {
  // Given bare streams, the library would exit at their end, with the index still open.
  const connection = createConnection(
    new StreamMessageReader(process.stdin),
    new StreamMessageWriter(process.stdout),
  );
  const documents = new Documents();
  const projects = new Projects(
    documents,
    new Messenger(new Notices(connection).emit),
    whereabouts,
    background,
  );

  connection.onInitialize(({ capabilities: client, workspaceFolders, rootUri }) => {
    projects.folder = fileOf(workspaceFolders?.[0]?.uri ?? rootUri ?? "") ?? projects.folder;
    const offered = client.general?.positionEncodings ?? [];
    documents.encoding = offered.find((each) => each === "utf-8" || each === "utf-16") ?? "utf-16";
    return {
      serverInfo: { name: "calltree", version: packageVersion() },
      capabilities: {
        positionEncoding: documents.encoding,
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        ...serveRequests(connection, projects, client),
      },
    };
  });
  followDocuments(connection, documents, projects);
  connection.onShutdown(() => projects.close());
  endWithEditor(projects);
  connection.listen();
}

function followDocuments(connection: Connection, documents: Documents, projects: Projects): void {
  const forFiles =
    <Params extends { textDocument: { uri: string } }>(
      handle: (file: string, params: Params) => void,
    ) =>
    (params: Params): void => {
      const file = fileOf(params.textDocument.uri);
      if (file !== undefined) handle(file, params);
    };
  connection.onDidOpenTextDocument(
    forFiles((file, { textDocument }) => {
      documents.open(file, textDocument.text);
      projects.onOpened(file);
    }),
  );
  connection.onDidChangeTextDocument(
    forFiles((file, params) => documents.change(file, params.contentChanges)),
  );
  connection.onDidSaveTextDocument(() => void projects.catchUp());
  connection.onDidCloseTextDocument(forFiles((file) => documents.close(file)));
}
