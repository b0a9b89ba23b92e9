import { slackAt, type ConeProgram, type Point } from "../../canon/program.js";
import { runHighs, type HighsRequest } from "./run.js";

/** What HiGHS proposes for a program that is linear. It gives no point where it finds no optimum. */
export async function proposeByHighs(
  program: ConeProgram,
  request: HighsRequest,
): Promise<{ point?: Point; iterations: number }> {
  const {
    c,
    offset,
    h,
    cones,
    rows: { start, index, values },
  } = program;
  const rows = Array.from(h, (constant, i) => ({
    columns: index.subarray(start[i], start[i + 1]),
    weights: values.subarray(start[i], start[i + 1]),
    lower: -constant,
    upper: i < cones.zero ? -constant : Infinity,
  }));
  const [lower, upper] = [-Infinity, Infinity].map((end) => new Float64Array(c.length).fill(end));
  const { x, y, iterations } = await runHighs({ cost: c, offset, lower, upper, rows }, request);
  return { point: x && y && { x, y, s: slackAt(program, x) }, iterations };
}
