import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { NOWHERE } from "../../diagnostics/span.js";

/** The lines of a file, held to the size that can be read back. */
export class Output {
  private readonly lines: string[] = [];
  private size: number = 0;

  line(text: string): void {
    this.size += text.length + 1;
    if (this.size > LIMITS.fileBytes)
      fail("too-large", NOWHERE, `the file would be larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MB`);
    this.lines.push(text);
  }

  /** A heading and its lines, or nothing if there are none. */
  section(heading: string, write: () => void): void {
    const before = this.lines.length;
    this.line(heading);
    write();
    if (this.lines.length === before + 1) this.lines.pop();
  }

  text(): string {
    return `${this.lines.join("\n")}\n`;
  }
}
