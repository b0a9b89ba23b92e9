import type { Cone, ConeFamily } from "./cone.js";

export const EXPONENTIAL: ConeFamily = {
  name: "exponential",
  hasOneSize: true,
  cbf: ["EXP", "EXP*"],
  mps: ["PEXP", "DEXP"],
  isReversedInFiles: true,
  sizeFault: (size) => (size === 3 ? undefined : `an exponential cone has 3 members, but this one has ${size}`),
  ofSize: () => EXPONENTIAL_CONE,
};

/** Of lowering x and raising z, the smaller relative move is taken. */
function moveInside(s: Float64Array, i: number): void {
  const [x, y, z] = [s[i], Math.max(0, s[i + 1]), Math.max(0, s[i + 2])];
  [s[i + 1], s[i + 2]] = [y, z];
  if (y === 0) s[i] = Math.min(x, 0);
  else if (x < 0 && z < y) s[i + 2] = Math.max(z, y * Math.exp(x / y));
  else if (z === 0) [s[i], s[i + 1]] = [0, 0];
  else s[i] = Math.min(x, y * Math.log(z / y));
}

function moveIntoDual(values: Float64Array, at: number): void {
  const image = Float64Array.of(values[at] - values[at + 1], -values[at], values[at + 2]);
  const [first, second] = image;
  moveInside(image, 0);
  if (image[0] !== first || image[1] !== second) values.set([-image[1], -image[1] - image[0]], at);
  values[at + 2] = image[2];
}

/**
 * The tangent z ≥ eʳ·(x + (1 − r)·y) holds for every r, and cuts off a point for each r from log(z/y) to x/y. The one
 * nearest 0 has the mildest coefficients.
 */
function cuts(v: ArrayLike<number>): Float64Array[] {
  const signs = [1, 2].filter((k) => v[k] < 0).map((k) => new Float64Array(3).fill(1, k, k + 1));
  const [x, y, z] = [v[0], Math.max(0, v[1]), Math.max(0, v[2])];
  const r = y > 0 ? Math.min(Math.max(0, Math.log(z / y)), x / y) : Math.max(0, Math.log((2 * z) / Math.abs(x)));
  const [slope, unit] = r > 0 ? [1, Math.exp(-r)] : [Math.exp(r), 1];
  const tangent = Float64Array.of(-slope, (r - 1) * slope, unit);
  const isOutside = y > 0 ? x > y * Math.log(z / y) : x > 0;
  return isOutside && tangent[0] * x + tangent[1] * v[1] + tangent[2] * v[2] < 0 ? [...signs, tangent] : signs;
}

/**
 * y·exp(x/y) ≤ z with y > 0, or its closure y = 0, x ≤ 0, z ≥ 0. (u, v, w) is in the dual cone when (u − v, −u, w) is
 * in the cone. The order of the members is that of SCS.
 */
export const EXPONENTIAL_CONE: Cone = {
  family: EXPONENTIAL,
  size: 3,
  legs: [1, 2],
  interior: [-1, 1, 1],

  slack: (v) => (v[1] > 0 ? v[2] - v[1] * Math.exp(v[0] / v[1]) : Math.min(v[2], v[1], -v[0])),
  moveInside,
  moveIntoDual,
  fromDual: ([u, v, w], combine) => [combine([u, v], [1, -1]), combine([u], [-1]), w],
  cuts,
  isEngaged: (y, at) => y[at] !== 0 && y[at + 2] !== 0,
  faceWithout: (isZero) => (isZero(1) || isZero(2) ? [-1, 0, 1] : undefined),
  boundary([x, y, z]) {
    const [root, logarithm] = [Math.sqrt(y), Math.log(z / y)];
    return { value: y * logarithm - x, gradient: [-1, logarithm - 1, y / z], q: [0, 1 / root, -root / z] };
  },

  // x and y share a factor. If z grows k times more than they do, then x must grow by y·log k.
  tieFactors: (at, tie) => tie(at + 1, at, at + 1, 1),
  shear: (factors, at) => Math.log(factors[at + 2] / factors[at + 1]),
  balance(factors, at, { s, y }, limit) {
    const primal = (s[at + 2] * factors[at + 2]) / (s[at + 1] * factors[at + 1]);
    const dual = -y[at] / factors[at + 1] / (y[at + 2] / factors[at + 2]);
    factors[at + 2] /= limit(Math.sqrt(primal * dual));
  },
  widen(sizes, at) {
    sizes[at] = sizes[at + 1] = Math.max(sizes[at], sizes[at + 1]);
  },

  countIn: (sizes) => void sizes.exponential++,
  symbol: "\\mathcal{K}_{\\exp}",
  typeset(tex) {
    const [x, y, z] = [0, 1, 2].map((k) => tex.member(k));
    const left = y === "1" ? `\\exp${tex.bracketed(x)}` : `${tex.factor(1)} \\exp\\left( \\frac{${x}}{${y}} \\right)`;
    return `${left} \\le ${z}`;
  },
};
