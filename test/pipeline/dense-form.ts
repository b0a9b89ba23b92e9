import { dot, generator } from "./known-optimum.js";

/** The note's form (2) with a dense Q, built around a point at which the quadratic and every other inequality are active. */
export function denseForm(n, equalities, inequalities, seed = 7) {
  const random = generator(seed);
  const rows = (count) => Array.from({ length: count }, () => random.vector(n));
  const [factor, A1, A2, [x, q]] = [rows(n), rows(equalities), rows(inequalities), rows(2)];
  const Q = factor.map((a, i) => factor.map((b, j) => dot(a, b) / n + (i === j ? 1 : 0)));
  const [onEqualities, onInequalities] = [random.vector(equalities), A2.map((_, i) => (i % 2 === 0 ? 1 : 0))];
  const c = Q.map(
    (row, j) =>
      2 * dot(row, x) +
      q[j] +
      dot(
        onEqualities,
        A1.map((a) => a[j]),
      ) +
      dot(
        onInequalities,
        A2.map((a) => a[j]),
      ),
  );
  const b3 =
    dot(
      x,
      Q.map((row) => dot(row, x)),
    ) + dot(q, x);
  return {
    source: "maximize c'x st same: A1x == b1, less: A2x <= b2, cap: x'Qx + q'x <= b3",
    data: { c, Q, q, b3, A1, b1: A1.map((row) => dot(row, x)), A2, b2: A2.map((row, i) => dot(row, x) + (i % 2)) },
    x,
    objective: dot(c, x),
    duals: { same: onEqualities, less: onInequalities, cap: 1 },
  };
}
