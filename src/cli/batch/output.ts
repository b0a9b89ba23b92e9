import * as fs from "node:fs";
import { gzipSync } from "node:zlib";
import { targetOf, writing } from "../files.js";
import { wholeLines } from "./lines.js";
import type { Row } from "./rows.js";
import { isJsonLines } from "./scenario-file.js";
import { RowTable } from "./table.js";

export function journalOf(out: string): string {
  return `${out}.resume`;
}

/**
 * Puts a new file in the place of `path` in one step, and leaves it open. If another run still writes to the old one,
 * its rows cannot mingle with ours.
 */
function replace(path: string, fill: (descriptor: number) => void): number {
  let descriptor = -1;
  writing(path, (existing) => {
    if (existing && !existing.isFile()) throw new Error("it is not a plain file");
    const target = targetOf(path);
    const temporary = `${target}.${process.pid}.tmp`;
    try {
      fill((descriptor = fs.openSync(temporary, "w+", existing?.mode)));
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  });
  return descriptor;
}

function entriesOf(rows: readonly Row[]): string {
  return rows.map((row) => `${JSON.stringify(row)}\n`).join("");
}

/** The rows of a journal up to the first that is damaged, as a crash of the machine may leave it. */
function* rowsIn(journal: number): Generator<Row[]> {
  let isFirst = true;
  for (const lines of wholeLines(journal)) {
    const rows: Row[] = [];
    try {
      for (const line of lines.slice(isFirst ? 1 : 0)) rows.push(JSON.parse(line));
    } catch {
      return yield rows;
    }
    isFirst &&= lines.length === 0;
    yield rows;
  }
}

/**
 * The output file of a batch, and the journal beside it: a fingerprint, then each finished row as a line of JSON. The
 * output is made anew from the journal when a run resumes, and when rows bring columns that its header lacks.
 */
export class Output {
  count: number = 0;
  /** Whether the journal of another batch was found, and dropped. */
  wasOutdated: boolean = false;
  private readonly table: RowTable;
  private readonly journal: number;
  private file?: number;
  private isStale: boolean = true;
  private countAtRewrite: number = 0;

  /** `onRow` sees every row, first those of an earlier run. */
  constructor(
    private readonly path: string,
    fingerprint: string,
    private readonly onRow: (row: Row) => void,
  ) {
    this.table = new RowTable(!isJsonLines(path));
    const heading = JSON.stringify({ batch: fingerprint });
    this.journal = replace(journalOf(path), (journal) => {
      fs.writeFileSync(journal, `${heading}\n`);
      if (!fs.existsSync(journalOf(path))) return;
      const earlier = fs.openSync(journalOf(path), "r");
      this.wasOutdated = wholeLines(earlier).next().value?.[0] !== heading;
      if (!this.wasOutdated) for (const rows of rowsIn(earlier)) this.record(rows, journal);
      fs.closeSync(earlier);
    });
  }

  add(rows: readonly Row[]): void {
    writing(journalOf(this.path), () => this.record(rows, this.journal));
    if (!this.isStale) writing(this.path, () => this.append(this.file!, this.table.text(rows)));
    // Waiting for the rows to double keeps the work linear, even if each row brings a column.
    else if (this.count >= 2 * this.countAtRewrite) this.rewrite();
  }

  /** The journal stays until the batch is whole. */
  close(isWhole: boolean): void {
    if (this.isStale) this.rewrite();
    if (this.file !== undefined) {
      if (isWhole) writing(this.path, () => fs.fsyncSync(this.file!));
      fs.closeSync(this.file);
    }
    fs.closeSync(this.journal);
    if (isWhole || this.count === 0) fs.rmSync(journalOf(this.path), { force: true });
  }

  private record(rows: readonly Row[], journal: number): void {
    fs.writeFileSync(journal, entriesOf(rows));
    for (const row of rows) {
      if (this.table.widen(row)) this.isStale = true;
      this.onRow(row);
    }
    this.count += rows.length;
  }

  private rewrite(): void {
    if (this.count === 0) return;
    if (this.file !== undefined) fs.closeSync(this.file);
    this.file = undefined;
    this.file = replace(this.path, (file) => {
      this.append(file, this.table.header());
      for (const rows of rowsIn(this.journal)) this.append(file, this.table.text(rows));
    });
    [this.isStale, this.countAtRewrite] = [false, this.count];
  }

  /** Pieces of gzip, one after another, are one gzip file. */
  private append(file: number, text: string): void {
    if (text !== "") fs.writeFileSync(file, /\.gz$/i.test(this.path) ? gzipSync(text) : text);
  }
}
