import { existsSync, readFileSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import type { Format } from "../src/index.js";

/** One model, solved once for each entry of `runs`. With several, it is compiled once and the time is for each solve. */
export interface Problem {
  readonly name: string;
  readonly source: string | Uint8Array;
  readonly format: Format;
  readonly runs: readonly Record<string, unknown>[];
  /** The optimum of each run and the allowed error, where they are known beforehand. */
  readonly optima?: readonly number[];
  readonly tolerance?: number;
  /** The tolerance that qcqp is asked for, if not its default. */
  readonly accuracy?: number;
  readonly isNonconvex?: boolean;
}

/** Seeded standard normal numbers. */
export function normals(seed: number): (count: number) => number[] {
  let state = seed;
  const uniform = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  return (count) =>
    Array.from({ length: count }, () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()));
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((total, entry, k) => total + entry * b[k], 0);

export function covariance(
  draw: (count: number) => number[],
  size: number,
  factors: number,
  own: number,
  unit: number,
): number[][] {
  const loadings = Array.from({ length: size }, () => draw(factors));
  return loadings.map((a, i) => loadings.map((b, j) => unit * (dot(a, b) / factors + (i === j ? own : 0))));
}

/** The note's form (2), built around a point at which the quadratic and a third of the inequalities are active. */
export function denseForm(n: number): Problem {
  const draw = normals(1);
  const [Q, q, x] = [covariance(draw, n, 200, 0.1, 1), draw(n), draw(n)];
  const [A1, A2] = [Math.ceil(n / 20), Math.ceil(n / 5)].map((count) => Array.from({ length: count }, () => draw(n)));
  const Qx = Q.map((row) => dot(row, x));
  const forces = [...draw(A1.length), ...draw(A2.length).map((value, i) => (i % 3 === 0 ? Math.abs(value) : 0))].map(
    (force) => force / 10,
  );
  const rows = [...A1, ...A2];
  const c = Qx.map((entry, j) => rows.reduce((total, row, i) => total + forces[i] * row[j], 2 * entry + q[j]));
  const b2 = A2.map((row, i) => dot(row, x) + (i % 3 === 0 ? 0 : 5));
  const data = { c, Q, q, b3: dot(Qx, x) + dot(q, x), A1, b1: A1.map((row) => dot(row, x)), A2, b2 };
  return {
    name: "dense",
    source: "maximize c'x st A1x == b1, A2x <= b2, x'Qx + q'x <= b3",
    format: "qcqp",
    runs: [data],
    optima: [dot(c, x)],
  };
}

function discs(n: number): Problem {
  const source = "var x[n], y[n]\nmaximize sum(3x[i] + 4y[i] for i in 1..n)\nst x[i]^2 + y[i]^2 <= 1 for i in 1..n";
  return { name: "discs", source, format: "qcqp", runs: [{ n }], optima: [5 * n] };
}

/** 100 levels of risk, from that of equal weights up to that of the best asset. */
function frontier(file?: string): Problem {
  const draw = normals(2);
  const made = { mu: draw(85).map((value) => 0.002 + 0.002 * value), Sigma: covariance(draw, 85, 5, 1, 5e-4) };
  const { mu, Sigma } = file ? (JSON.parse(readFileSync(file, "utf8")) as typeof made) : made;
  const best = mu.indexOf(Math.max(...mu));
  const [low, high] = [Sigma.flat().reduce((a, b) => a + b) / mu.length ** 2, 0.95 * Sigma[best][best]];
  const runs = Array.from({ length: 100 }, (_, k) => ({ mu, Sigma, risk: low + ((high - low) * k) / 99 }));
  return { name: "frontier", source: "maximize mu'w st sum(w) == 1, w >= 0, w'Sigma w <= risk", format: "qcqp", runs };
}

function control(T: number): Problem {
  const draw = normals(3);
  const A = Array.from({ length: 8 }, (_, i) => draw(8).map((value, j) => (i === j ? 0.9 : 0.03 * value)));
  const source = `var z[8, T + 1]
    var -1 <= u[3, T] <= 1
    minimize sum_squares(z) + 0.1 sum_squares(u)
    st z[:, 1] == 0, z[:, t + 1] == A z[:, t] + B u[:, t] + w[:, t] for t in 1..T`;
  const data = { T, A, B: Array.from({ length: 8 }, () => draw(3)), w: Array.from({ length: 8 }, () => draw(T)) };
  return { name: `control, ${T} steps`, source, format: "qcqp", runs: [data] };
}

function factorModel(n: number): Problem {
  const draw = normals(4);
  const data = {
    mu: draw(n),
    F: Array.from({ length: n }, () => draw(10)),
    d: draw(n).map((value) => 0.5 + value * value),
    risk: 10 / n,
  };
  return {
    name: `factor model, ${n} assets`,
    source: "maximize mu'x st sum(x) == 1, x >= 0, x'F F'x + x'diag(d)x <= risk",
    format: "qcqp",
    runs: [data],
  };
}

/** A store that holds 4 and moves 1 in a step, with prices that turn every 6 steps. */
function storage(T: number): Problem {
  const p = Array.from({ length: T }, (_, t) => (t % 12 < 6 ? 1 : 3));
  const source = "var -1 <= u[T] <= 1\nminimize p'u st 0 <= cumsum(u) <= 4";
  return { name: `storage, ${T} steps`, source, format: "qcqp", runs: [{ T, p }] };
}

function centred(n: number): Problem {
  const source = "var x[n] >= 0\nminimize sum_squares(x - mean(x)) - a'x st x <= 2 sum(x)/n, sum(x) <= n";
  return { name: `centred, ${n} entries`, source, format: "qcqp", runs: [{ n, a: normals(6)(n) }] };
}

function wideCovariance(n: number): Problem {
  const draw = normals(7);
  const R = Array.from({ length: 30 }, () => draw(n));
  const source = "var w[n] >= 0\nminimize w'cov(R)w + w'w st sum(w) == 1";
  return { name: `covariance, ${n} assets`, source, format: "qcqp", runs: [{ n, R }] };
}

function neighbours(n: number): Problem {
  const source =
    "var x[n]\nminimize sum_squares(x - a) + sum((x[i] - x[j])^2 for i in 1..n, j in 1..n if i < j <= i + 2)";
  return { name: `neighbours, ${n} entries`, source, format: "qcqp", runs: [{ n, a: normals(8)(n) }] };
}

/** The bound on the heaviest cut of a random graph, with a matrix variable or as an inequality in n variables. */
function maxCut(n: number, isVariable: boolean): Problem {
  const draw = normals(5);
  const halves = Array.from({ length: n }, () => draw(n).map((value) => Number(value > 2)));
  const W = halves.map((row, i) => row.map((entry, j) => (i === j ? 0 : entry + halves[j][i])));
  const L = W.map((row, i) => row.map((entry, j) => (i === j ? row.reduce((a, b) => a + b) : -entry) / 4));
  const source = isVariable
    ? "var X[n, n] psd\nmaximize trace(L X) st diag(X) == 1"
    : "var u[n]\nminimize sum(u) st diag(u) >> L";
  return { name: `max-cut, ${n} nodes`, source, format: "qcqp", runs: [{ n, L }] };
}

const MODEL_FILE = /\.(qcqp|mps|qps|lp|cbf|dat-s)(\.gz)?$/;

/** A model file, and perhaps the flags `--data FILE.json`, `--set NAME=NUMBER`, `--tolerance T` and `--nonconvex`. */
function problemOfCall(folder: string, call: string): Problem {
  const [file] = call.split(" ");
  const extension = MODEL_FILE.exec(file)?.[1] ?? "";
  const valuesOf = (flag: string): string[] =>
    [...call.matchAll(new RegExp(`${flag} (\\S+)`, "g"))].map(([, value]) => value);
  const settings = valuesOf("--set");
  const data = [
    ...valuesOf("--data").flatMap((name) =>
      Object.entries(JSON.parse(readFileSync(join(folder, name), "utf8")) as object),
    ),
    ...settings.map((setting) => setting.split("=")).map(([name, value]) => [name, Number(value)]),
  ];
  return {
    name: [file, ...valuesOf("--data"), ...settings].join(" "),
    source: readFileSync(join(folder, file)),
    format: ({ qps: "mps", "dat-s": "sdpa" }[extension] ?? extension) as Format,
    runs: [Object.fromEntries(data)],
    accuracy: Number(valuesOf("--tolerance")[0]) || undefined,
    isNonconvex: call.includes("--nonconvex"),
  };
}

/** The model files of a folder. A `references.tsv` beside it gives optima, in the columns set, call, status, optimum and tolerance. */
function corpus(folder: string): Problem[] {
  const table = join(folder, "..", "references.tsv");
  const lines = existsSync(table) ? readFileSync(table, "utf8").split("\n") : [];
  const references = lines.map((line) => line.split("\t")).filter(([set]) => set === basename(folder));
  return readdirSync(folder)
    .filter((file) => MODEL_FILE.test(file))
    .flatMap((file) => {
      const own = references.filter(([, call]) => call.split(" ")[0] === file);
      return own.length > 0 ? own : [["", file, "optimal"]];
    })
    .filter(([, , status]) => status === "optimal")
    .map(([, call, , optimum, tolerance]) => ({
      ...problemOfCall(folder, call),
      ...(optimum && { optima: [Number(optimum)], tolerance: Number(tolerance) }),
    }));
}

/** A suite is a kind of problem and its argument, such as `discs=1000` or `corpus=FOLDER`. */
export function problemsOf(suite: string): Problem[] {
  const [, kind, argument] = suite.match(/^([a-z]+)=?(.*)$/) ?? [];
  if (kind === "corpus") return corpus(argument);
  if (kind === "frontier") return [frontier(argument || undefined)];
  const make = new Map([
    ["dense", denseForm],
    ["discs", discs],
    ["control", control],
    ["factor", factorModel],
    ["storage", storage],
    ["centred", centred],
    ["covariance", wideCovariance],
    ["neighbours", neighbours],
    ["cut", (n: number) => maxCut(n, true)],
    ["dualcut", (n: number) => maxCut(n, false)],
  ]).get(kind);
  if (!make) throw new Error(`there is no suite ${suite}`);
  return [make(Number(argument))];
}
