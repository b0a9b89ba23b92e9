export const DISC = "maximize 3x + 4y st disc: x^2 + y^2 <= r^2";

/** Inverting its matrix takes minutes, during which nothing looks at a signal or a clock. */
export const DEAF = "param n = 3000\nminimize (x - sum(inv(eye(n) + ones(n, n))))^2";

/** A sparse quadratic program over a cube of `side`³ points, whose factorization is much denser than the model. */
export function cube(side: number) {
  return `param n = ${side ** 3}, s = ${side}
var 0 <= x[n] <= 1
minimize sum_squares(diff(x)) + sum_squares(x[1..n - s] - x[s + 1..n]) + sum_squares(x[1..n - s^2] - x[s^2 + 1..n]) + ||x[1..s] - 1||^2 + sum(x) / n`;
}
