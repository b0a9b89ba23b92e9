import { dateKey } from "../../../ir/data/dates.js";
import { parseNumber } from "../../reading/number.js";

/** A cell's value if the decimal mark is a point, and if it is a comma. NaN where it cannot be read so. */
export interface Readings {
  readonly point: number;
  readonly comma: number;
}

export type Mark = keyof Readings;
export type Kind = "empty" | "missing" | "number" | "text";

const MISSING =
  /^(?:[-+]?nan|n\/?a|n\.a\.?|<na>|nat|null|none|nil|missing|[-–—−.?]{1,3}|n\.?d\.?|:|#n\/?[av]|#n\/a [\w /.]{1,40}|#[a-zä/0]+[!?]|\p{Sc} *-)$/iu;
const CURRENCY = String.raw`[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|zł|Kč|Fr\.`;
const DECORATED = new RegExp(
  String.raw`^([-+]?) ?(?:${CURRENCY})? ?([-+]?)([\d.,](?:[\d.,' ]*\d)?\.?)(?:[eEdD]([-+]?\d{1,4}))? ?(?:([%‰])|${CURRENCY})?(-?)$`,
  "u",
);
const BRACKETED = new RegExp(String.raw`^(?:${CURRENCY})? ?\(([^-+]*)\) ?(%?)$`, "u");
const WORDS = new Map([
  ["true", 1],
  ["false", 0],
  ["∞", Infinity],
  ["+∞", Infinity],
  ["-∞", -Infinity],
]);
const LONGEST_NUMBER = 400;

/** Thousands come in threes, or in India in twos and a last three. */
function mantissaPattern(decimal: string, group: string): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}([${group}' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3}`;
  return new RegExp(String.raw`^(\d*|${grouped})(?:[${decimal}](\d*))?$`);
}

const MANTISSAS = { point: mantissaPattern(".", ","), comma: mantissaPattern(",", ".") };

/** Full-width forms, typographic dashes, spaces and apostrophes, and what spreadsheets add to keep a cell as text. */
function plainForm(cell: string): string {
  return cell
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/\s+/g, " ")
    .replaceAll("’", "'")
    .replace(/^'|^="(.*)"$/, "$1");
}

function decoratedReadings(text: string): Readings | undefined {
  const bracketed = BRACKETED.exec(text);
  const parts = DECORATED.exec(bracketed ? `-${bracketed[1].trim()}${bracketed[2]}` : text);
  if (!parts) return undefined;
  const [, before, after, mantissa, exponent = "0", ratio, trailing] = parts;
  const sign = before + after + trailing;
  if (sign.length > 1 || !/\d/.test(mantissa)) return undefined;
  // Shifting the exponent makes 0.7% the same double as 0.007, which a division would not.
  const power = Number(exponent) - (ratio === "%" ? 2 : ratio === "‰" ? 3 : 0);
  const read = (pattern: RegExp): number => {
    const digits = pattern.exec(mantissa);
    return digits ? Number(`${sign}${digits[1].replace(/\D/g, "")}.${digits[3] ?? ""}e${power}`) : NaN;
  };
  const [point, comma] = [read(MANTISSAS.point), read(MANTISSAS.comma)];
  return Number.isNaN(point) && Number.isNaN(comma) ? undefined : { point, comma };
}

const MAY_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}\.\d{3}$/;

/** A number that a format holds as such, written so that no decimal comma nearby can change its reading. */
export function cellOfNumber(value: number): string {
  const cell = String(value);
  return MAY_BE_THOUSANDS.test(cell) ? `${cell}0` : cell;
}

export function readingsOf(cell: string): Readings | undefined {
  const plain = parseNumber(cell);
  if (!Number.isNaN(plain) && !MAY_BE_THOUSANDS.test(cell))
    return { point: plain, comma: cell.includes(".") ? NaN : plain };
  if (cell.length > LONGEST_NUMBER) return undefined;
  const text = plainForm(cell);
  const word = WORDS.get(text.toLowerCase());
  return word === undefined ? decoratedReadings(text) : { point: word, comma: word };
}

export function kindOf(cell: string): Kind {
  if (cell === "") return "empty";
  if (!Number.isNaN(parseNumber(cell)) || readingsOf(cell)) return "number";
  return MISSING.test(cell) ? "missing" : "text";
}

/** Such as 2024-01-31, 31.01.2024, 1/31/24, 31 Jan 2024, 2024Q1 or 12:30. */
export function isDate(cell: string): boolean {
  return (
    /^\d{1,4}(?:[-/.]\d{1,2}[-/.]\d|[-/:]\d|[- ]?Q\d|\.?[- ]\p{L}{3,}\.?[- ]\d)/u.test(cell) ||
    (/^\p{L}/u.test(cell) && dateKey(cell, false) !== undefined)
  );
}

export function isYear(cell: string): boolean {
  return /^(?:19|20)\d\d$/.test(cell);
}

/** Whether the cells count up from 0 or 1, as the rows and columns of an unnamed data frame do. */
export function isNumbering(cells: readonly string[]): boolean {
  return [0, 1].some((first) => cells.every((cell, k) => cell === String(first + k)));
}
