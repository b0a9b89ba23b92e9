export type Pair = readonly [re: number, im: number];

/** The angle carries rounding in step with its size, and a part below that is 0: exp(iπ) is −1. */
export function fromPolar(modulus: number, angle: number): Pair {
  const noise = Math.min(4 * Number.EPSILON * Math.abs(angle), 1e-9);
  const part = (share: number): number => (Math.abs(share) <= noise ? 0 : modulus * share);
  return [part(Math.cos(angle)), part(Math.sin(angle))];
}

/** In (−π, π]. Adding 0 turns −0 into 0, which would otherwise give −π. */
export function angleOf([re, im]: Pair): number {
  return Math.atan2(im + 0, re + 0);
}

export function multiplyNumbers([a, b]: Pair, [c, d]: Pair): Pair {
  return [a * c - b * d, a * d + b * c];
}

export function reciprocal([re, im]: Pair): Pair {
  const size = Math.max(Math.abs(re), Math.abs(im));
  const square = (re / size) * re + (im / size) * im;
  return [re / size / square, -im / size / square];
}

export function divideNumbers(a: Pair, b: Pair): Pair {
  return multiplyNumbers(a, reciprocal(b));
}

/** The principal value. A small whole power is a product, so that im^2 is exactly −1. */
export function powerOfNumber(base: Pair, [p, q]: Pair): Pair {
  if (q === 0 && Number.isInteger(p) && Math.abs(p) <= 8) {
    return new Array<Pair>(Math.abs(p)).fill(p < 0 ? reciprocal(base) : base).reduce(multiplyNumbers, [1, 0]);
  }
  const [modulus, angle] = [Math.hypot(...base), angleOf(base)];
  if (modulus === 0) return p > 0 ? [0, 0] : [NaN, NaN];
  return fromPolar(modulus ** p * Math.exp(-q * angle), p * angle + q * Math.log(modulus));
}
