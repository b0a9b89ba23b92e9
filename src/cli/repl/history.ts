import { appendFileSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { printable } from "../../report/text.js";
import { writeWhole } from "../files.js";

export const HISTORY_LENGTH = 1000;

/** The lines of earlier sessions. They are a convenience, so a file that cannot be read or written is no fault. */
export class History {
  private readonly file: string;

  constructor(file: string | undefined) {
    this.file = file ?? join(homedir(), ".qcqp_history");
  }

  /** The newest first. */
  read(): string[] {
    try {
      const all = readFileSync(this.file, "utf8")
        .split("\n")
        .filter((line) => line !== "")
        .map(printable);
      const kept = all.slice(-HISTORY_LENGTH);
      if (all.length > 2 * HISTORY_LENGTH) writeWhole(this.file, `${kept.join("\n")}\n`);
      return kept.filter((line, k) => line !== kept[k - 1]).reverse();
    } catch {
      return [];
    }
  }

  /** Appending lets several sessions share the file. */
  add(line: string): void {
    try {
      if (line.trim() !== "") appendFileSync(this.file, `${line}\n`, { mode: 0o600 });
    } catch {
      return;
    }
  }
}
