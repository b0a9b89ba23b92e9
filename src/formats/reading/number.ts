const POWERS_OF_TEN = Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][+-]?\d+)?$/;
const INFINITY = /^[+-]?inf(?:inity)?$/i;

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function parseInFull(word: string): number {
  if (DECIMAL.test(word)) {
    const value = Number(word);
    return Number.isNaN(value) ? Number(word.replace(/d/i, "e")) : value;
  }
  if (INFINITY.test(word)) return word[0] === "-" ? -Infinity : Infinity;
  return NaN;
}

/**
 * The number in text[start, end), or NaN. It may have a Fortran exponent (`1D+3`) or be `inf`.
 * Up to 15 digits and their power of ten are both exact doubles, so one division rounds correctly.
 */
export function parseNumber(text: string, start: number = 0, end: number = text.length): number {
  const first = text.charCodeAt(start);
  let digits = 0;
  let whole = 0;
  let point = -1;
  for (let p = first === 45 || first === 43 ? start + 1 : start; p < end; p++) {
    const code = text.charCodeAt(p);
    if (isDigit(code)) {
      whole = whole * 10 + (code - 48);
      digits += 1;
    } else if (code === 46 && point < 0) point = p;
    else return parseInFull(text.slice(start, end));
  }
  if (digits === 0) return NaN;
  if (digits > 15) return Number(text.slice(start, end));
  const size = point < 0 ? whole : whole / POWERS_OF_TEN[end - point - 1];
  return first === 45 ? -size : size;
}

/** In MPS and LP files, a bound of this size or more is infinite. */
export const INFINITE_BOUND = 1e20;

export function asBound(value: number): number {
  return Math.abs(value) >= INFINITE_BOUND ? value * Infinity : value;
}
