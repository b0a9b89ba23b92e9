/**
 * For signs s, every s with entries in [−1, 1] has a·sᵢsⱼ + b·sᵢsₖ + ab·sⱼsₖ ≥ −1, where a, b = ±1: the left side is
 * linear in each entry, and the inequality holds at the corners. With i = 0, where s₀ = 1, these are McCormick's.
 */
export interface Triangle {
  readonly i: number;
  readonly j: number;
  readonly k: number;
  readonly a: number;
  readonly b: number;
  multiplier: number;
}

const LEAST_VIOLATION = 1e-3;

export function keyOf({ i, j, k, a, b }: Triangle, order: number): number {
  return ((i * order + j) * order + k) * 4 + (a + 1) + (b + 1) / 2;
}

/** The same inequality after each sᵢ has been replaced by signs[i]·s[places[i]], unless two of its corners meet. */
export function moved(triangle: Triangle, places: Int32Array, signs: Int8Array): Triangle | undefined {
  const { i, j, k, a, b, multiplier } = triangle;
  const [p, q, r] = [
    { place: places[i], sign: signs[i] },
    { place: places[j], sign: a * signs[j] },
    { place: places[k], sign: b * signs[k] },
  ].sort((u, v) => u.place - v.place);
  if (p.place === q.place || q.place === r.place) return undefined;
  return { i: p.place, j: q.place, k: r.place, a: p.sign * q.sign, b: p.sign * r.sign, multiplier };
}

/** The `count` triangles that the upper triangle of X breaks most, among those that are not `known`. */
export function brokenTriangles(X: Float64Array, order: number, count: number, known: Set<number>): Triangle[] {
  let found: Triangle[] = [];
  let least = LEAST_VIOLATION;
  // Until they are chosen, `multiplier` holds the violation.
  const trim = (): void => {
    if (found.length <= count) return;
    found = found.sort((p, q) => q.multiplier - p.multiplier).slice(0, count);
    least = found[count - 1].multiplier;
  };
  for (let i = 0; i < order; i++) {
    for (let j = i + 1; j < order; j++) {
      const ij = X[i * order + j];
      for (let k = j + 1; k < order; k++) {
        const [ik, jk] = [X[i * order + k], X[j * order + k]];
        const alike = Math.abs(ik + jk) - ij - 1;
        const unlike = Math.abs(ik - jk) + ij - 1;
        if (alike <= least && unlike <= least) continue;
        const a = alike > unlike ? 1 : -1;
        const triangle = { i, j, k, a, b: ik + a * jk > 0 ? -1 : 1, multiplier: Math.max(alike, unlike) };
        if (!known.has(keyOf(triangle, order)) && found.push(triangle) > 3 * count) trim();
      }
    }
  }
  trim();
  for (const triangle of found) triangle.multiplier = 0;
  return found;
}
