import { generator } from "../linalg/support.js";

/** Splits items in two so that several totals are halved. Relaxations say almost nothing, so 5 totals of 45 items take hours. */
export function marketSplit(totals: number, items: number, isSquared = true) {
  const random = generator(1);
  const rows = Array.from({ length: totals }, () => Array.from({ length: items }, () => Math.floor(100 * random())));
  const miss = "A z - A ones(n)/2 - 0.25";
  return `param n = ${items}\nparam A = [${rows.map((row) => row.join(" ")).join("; ")}]\nvar z[n] binary\nminimize 1 + ${isSquared ? `||${miss}||^2` : `||${miss}||_1`}`;
}
