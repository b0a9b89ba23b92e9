import { isIncomplete, parse } from "../../parser/parse.js";
import { diagnosticsOf } from "../faults.js";
import { runCommand } from "./commands.js";
import type { Session } from "./session.js";

/** Whether a line starts a statement of its own, and so leaves the one above it unfinished for good. */
function abandons(above: string, line: string): boolean {
  const { statements } = parse({ text: `${above}\n${line}` }, { interactive: true }).program;
  const next = statements.findIndex(({ span }) => span.start > above.length);
  return next > 0 && statements[next - 1].kind === "broken";
}

/** Gathers lines into whole statements and commands, runs them, and reports their faults. */
export class LineReader {
  hasFailed: boolean = false;
  private pending?: string;

  /** At a keyboard, an empty line gives up on an unfinished statement. */
  constructor(
    private readonly session: Session,
    private readonly isKeyboard: boolean,
  ) {}

  get isContinuing(): boolean {
    return this.pending !== undefined;
  }

  /** Tells whether the session goes on. */
  async take(line: string): Promise<boolean> {
    const isCommand = /^\s*:(?![\s,\]])/.test(line);
    if (
      this.pending !== undefined &&
      (isCommand || (this.isKeyboard && line.trim() === "") || abandons(this.pending, line))
    )
      await this.flush();
    if (isCommand) return (await this.attempt(() => runCommand(this.session, line))) ?? true;
    this.pending = this.pending === undefined ? line : `${this.pending}\n${line}`;
    if (!isIncomplete(this.pending)) await this.flush();
    return true;
  }

  async flush(): Promise<void> {
    const text = this.pending;
    this.discard();
    if (text !== undefined) await this.attempt(() => this.session.enter(text));
  }

  discard(): void {
    this.pending = undefined;
  }

  private async attempt<Outcome>(work: () => Outcome | Promise<Outcome>): Promise<Outcome | undefined> {
    try {
      return await work();
    } catch (fault) {
      this.hasFailed = true;
      this.session.terminal.report(diagnosticsOf(fault));
      return undefined;
    }
  }
}
