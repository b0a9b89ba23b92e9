import { toScsArguments, toScsProblem } from "../backend/emit.js";
import type { Lowered } from "../canon/lower.js";
import { columnOfEntry, countEntriesOf } from "../ir/layout.js";
import type { Model } from "../ir/model.js";
import { firstStages, type Stages } from "../pipeline/stages.js";
import type { Recovery, ScsExport } from "../types.js";

/**
 * The way back is affine, so it is read off by sending vectors through it. Variables that are only scaled and moved
 * about are found all at once; each of those from a change of variables takes a triangular solve of its own.
 */
function recoveryOf({ variables }: Model, { all, steps, change, scaled }: Stages, width: number): Recovery {
  const columns: number[] = [];
  const listed = variables.map((variable) => {
    const [{ name, layout }, start] = [variable, columns.length];
    for (let k = 0, end = countEntriesOf(layout); k < end; k++) columns.push(columnOfEntry(variable, k));
    return { name, shape: [...layout.lengths], start };
  });
  const [count, rows] = [all.program.c.length, all.program.h.length];
  const send = (step: Stages["steps"], x: Float64Array, weight: 0 | 1): Float64Array => {
    const found = step.back({ x, y: new Float64Array(rows), s: new Float64Array(rows) }, weight).x;
    return new Float64Array(columns.length).map((_, row) => found[columns[row]]);
  };
  const matrix: Recovery["matrix"] = { rows: columns.length, cols: width, i: [], j: [], v: [] };
  const put = (row: number, column: number, value: number): void => {
    matrix.i.push(row);
    matrix.j.push(column);
    matrix.v.push(value * scaled.scaling.columns[column]);
  };
  const isChanged = (row: number): boolean => change !== undefined && change.ellipsoid.placeOf[columns[row]] >= 0;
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
    variables: listed,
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
