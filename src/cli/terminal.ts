import type { Readable, Writable } from "node:stream";
import pc from "picocolors";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { renderDiagnostic } from "../report/diagnostic.js";
import { printable, type Style } from "../report/text.js";

type Output = Writable & { readonly isTTY?: boolean; readonly columns?: number };

/** The part of `process` that commands talk through. */
export interface Streams {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
}

/** Results go to standard output, and everything about the run to standard error. */
export class Terminal {
  readonly style: Style;
  private readonly errorStyle: Style;

  constructor(readonly streams: Streams) {
    this.style = this.styleOf(streams.stdout);
    this.errorStyle = this.styleOf(streams.stderr);
  }

  /** Whether a stream goes to a screen that can redraw a line. */
  isScreen(stream: Output): boolean {
    return stream.isTTY === true && this.streams.env.TERM !== "dumb";
  }

  print(text: string): void {
    this.streams.stdout.write(text);
  }

  note(line: string): void {
    this.streams.stderr.write(`${this.errorStyle.dim(printable(line))}\n`);
  }

  report(diagnostics: readonly Diagnostic[]): void {
    this.streams.stderr.write(
      diagnostics.map((diagnostic) => `${renderDiagnostic(diagnostic, this.errorStyle)}\n`).join(""),
    );
  }

  private styleOf(stream: Output): Style {
    const { NO_COLOR, FORCE_COLOR } = this.streams.env;
    return pc.createColors(!NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== "0" : this.isScreen(stream)));
  }
}
