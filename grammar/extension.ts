import { join } from "node:path";
import { LanguageClient } from "vscode-languageclient/node.js";

let client: LanguageClient | undefined;

/** The server is packed with the extension, and runs on the editor's own Node.js. */
export async function activate({ extensionPath }: { readonly extensionPath: string }): Promise<void> {
  const server = {
    command: process.execPath,
    args: [join(extensionPath, "server", "cli.js"), "lsp", "--stdio"],
    options: { env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" } },
  };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "qcqp" }));
  client = new LanguageClient("qcqp", "qcqp", server, { documentSelector });
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
