/** Σ squares[k]·z[k]² + slopes[k]·z[k], plus a constant. */
export interface DiagonalQuadratic {
  readonly squares: Float64Array;
  readonly slopes: Float64Array;
  readonly constant: number;
}

export interface DiagonalSolution {
  readonly z: Float64Array;
  readonly multiplier: number;
  /** The dual function at the multiplier. */
  readonly bound: number;
}

const MOST_DOUBLINGS = 200;
const BISECTIONS = 200;

function valueOf({ squares, slopes, constant }: DiagonalQuadratic, z: Float64Array): number {
  return z.reduce((total, entry, k) => total + entry * (squares[k] * entry + slopes[k]), constant);
}

/**
 * Minimizes f with lower ≤ g ≤ upper. For each μ with f + μg strictly convex, its minimizer z(μ) gives a bound, and
 * g(z(μ)) falls as μ rises, so bisection finds the μ at which the row binds. In the hard case there is none: μ ends at
 * the edge of that range, where f + μg is flat along one axis, and the point moves along it until the row binds.
 * Undefined if the row cannot be met, or no μ makes the sum convex.
 */
export function solveDiagonal(
  f: DiagonalQuadratic,
  g: DiagonalQuadratic,
  lower: number,
  upper: number,
): DiagonalSolution | undefined {
  const curvature = (k: number, mu: number): number => f.squares[k] + mu * g.squares[k];
  const isConvex = (mu: number): boolean => f.squares.every((_, k) => curvature(k, mu) > 0);
  const pointAt = (mu: number): Float64Array =>
    f.slopes.map((slope, k) => -(slope + mu * g.slopes[k]) / (2 * curvature(k, mu)));
  const levelAt = (mu: number): number => (mu > 0 ? upper : lower);
  const isTooSmall = (mu: number): boolean => valueOf(g, pointAt(mu)) > levelAt(mu);
  if (isConvex(0)) {
    const z = pointAt(0);
    if (lower <= valueOf(g, z) && valueOf(g, z) <= upper) return { z, multiplier: 0, bound: valueOf(f, z) };
  }

  let [low, high] = [lower === -Infinity ? 0 : -Infinity, upper === Infinity ? 0 : Infinity];
  g.squares.forEach((square, k) => {
    if (square > 0) low = Math.max(low, -f.squares[k] / square);
    if (square < 0) high = Math.min(high, -f.squares[k] / square);
  });
  if (!(low < high)) return undefined;
  let mu = NaN;
  for (let k = 0, reach = 2 ** -40; high - low === Infinity; k++, reach *= 2) {
    if (k === MOST_DOUBLINGS) return undefined;
    const next = low > -Infinity ? low + reach + Math.abs(low) : high < Infinity ? high - reach - Math.abs(high) : 0;
    if (isTooSmall((mu = next))) low = mu;
    else high = mu;
  }
  for (let k = 0; k < BISECTIONS; k++) {
    const middle = (low + high) / 2;
    if (!isConvex(middle)) break;
    if (isTooSmall((mu = middle))) low = mu;
    else high = mu;
  }
  if (!isConvex(mu)) return undefined;

  const z = pointAt(mu);
  const miss = valueOf(g, z) - levelAt(mu);
  const bound = valueOf(f, z) + mu * miss;
  // A move t along axis k costs curvature·t², and staying, where that is feasible, costs −μ·miss.
  const isFeasible = lower <= valueOf(g, z) && valueOf(g, z) <= upper;
  let best = { k: 0, move: 0, cost: isFeasible ? -mu * miss : Infinity };
  z.forEach((entry, k) => {
    const slope = 2 * g.squares[k] * entry + g.slopes[k];
    const move = (-2 * miss) / (slope + (slope < 0 ? -1 : 1) * Math.sqrt(slope * slope - 4 * g.squares[k] * miss));
    if (curvature(k, mu) * move * move < best.cost) best = { k, move, cost: curvature(k, mu) * move * move };
  });
  z[best.k] += best.move;
  return Number.isFinite(bound) ? { z, multiplier: mu, bound } : undefined;
}
