import type { Box } from "../box.js";
import { powerOfTwo } from "../lp/scaling.js";
import { linearBody, type Quadratic, type QuadraticProgram } from "./program.js";

const SWEEPS = 16;
/** A bound that is this much further out than the rows suggest is taken to be a mere "large number". */
const LOOSE = 2 ** 10;

/** A long quadratic is judged by about this many of its products. */
const SAMPLE = 10_000;

function sampled(body: Quadratic): Quadratic {
  const stride = 2 * Math.floor(body.weights.length / SAMPLE / 2) + 1;
  if (stride === 1) return body;
  const places = new Int32Array(Math.floor(body.weights.length / stride)).map((_, k) => k * stride);
  const [first, second] = [body.first, body.second].map((columns) => places.map((k) => columns[k]));
  return { ...body, first, second, weights: Float64Array.from(places, (k) => body.weights[k]) };
}

/**
 * A typical size for each variable, as a power of two: how far its box reaches, or where that says little, the size at
 * which the products, the linear terms and the bound of each row balance, by least squares on their logarithms.
 */
export function unitsOf({ objective, rows, cones, isInteger }: QuadraticProgram, { lower, upper }: Box): Float64Array {
  const logOf = (value: number): number => Math.log2(Math.abs(value));
  const lines = [
    { body: objective, levels: [] },
    ...rows.map(({ body, lower: low, upper: high }) => ({ body, levels: [low, high] })),
    ...cones.flatMap(({ members }) =>
      members.map((member) => ({ body: linearBody(member), levels: [member.constant] })),
    ),
  ]
    .map(({ body, levels }) => ({ body: sampled(body), levels }))
    .map(({ body, levels }) => ({
      body,
      products: body.weights.map(logOf),
      singles: body.linear.weights.map(logOf),
      level: levels.map(logOf).find(Number.isFinite),
    }));
  const reach = lower.map((low, j) => Math.max(-low, upper[j]));
  const logs = reach.map((each) => (Number.isFinite(logOf(each)) ? logOf(each) : 0));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const [misses, counts] = [new Float64Array(logs.length), new Float64Array(logs.length)];
    const note = (j: number, miss: number): void => void ((misses[j] += miss), (counts[j] += 1));
    logs.forEach(
      (log, j) => Number.isFinite(logOf(reach[j])) && note(j, Math.max(-3, Math.min(3, logOf(reach[j]) - log))),
    );
    for (const { body, products, singles, level } of lines) {
      const { first, second, linear } = body;
      const sizes = [
        products.map((log, k) => log + logs[first[k]] + logs[second[k]]),
        singles.map((log, k) => log + logs[linear.columns[k]]),
      ];
      const means = sizes
        .filter(({ length }) => length > 0)
        .map((group) => [...group].reduce((a, b) => a + b) / group.length);
      const target = level ?? means.reduce((a, b) => a + b, 0) / means.length;
      if (level === undefined && products.length + singles.length < 2) continue;
      sizes[0].forEach((size, k) => (note(first[k], (target - size) / 2), note(second[k], (target - size) / 2)));
      sizes[1].forEach((size, k) => note(linear.columns[k], target - size));
    }
    for (let j = 0; j < logs.length; j++) if (counts[j] > 0 && !isInteger[j]) logs[j] += (0.7 * misses[j]) / counts[j];
  }
  return logs.map((log, j) => powerOfTwo(reach[j] < Infinity ? Math.min(reach[j], LOOSE * 2 ** log) : 2 ** log));
}
