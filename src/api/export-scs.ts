import { toScsArguments, toScsProblem } from "../backend/emit.js";
import type { Lowered } from "../canon/lower.js";
import type { Model } from "../ir/model.js";
import { firstStages, type Stages } from "../pipeline/stages.js";
import type { Recovery, ScsExport } from "../types.js";

/**
 * The way back is affine, so it is read off by sending vectors through it. Variables that are only scaled and moved
 * about are found all at once; each of those from a change of variables takes a triangular solve of its own.
 */
function recoveryOf({ size, variables }: Model, { all, steps, change, scaled }: Stages, width: number): Recovery {
  const [count, rows] = [all.program.c.length, all.program.h.length];
  const send = (step: Stages["steps"], x: Float64Array, weight: 0 | 1): Float64Array =>
    step.back({ x, y: new Float64Array(rows), s: new Float64Array(rows) }, weight).x.subarray(0, size);
  const matrix: Recovery["matrix"] = { rows: size, cols: width, i: [], j: [], v: [] };
  const put = (row: number, column: number, value: number): void => {
    matrix.i.push(row);
    matrix.j.push(column);
    matrix.v.push(value * scaled.scaling.columns[column]);
  };
  const isChanged = (row: number): boolean => change !== undefined && change.ellipsoid.placeOf[row] >= 0;
  const plain = new Set<number>();
  send(
    steps,
    new Float64Array(count).map((_, column) => column + 1),
    0,
  ).forEach((tag, row) => {
    if (tag === 0 || isChanged(row)) return;
    plain.add(tag - 1);
    put(row, tag - 1, 1);
  });
  for (let column = 0; change && column < count; column++) {
    if (plain.has(column)) continue;
    send(steps, new Float64Array(count).fill(1, column, column + 1), 0).forEach(
      (value, row) => value !== 0 && put(row, column, value),
    );
  }
  return {
    variables: variables.map(({ name, layout, offset }) => ({ name, shape: [...layout.lengths], start: offset })),
    offset: Array.from(send(steps, new Float64Array(count), 1), (value) => value + 0),
    matrix,
  };
}

export function exportScs(model: Model, { program, sign }: Lowered, reduction: "auto" | "textbook"): ScsExport {
  const stages = firstStages(program, reduction);
  const { data, cone } = toScsArguments(toScsProblem(stages.all.program));
  const scale = sign / stages.scaled.scaling.objective;
  return {
    data,
    cone,
    objective: { scale, offset: scale * stages.all.program.offset + 0 },
    recover: recoveryOf(model, stages, data.n),
  };
}
