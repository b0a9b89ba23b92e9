import type { Affine } from "../../ir/model.js";
import { formatCount, formatNumber, widthOf } from "../text.js";

const PAGE_WIDTH = 96;
const MOST_TERMS = 6;

/** Four digits are enough to follow by hand, and keep a matrix narrow. */
export function numeral(value: number): string {
  return formatNumber(value, 4);
}

/** "a, b and c", or "a, b and 5 more" if there are more than `most`. */
export function listed(items: readonly string[], most: number = 6): string {
  const shown =
    items.length > most ? [...items.slice(0, most - 1), `${formatCount(items.length - most + 1)} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** A term of a sum, without its sign. */
export interface Summand {
  readonly isNegative: boolean;
  readonly text: string;
}

export function joinSummands(summands: readonly Summand[]): string {
  const signed = summands.map(({ isNegative, text }, k) =>
    k === 0 ? `${isNegative ? "-" : ""}${text}` : `${isNegative ? "-" : "+"} ${text}`,
  );
  return signed.join(" ") || "0";
}

/** All of a short list; of a long one, the first few and the last, with `gap` between them. */
export function shortened<Shown>(count: number, most: number, at: (place: number) => Shown, gap: Shown): Shown[] {
  const first = Array.from({ length: count > most ? most - 2 : count }, (_, place) => at(place));
  return count > most ? [...first, gap, at(count - 1)] : first;
}

/** Such as `22 - x[1] + 2 x[3]`. */
export function formula({ columns, weights, constant }: Affine, nameOf: (column: number) => string): string {
  const term = (k: number): Summand => {
    const size = numeral(Math.abs(weights[k]));
    return { isNegative: weights[k] < 0, text: size === "1" ? nameOf(columns[k]) : `${size} ${nameOf(columns[k])}` };
  };
  const lead = constant === 0 ? [] : [{ isNegative: constant < 0, text: numeral(Math.abs(constant)) }];
  return joinSummands([...lead, ...shortened(columns.length, MOST_TERMS, term, { isNegative: false, text: "…" })]);
}

/** A paragraph as lines. Spaces beside an operator or in a short bracket do not break, so that formulas stay whole. */
export function prose(text: string): string[] {
  const lines: string[] = [];
  for (const word of text.split(/(?<![=≤≥+−]|\([^()]{0,12}) (?![=≤≥+−])/)) {
    if (lines.length > 0 && widthOf(`${lines.at(-1)} ${word}`) <= PAGE_WIDTH - 4) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** Blocks of lines, with an empty line between each two. */
export function spaced(blocks: readonly (readonly string[])[]): string[] {
  return blocks.filter(({ length }) => length > 0).flatMap((block, k) => (k === 0 ? block : ["", ...block]));
}
