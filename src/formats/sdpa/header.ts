import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { failAtEnd, type Lines } from "../reading/lines.js";
import { parseNumber } from "../reading/number.js";
import { checkLimit } from "../reading/triplets.js";

export interface Given {
  readonly value: number;
  readonly span: Span;
}

export interface Header {
  readonly variables: Given;
  /** Negative for a diagonal block. */
  readonly sizes: readonly Given[];
  readonly costs: readonly Given[];
}

/** A list starts on a new line and may run over several. Brackets and commas are blanks, and words may follow its end. */
function readList(lines: Lines, count: number, what: string): Given[] {
  const { source } = lines;
  const list: Given[] = [];
  while (list.length < count) {
    if (!lines.next()) failAtEnd(source, what);
    for (const { 0: word, index } of source.text.slice(lines.lineStart, lines.lineEnd).matchAll(/[^\s,(){}=]+/g)) {
      const span = { source, start: lines.lineStart + index, end: lines.lineStart + index + word.length };
      const value = parseNumber(word);
      if (list.length === count) {
        if (Number.isNaN(value)) break;
        fail("file-syntax", span, `this line goes on with a number after ${what}`, "check the counts above it");
      }
      if (!Number.isFinite(value)) fail("file-syntax", span, `expected ${what}, but found "${excerpt(span)}"`);
      list.push({ value, span });
    }
  }
  return list;
}

function checkWhole({ value, span }: Given, least: number, what: string): void {
  if (Number.isInteger(value) && value >= least && value !== 0) return;
  fail("file-syntax", span, `${what} cannot be ${excerpt(span)}`);
}

function readCount(lines: Lines, what: string): Given {
  const [count] = readList(lines, 1, `the number of ${what}`);
  checkWhole(count, 1, `the number of ${what}`);
  checkLimit(count.value, "dimension", what, count.span);
  return count;
}

export function readHeader(lines: Lines): Header {
  const variables = readCount(lines, "variables");
  const blocks = readCount(lines, "blocks").value;
  const sizes = readList(lines, blocks, `the sizes of the blocks (${blocks} in all)`);
  for (const size of sizes) checkWhole(size, -Infinity, "the size of a block");
  return { variables, sizes, costs: readList(lines, variables.value, `the costs (${variables.value} in all)`) };
}
