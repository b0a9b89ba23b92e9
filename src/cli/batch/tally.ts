import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { counted, formatCount } from "../../report/text.js";
import { EXIT } from "../faults.js";
import type { Row } from "./rows.js";

const MOST_DIAGNOSTICS = 10;

/** What there is to say about the rows of a batch, in a space that does not grow with them. */
export class Tally {
  private readonly statuses: Map<Row["status"], number> = new Map();
  private readonly found: Map<string, { readonly first: Diagnostic; readonly line: number; count: number }> = new Map();

  constructor(private readonly scenarioFile: string) {}

  add({ status, diagnostics, line }: Row): void {
    this.statuses.set(status, (this.statuses.get(status) ?? 0) + 1);
    for (const item of diagnostics) {
      const key = item.file === this.scenarioFile ? item.code : `${item.code} ${item.file} ${item.line} ${item.column}`;
      const known = this.found.get(key);
      if (known) known.count++;
      else if (this.found.size < MOST_DIAGNOSTICS) this.found.set(key, { first: item, line, count: 1 });
    }
  }

  /** Each kind at each place once, with the first scenario that has it. */
  diagnostics(): Diagnostic[] {
    return [...this.found.values()].map(({ first, line, count }) => {
      const more = count > 1 ? `, and ${formatCount(count - 1)} more like it` : "";
      return { ...first, message: `${first.message} (the scenario on line ${line}${more})` };
    });
  }

  summary(done: number, total: number): string {
    const counts = [...this.statuses].map(([status, count]) => `${formatCount(count)} ${status}`).join(", ");
    const all = `${counted(total, "scenario")}${counts && `: ${counts}`}`;
    return done < total ? `stopped after ${formatCount(done)} of ${all}; the same command goes on from there` : all;
  }

  exitCode(): number {
    if (this.statuses.has("error")) return EXIT.error;
    return this.statuses.has("stopped") || this.statuses.has("inaccurate") ? EXIT.stopped : 0;
  }
}
