import { setMaxListeners } from "node:events";
import { unwatchFile, watchFile, type Stats } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { LSPErrorCodes, ResponseError, type PublishDiagnosticsParams } from "vscode-languageserver/node.js";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Analyst, Subject } from "./analyst.js";
import type { Finding } from "./check.js";

/** In milliseconds: the pause in typing after which a model is checked, and how often its data files are looked at. */
const PAUSE = 150;
const POLL = 500;

let revisions = 0;

/** A text that is not on this disk has no folder, and its paths start from the working one. */
function fileOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

/** A model in the editor, which is checked whenever its text or one of its data files changes. */
export class OpenModel {
  subject!: Subject;
  /** Those of the present text, or none while it is being checked. */
  findings: readonly Finding[] = [];
  private controller?: AbortController;
  private watched: readonly string[] = [];

  constructor(
    readonly document: TextDocument,
    private readonly checker: Analyst,
    private readonly publish: (params: PublishDiagnosticsParams) => void,
  ) {}

  refresh(): void {
    const { document } = this;
    this.outdate();
    const { signal } = (this.controller = new AbortController());
    setMaxListeners(0, signal);
    const snapshot = { text: document.getText(), file: fileOf(document.uri), revision: ++revisions };
    this.subject = { snapshot, signal };
    void this.check(this.subject);
  }

  close(): void {
    this.outdate();
    this.watch([]);
    this.publish({ uri: this.document.uri, diagnostics: [] });
  }

  private outdate(): void {
    this.controller?.abort(new ResponseError(LSPErrorCodes.ContentModified, "The model has changed."));
    this.findings = [];
  }

  private async check(subject: Subject): Promise<void> {
    const { uri, version } = this.document;
    try {
      await delay(PAUSE);
      const { findings, files } = await this.checker.ask(subject, "check");
      this.findings = findings;
      this.watch(files);
      this.publish({ uri, version, diagnostics: findings.map(({ diagnostic }) => diagnostic) });
    } catch (fault) {
      if (subject.signal.aborted) return;
      const start = { line: 0, character: 0 };
      const message = `the model could not be checked: ${(fault as Error).message}`;
      const diagnostic = {
        range: { start, end: start },
        severity: 1 as const,
        code: "internal",
        source: "qcqp",
        message,
      };
      this.publish({ uri, version, diagnostics: [diagnostic] });
    }
  }

  /** A watch on a missing file fires once at its start, with no change. */
  private readonly onFileChange = (now: Stats, before: Stats): void => {
    if (now.ctimeMs !== before.ctimeMs || now.ino !== before.ino || now.size !== before.size) this.refresh();
  };

  /** Polling sees a file that does not exist yet or is replaced, and needs nothing of the editor. */
  private watch(files: readonly string[]): void {
    const paths = files.filter((path) => !path.includes("\0"));
    for (const path of this.watched) if (!paths.includes(path)) unwatchFile(path, this.onFileChange);
    for (const path of paths)
      if (!this.watched.includes(path)) watchFile(path, { interval: POLL, persistent: false }, this.onFileChange);
    this.watched = paths;
  }
}
