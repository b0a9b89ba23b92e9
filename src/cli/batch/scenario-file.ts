import { createHash } from "node:crypto";
import { createReadStream, statSync } from "node:fs";
import { pipeline, type Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { NOWHERE } from "../../diagnostics/span.js";
import { wholeFile } from "../../formats/bytes.js";
import { SEPARATOR_LINE } from "../../formats/data/csv/read.js";
import { kindOf, readingsOf, type Mark } from "../../formats/data/grid/cell.js";
import { extensionOf } from "../../formats/data/path.js";
import { quote } from "../../ir/data/entries.js";
import { failUsage, reasonOf } from "../faults.js";
import { LineCutter } from "./lines.js";
import { cellsOf, membersOf, unlessFaulty, type Layout, type Line } from "./scenario.js";

const SEPARATORS = [",", ";", "\t", "|"];
const MOST_NAMES = 10_000;

/** What one pass over a file of scenarios shows. */
export interface Survey extends Omit<Layout, "labels"> {
  readonly count: number;
  /** The number of the line after which the scenarios start. */
  readonly headerLine: number;
  /** Every name that some scenario gives. */
  readonly names: readonly string[];
  readonly digest: string;
}

export function isJsonLines(file: string): boolean {
  return ["jsonl", "ndjson"].includes(extensionOf(file) ?? "");
}

function open(file: string): Readable {
  if (!statSync(file).isFile()) throw new Error("scenarios are read twice, so they must be in a plain file");
  const stream = createReadStream(file);
  // The reader of the last stream is given the fault of either.
  return /\.gz$/i.test(file) ? pipeline(stream, createGunzip(), () => undefined) : stream;
}

/** Without comments, and without lines that are empty, as a spreadsheet leaves them too. */
async function* linesOf(file: string): AsyncGenerator<Line> {
  const cutter = new LineCutter();
  let number = 0;
  const kept = (texts: string[]): Line[] =>
    texts
      .map((text) => ({ number: ++number, text: text.normalize("NFC") }))
      .filter(({ text }) => !/^[\s,;|]*$|^\s*(?:# |\/\/)/.test(text));
  try {
    for await (const block of open(file)) {
      if (block.includes("\0\0\0")) throw new Error("it is not text; save the scenarios as CSV or JSON Lines");
      yield* kept(cutter.cut(block));
      if (cutter.rest.length > LIMITS.fileBytes) throw new Error(`line ${number + 1} is too long`);
    }
  } catch (fault) {
    fail("unreadable-file", NOWHERE, `cannot read ${file}: ${reasonOf(fault)}`);
  }
  yield* kept([cutter.rest]);
}

function separatorOf(text: string): string {
  const unquoted = text.replace(/"[^"]*"/g, "");
  return SEPARATORS.find((mark) => unquoted.includes(mark)) ?? ",";
}

/** Several cells with no number among them, which make a lone cell above them a title. */
function holdsNames(text: string, separator: string, file: string): boolean {
  const cells = unlessFaulty(() => cellsOf(text, separator, file).filter(Boolean)) ?? [];
  return cells.length > 1 && cells.every((cell) => kindOf(cell) !== "number");
}

function readHeader(text: string, separator: string, file: string): { separator: string; headings: string[] } {
  const cells = cellsOf(text, separator, file);
  const headings = cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
  const numeric = headings.find((name) => kindOf(name) === "number");
  if (numeric !== undefined)
    fail("data-shape", wholeFile(file), `the first line must name parameters, but it holds ${quote(numeric)}`);
  if (new Set(headings).size < headings.length) {
    const repeated = headings.find((name, k) => headings.indexOf(name) < k)!;
    fail("data-shape", wholeFile(file), `two columns are named ${quote(repeated)}`);
  }
  return { separator, headings };
}

/** Whether a cell can be read with one decimal mark only. Between semicolons, `1,250` counts for the comma. */
function markShownBy(cell: string, separator: string): Mark | undefined {
  const readings = /[.,]/.test(cell) ? readingsOf(cell) : undefined;
  if (!readings) return undefined;
  if (Number.isNaN(readings.comma)) return "point";
  return Number.isNaN(readings.point) || (separator === ";" && cell.includes(",")) ? "comma" : undefined;
}

export async function surveyScenarios(file: string): Promise<Survey> {
  if (file === "-") failUsage("--scenarios takes a file, not standard input");
  const [hash, names, marks] = [createHash("sha256"), new Set<string>(), new Set<Mark | undefined>()];
  let header: ReturnType<typeof readHeader> | undefined;
  let declared: string | undefined;
  let [count, headerLine] = [0, 0];
  for await (const { number, text } of linesOf(file)) {
    hash.update(`${number} ${text}\n`);
    const followsTitle = (): boolean =>
      header?.headings.length === 1 && holdsNames(text, declared ?? separatorOf(text), file);
    const isHeader = count === 0 && (!header || followsTitle());
    if (isHeader && !isJsonLines(file)) {
      const named = SEPARATOR_LINE.exec(text)?.[1];
      declared ??= named;
      if (named) continue;
      if (/^\s*\[/.test(text))
        fail("data-shape", wholeFile(file), "scenarios are JSON objects, one on each line, with no list round them");
      header = /^\s*\{/.test(text) ? undefined : readHeader(text, declared ?? separatorOf(text), file);
      headerLine = header ? number : 0;
      if (header) continue;
    }
    count++;
    if (header) {
      const { separator } = header;
      for (const cell of unlessFaulty(() => cellsOf(text, separator, file)) ?? [])
        marks.add(markShownBy(cell, separator));
    } else for (const name of unlessFaulty(() => membersOf(text, file))?.keys() ?? []) names.add(name);
    if (names.size > MOST_NAMES) fail("too-large", wholeFile(file), `the scenarios give over ${MOST_NAMES} names`);
  }
  if (count === 0) fail("data-shape", wholeFile(file), "the file holds no scenarios");
  const mark: Mark = marks.has("comma") && !marks.has("point") ? "comma" : "point";
  return {
    file,
    count,
    headerLine,
    csv: header && { ...header, mark },
    names: header?.headings ?? [...names],
    digest: hash.digest("hex"),
  };
}

/** The scenarios after the first `done`. */
export async function* scenariosAfter({ file, headerLine }: Survey, done: number): AsyncGenerator<Line> {
  let skipped = 0;
  for await (const line of linesOf(file)) if (line.number > headerLine && skipped++ >= done) yield line;
}
