import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll, beforeAll, vi } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";

const CLI = fileURLToPath(new URL("../../../dist/cli.js", import.meta.url));
export const PATIENTLY = { timeout: 100_000, interval: 20 };

/** The built command, and a client that talks to it as an editor does. */
export function startServer(cli = CLI) {
  const child = spawn(process.execPath, [cli, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const published = new Map();
  connection.onNotification("textDocument/publishDiagnostics", (params) => void published.set(params.uri, params));
  connection.listen();
  const ready = connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities: {} });
  return { child, connection, published, ready };
}

/** One server for the tests of a file. In a text, ‸ marks the cursor. */
export function useEditor() {
  const folder = mkdtempSync(join(tmpdir(), "qcqp lsp-"));
  let server: ReturnType<typeof startServer>;
  let count = 0;
  beforeAll(async () => void (await (server = startServer()).ready));
  afterAll(() => {
    server.connection.dispose();
    server.child.kill();
    rmSync(folder, { recursive: true });
  });

  function open(marked: string, uri = pathToFileURL(join(folder, `model${++count}.qcqp`)).href) {
    const { connection, published } = server;
    const document = TextDocument.create(uri, "qcqp", 1, marked.replace("‸", ""));
    const position = document.positionAt(Math.max(0, marked.indexOf("‸")));
    const textDocument = { uri, languageId: "qcqp", version: 1, text: document.getText() };
    void connection.sendNotification("textDocument/didOpen", { textDocument });
    const ask = (method: string, more = {}) =>
      connection.sendRequest(`textDocument/${method}`, { textDocument: { uri }, position, ...more });
    const diagnostics = async () =>
      (await vi.waitUntil(() => published.get(uri)?.version === document.version && published.get(uri), PATIENTLY))
        .diagnostics;
    return {
      uri,
      ask,
      diagnostics,
      latest: () => published.get(uri),
      textAt: (range) => document.getText(range),
      edited: ({ changes }) => TextDocument.applyEdits(document, changes[uri]),
      close: () => connection.sendNotification("textDocument/didClose", { textDocument: { uri } }),
      change(text: string, range?) {
        const contentChanges = [range ? { range, text } : { text }];
        TextDocument.update(document, contentChanges, document.version + 1);
        const changed = { uri, version: document.version };
        void connection.sendNotification("textDocument/didChange", { textDocument: changed, contentChanges });
      },
    };
  }
  return { folder, open };
}
