import { setTimeout as delay } from "node:timers/promises";
import * as Lsp from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import packageJson from "../../../package.json" with { type: "json" };
import type { Terminal } from "../terminal.js";
import { Analyst, type Subject } from "./analyst.js";
import { OpenModel } from "./open-model.js";
import type { Refusal } from "./rename.js";

const CAPABILITIES: Lsp.ServerCapabilities = {
  textDocumentSync: Lsp.TextDocumentSyncKind.Incremental,
  hoverProvider: true,
  completionProvider: { triggerCharacters: ['"', "/"] },
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  codeActionProvider: { codeActionKinds: [Lsp.CodeActionKind.QuickFix] },
};

/** How long a hover waits for the shape and the curvature, in milliseconds. */
const PATIENCE = 2000;

function granted<Value extends object>(answer: Value | Refusal): Value {
  if ("refusal" in answer) throw new Lsp.ResponseError(Lsp.LSPErrorCodes.RequestFailed, answer.refusal);
  return answer;
}

function overlap(one: Lsp.Range, other: Lsp.Range): boolean {
  const isBefore = (a: Lsp.Position, b: Lsp.Position): boolean => (a.line - b.line || a.character - b.character) < 0;
  return !isBefore(one.end, other.start) && !isBefore(other.end, one.start);
}

/**
 * Serves until the editor ends the process. This thread only passes messages. Questions about names go to one thread
 * and arithmetic to another, so that the first are answered while a large model is being checked.
 */
export function serve({ streams }: Terminal): void {
  const connection = Lsp.createConnection(streams.stdin, streams.stdout);
  const documents = new Lsp.TextDocuments(TextDocument);
  const [reader, checker] = [new Analyst(), new Analyst()];
  const models = new Map<string, OpenModel>();

  const atPlace =
    <Params extends Lsp.TextDocumentPositionParams, Result>(
      answer: (subject: Subject, offset: number, uri: string, params: Params) => Promise<Result | undefined>,
    ) =>
    async (params: Params): Promise<Result | null> => {
      const { uri } = params.textDocument;
      const model = models.get(uri);
      return (model && (await answer(model.subject, model.document.offsetAt(params.position), uri, params))) ?? null;
    };

  const close = (uri: string): void => {
    models.get(uri)?.close();
    models.delete(uri);
  };
  documents.onDidOpen(({ document }) => {
    close(document.uri);
    models.set(document.uri, new OpenModel(document, checker, (params) => void connection.sendDiagnostics(params)));
  });
  documents.onDidChangeContent(({ document }) => models.get(document.uri)?.refresh());
  documents.onDidClose(({ document }) => close(document.uri));

  connection.onInitialize(() => ({
    capabilities: CAPABILITIES,
    serverInfo: { name: "qcqp", version: packageJson.version },
  }));
  connection.onHover(
    atPlace(async (subject, offset): Promise<Lsp.Hover | undefined> => {
      const found = await reader.ask(subject, "hover", offset);
      if (!found) return undefined;
      const measured = await Promise.race([
        checker.ask(subject, "measure", offset).catch(() => undefined),
        delay(PATIENCE, "still being measured"),
      ]);
      const value = [measured ? `${found.heading}: ${measured}` : found.heading, ...found.notes].join("\n\n");
      return { range: found.range, contents: { kind: "markdown", value } };
    }),
  );
  connection.onCompletion(atPlace((subject, offset) => reader.ask(subject, "complete", offset)));
  connection.onDefinition(
    atPlace(async (subject, offset, uri) => {
      const place = await reader.ask(subject, "definition", offset);
      return place && { uri, ...place };
    }),
  );
  connection.onReferences(
    atPlace(async (subject, offset, uri, { context }: Lsp.ReferenceParams) => {
      const ranges = await reader.ask(subject, "references", offset, context.includeDeclaration);
      return ranges.map((range) => ({ uri, range }));
    }),
  );
  connection.onPrepareRename(
    atPlace(async (subject, offset) => granted<Lsp.Range>(await reader.ask(subject, "prepareRename", offset))),
  );
  connection.onRenameRequest(
    atPlace(async (subject, offset, uri, { newName }: Lsp.RenameParams) => ({
      changes: { [uri]: granted<Lsp.TextEdit[]>(await reader.ask(subject, "rename", offset, newName)) },
    })),
  );
  connection.onCodeAction(({ textDocument: { uri }, range }) =>
    (models.get(uri)?.findings ?? [])
      .filter(({ diagnostic }) => overlap(diagnostic.range, range))
      .flatMap(({ diagnostic, fixes }) =>
        fixes.map(({ title, edit }) => ({
          title,
          kind: Lsp.CodeActionKind.QuickFix,
          diagnostics: [diagnostic],
          edit: { changes: { [uri]: [edit] } },
        })),
      ),
  );

  documents.listen(connection);
  connection.listen();
}
