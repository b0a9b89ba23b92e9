import Papa from "papaparse";
import { fail } from "../../../diagnostics/diagnostic.js";
import { lineSpan, type Source, type Span } from "../../../diagnostics/span.js";
import { sheetRow, type SheetRow } from "../grid/rows.js";

/** A space stands for any run of blanks, and this for a file of one column. */
export const NO_SEPARATOR = "\x1f";

/** A cell, if its text can be found on the row's first line; else that line. */
export function spanOfCell(source: Source, row: SheetRow, column?: number): Span {
  const line = lineSpan(source, row.line);
  if (column === undefined || !row.cells[column]) return line;
  const text = source.text.slice(line.start, line.end);
  let end = 0;
  for (const cell of row.cells.slice(0, column + 1)) {
    const found = text.indexOf(cell, end);
    if (found < 0) return line;
    end = found + cell.length;
  }
  return { ...line, start: line.start + end - row.cells[column].length, end: line.start + end };
}

/** The parser sees a quote only at the very start of a cell, and takes one character as the separator. */
function withoutPadding(text: string, separator: string): string {
  if (separator === " ") {
    return text.replace(/"[^"\n]*"|[ \t]+/g, (found, at: number) => {
      const isMargin = at === 0 || text[at - 1] === "\n" || (text[at + found.length] ?? "\n") === "\n";
      return found[0] === '"' ? found : isMargin ? "" : " ";
    });
  }
  if (!text.includes(' "')) return text;
  return text.replace(/"[^"]*"| +/g, (found, at: number) => {
    const opensCell = at === 0 || text[at - 1] === separator || text[at - 1] === "\n";
    return found[0] === " " && opensCell && text[at + found.length] === '"' ? "" : found;
  });
}

/** A line such as `---+---` or `|:--|--:|`, drawn under a header. */
function isRule(cells: readonly string[]): boolean {
  return cells.every((cell) => /^[-=+:| ]*$/.test(cell)) && cells.some((cell) => /---|===|:-|-:/.test(cell));
}

/** Cuts text with `\n` line ends into rows. Broken quotes are an error only if a source is given to blame. */
export function splitRows(text: string, separator: string, source?: Source): SheetRow[] {
  const rows: SheetRow[] = [];
  let line = 1;
  let followsGap = false;
  Papa.parse<string[]>(withoutPadding(text, separator), {
    delimiter: separator,
    newline: "\n",
    step: ({ data, errors }) => {
      if (source && errors.length > 0) {
        fail(
          "data-syntax",
          lineSpan(source, line),
          "a quote on this line is not closed at the end of its cell",
          'inside quotes, write " as ""',
        );
      }
      const cells = data.map((cell) => cell.trim());
      const isEmpty = cells.every((cell) => cell === "");
      if (!isEmpty && !isRule(cells)) rows.push(sheetRow(line, cells, followsGap));
      followsGap = isEmpty;
      line += 1;
      for (const cell of data) if (cell.includes("\n")) line += cell.split("\n").length - 1;
    },
  });
  return rows;
}
