import { shortened } from "../explain/words.js";
import { textTex } from "./names.js";

/** The matrices of amsmath hold no more columns than this. */
const MOST_COLUMNS = 10;
const MOST_ORDER = 6;

/** One line of a program: what stands to its left, the mathematics, and the name of its constraint. */
export interface Line {
  readonly heading?: string;
  readonly tex: string;
  readonly name?: string;
}

/** Puts a heading beside the first of some lines. */
export function under(heading: string, lines: readonly Line[]): Line[] {
  return lines.map((line, k) => (k === 0 ? { ...line, heading } : line));
}

export function aligned(lines: readonly Line[]): string {
  // After the & of an alignment, a bare minus would be spaced as a subtraction.
  const rows = lines.map(({ heading, tex, name }) => {
    const [left, right] = [heading ? `${textTex(heading)} \\quad ` : "", name ? ` && ${textTex(`(${name})`)}` : ""];
    return `  ${left}& ${tex.replace(/^-/, "{-}")}${right}`;
  });
  return `\\begin{aligned}\n${rows.join(" \\\\\n")}\n\\end{aligned}`;
}

/** Brackets, which grow only round something tall. */
export function fenced(open: string, inner: string, close: string): string {
  return /\\(frac|sum|begin)/.test(inner)
    ? `\\left${open} ${inner} \\right${close}`
    : `${open}${/[a-z]$/.test(open) ? " " : ""}${inner}${close}`;
}

export function matrixTex<Entry>(
  rows: readonly (readonly Entry[])[],
  tex: (entry: Entry) => string,
  mostRows: number = 8,
): string {
  const rowTex = (i: number): string =>
    shortened(rows[i].length, MOST_COLUMNS, (j) => tex(rows[i][j]), "\\cdots").join(" & ");
  return `\\begin{bmatrix} ${shortened(rows.length, mostRows, rowTex, "\\vdots").join(" \\\\ ")} \\end{bmatrix}`;
}

/** A square matrix, of which only the entries that are shown are asked for. */
export function squareTex(order: number, entryAt: (i: number, j: number) => string): string {
  const shown = shortened(order, MOST_ORDER, (k) => k, -1);
  const cell = (i: number, j: number): string =>
    i < 0 ? (j < 0 ? "\\ddots" : "\\vdots") : j < 0 ? "\\cdots" : entryAt(i, j);
  return matrixTex(
    shown.map((i) => shown.map((j) => cell(i, j))),
    (tex) => tex,
  );
}

/** A number from its plain spelling, such as `2.5e-7`, `-inf` or `Infinity`. */
export function numberTex(numeral: string): string {
  const [mantissa, exponent] = numeral.replace(/inf(inity)?/i, "\\infty").split("e");
  if (exponent === undefined) return mantissa;
  return `${/^-?1$/.test(mantissa) ? mantissa.slice(0, -1) : `${mantissa} \\times `}10^{${Number(exponent)}}`;
}
