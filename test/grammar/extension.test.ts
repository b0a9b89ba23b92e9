import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { activate, deactivate } from "../../grammar/extension.js";
import { packExtension } from "../../scripts/build/extension.js";
import { PATIENTLY, startServer } from "../cli/lsp/client.js";

/** The real client loads only inside VS Code. This one keeps what it was asked to start. */
const running = vi.hoisted(() => new Set<{ server: { command: string; args: string[] } }>());
vi.mock("vscode-languageclient/node.js", () => ({
  LanguageClient: class {
    server;
    constructor(_id, _name, server) {
      this.server = server;
    }
    start = () => running.add(this);
    stop = () => running.delete(this);
  },
}));

const files = unzipSync(await packExtension());
const folder = mkdtempSync(join(tmpdir(), "qcqp-vsix-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("the pack holds every file that its manifest names, and the client's licence", () => {
  const { main, contributes } = JSON.parse(strFromU8(files["extension/package.json"]));
  const named = [main, contributes.grammars[0].path, contributes.languages[0].configuration];
  const needed = [
    "extension.vsixmanifest",
    "[Content_Types].xml",
    ...named.map((path) => posix.join("extension", path)),
  ];
  expect(Object.keys(files)).toEqual(expect.arrayContaining(needed));
  expect(strFromU8(files["extension/THIRD-PARTY-NOTICES.txt"])).toContain("vscode-languageclient");
});

test("the server that the extension starts runs from the pack alone", async () => {
  for (const [path, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  await activate({ extensionPath: join(folder, "extension") });
  const [{ server }] = running;
  const [cli, ...args] = server.args;
  expect([server.command, args]).toEqual([process.execPath, ["lsp", "--stdio"]]);

  const { child, connection, published, ready } = startServer(cli);
  onTestFinished(() => void child.kill());
  await ready;
  const textDocument = { uri: "untitled:1", languageId: "qcqp", version: 1, text: "var x; minimize x + y" };
  await connection.sendNotification("textDocument/didOpen", { textDocument });
  const { diagnostics } = await vi.waitUntil(() => published.get(textDocument.uri), PATIENTLY);
  expect(diagnostics).toMatchObject([{ code: "unknown-name" }]);
  await deactivate();
  expect(running.size).toBe(0);
});
