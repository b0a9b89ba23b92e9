import { expect } from "vitest";
import { evaluateExpression } from "../src/api/open.js";
import { check, solve, type Data, type SolveOptions, type SourceOptions } from "../src/index.js";

/** Solves a model that must come back optimal. */
export async function solved(source: string, data?: Data, options?: SolveOptions & SourceOptions) {
  const result = await solve(source, data, options);
  expect(result.status, source).toBe("optimal");
  return result;
}

/** Compares numbers, vectors or matrices, to a share of the largest expected entry, or absolutely if all are 0. */
export function expectClose(actual: unknown, expected: unknown, tolerance = 1e-6, message = "") {
  const [got, wanted] = [actual, expected].map((value) => [value].flat(2) as number[]);
  const allowed = tolerance * (Math.max(...wanted.map(Math.abs)) || 1);
  const isClose =
    got.length === wanted.length &&
    wanted.every((entry, k) => typeof got[k] === "number" && Math.abs(got[k] - entry) <= allowed);
  expect(isClose, `${message}\n${JSON.stringify(actual)} should be ${JSON.stringify(expected)}`).toBe(true);
}

/** The same plain data, with each number to six decimals. */
export function rounded(value: unknown): unknown {
  return JSON.parse(
    JSON.stringify(value, (_, entry) => (typeof entry === "number" ? Number(entry.toFixed(6)) : entry)),
  );
}

/** The value of an expression on data. */
export function valueOf(text: string, data?: Data) {
  return evaluateExpression({ text }, { data })?.value;
}

/** Each diagnostic as its code, the text that it points at, and its words. */
export function faultsOf(source: string, data?: Data, options?: Parameters<typeof check>[2]) {
  return check(source, data, options).map(({ code, severity, line, column, endLine, endColumn, message, hint }) => ({
    code,
    severity,
    line,
    at: source.split("\n")[line - 1]?.slice(column - 1, endLine === line ? endColumn - 1 : undefined),
    says: `${message} | ${hint ?? ""}`,
  }));
}

/** The model has exactly one error, with this code and place, whose message or hint has each of the words. */
export function expectRefusal(source: string, code: string, at: string, words: string[] = [], data?: Data) {
  const errors = faultsOf(source, data).filter(({ severity }) => severity === "error");
  expect(errors, source).toMatchObject([{ code, at }]);
  for (const word of words) expect(errors[0].says).toContain(word);
}

/** Seeded numbers in [0, 1). */
export function seeded(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export function randomMatrix(rows: number, cols: number, random: () => number) {
  return Array.from({ length: rows }, () => Array.from({ length: cols }, () => 2 * random() - 1));
}
