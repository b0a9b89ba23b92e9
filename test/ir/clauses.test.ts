import { describe, expect, test } from "vitest";
import { expectRefusal, seeded, valueOf } from "../helpers.js";

const n = 60;
const random = seeded(5);
const A = Array.from({ length: n }, () => Array.from({ length: n }, () => Math.round(1.2 * (random() - 0.5))));
const tail = Array.from({ length: n }, () => 1 + Math.floor(n * random()));

function sparseOf(rows: number, entries: [number, number, number][]) {
  const [i, j, v] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
  return { rows, cols: rows, i, j, v };
}
const S = sparseOf(
  n,
  A.flatMap((row, i) => row.flatMap((value, j): [number, number, number][] => (value ? [[i, j, value]] : []))),
);

describe("a condition passes the same steps, in the same order, as a test of each", () => {
  test.each<[string, (i: number, j: number) => boolean]>([
    ["j == i + 1", (i, j) => j === i + 1],
    ["i == 2j - 3", (i, j) => i === 2 * j - 3],
    ["i + j == n", (i, j) => i + j === n],
    ["j > i and j <= i + 2", (i, j) => j > i && j <= i + 2],
    ["i - 3 < j < i", (i, j) => i - 3 < j && j < i],
    ["-j/3 >= -i", (i, j) => j <= 3 * i],
    ["0.1j == 0.3i", (i, j) => j === 3 * i],
    ["j - j + i < 5", (i) => i < 5],
    ["j <= inf and j > 57", (_, j) => j > 57],
    ["abs(i - j) <= 2", (i, j) => Math.abs(i - j) <= 2],
    ["abs(i - j) == 7", (i, j) => Math.abs(i - j) === 7],
    ["abs(i - j) > 50", (i, j) => Math.abs(i - j) > 50],
    ["j == i + 1 or j == i - 1 or i == 9", (i, j) => Math.abs(i - j) === 1 || i === 9],
    ["not j < i", (i, j) => j >= i],
    ["j j == i", (i, j) => j * j === i],
    ["i > 1 and j == tail[i - 1]", (i, j) => i > 1 && j === tail[i - 2]],
    ["tail[j] == i", (i, j) => tail[j - 1] === i],
    ["tail[j]/2 == i", (i, j) => tail[j - 1] === 2 * i],
    ["A[i, j] != 0", (i, j) => A[i - 1][j - 1] !== 0],
    ["S[i, j] > 0 and j > i", (i, j) => A[i - 1][j - 1] > 0 && j > i],
    ["0 > S[j, i]", (i, j) => A[j - 1][i - 1] < 0],
    ["S[i, j] >= 0", (i, j) => A[i - 1][j - 1] >= 0],
    ["abs(S[i, j]) == 1", (i, j) => A[i - 1][j - 1] !== 0],
  ])("%s", (condition, holds) => {
    const steps = Array.from({ length: n * n }, (_, k) => [Math.floor(k / n) + 1, (k % n) + 1]);
    const wanted = steps.filter(([i, j]) => holds(i, j)).map(([i, j]) => 100 * i + j);
    expect(valueOf(`[100i + j for i in 1..n, j in 1..n if ${condition}]`, { n, A, S, tail })).toEqual(wanted);
  });
});

describe("steps that cannot pass do not count against the limit", () => {
  const size = 20_000;
  const next = Array.from({ length: size }, (_, k) => ((k + 1) % size) + 1);
  const ring = sparseOf(
    size,
    next.map((j, i) => [i, j - 1, 1]),
  );
  test.each([
    ["sum(1 for i in 1..n, j in 1..n if j == i + 1)", size - 1],
    ["sum(1 for i in 1..n, j in 1..n if j > i and j <= i + 2)", 2 * size - 3],
    ["sum(1 for i in 1..n, j in 1..n if ring[i, j] != 0)", size],
    ["sum(sum(1 for e in 1..n if next[e] == v) for v in 1..n)", size],
    ["sum(sum(1 for k in 1..t) for t in 1..n)", (size * (size + 1)) / 2],
  ])("%s", (text, value) => expect(valueOf(text, { n: size, ring, next })).toBe(value));

  test("but those that pass do", () => {
    const clause = "for i in 1..1e5, j in 1..1e5 if i < j";
    expectRefusal(`var x\nminimize sum(x ${clause})`, "too-large", clause);
  });

  test("a fault in a running sum is reported as written", () => {
    expectRefusal("var x[900]\nsum(x[1..t + 1]) <= 1 for t in 1..900", "bad-index", "1..t + 1", ["901"]);
  });
});
