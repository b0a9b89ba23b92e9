import { column, combine, scale, shift, valueAt } from "../../../ir/affine.js";
import type { Affine } from "../../../ir/model.js";
import { copyBox } from "../../box.js";
import { QuadraticSum, sizeAt, type Quadratic, type QuadraticProgram, type QuadraticRow } from "../program.js";
import type { Substituted } from "./epigraph.js";

const ROUNDING = 1e-12;

/**
 * A variable that an equality ties to one whole number, as s = 2z − 1 does, is replaced by it and fixed at 0. A model in
 * signs then has only bounds, as its twin in zeros and ones has. `more` are further such equalities.
 */
export function withoutTies(program: QuadraticProgram, more: readonly QuadraticRow[]): Substituted {
  const { isInteger } = program;
  const box = copyBox(program.box);
  const forms = new Map<number, Affine>();
  for (const { body, lower, upper } of [...program.rows, ...more]) {
    const { columns, weights } = body.linear;
    if (
      body.weights.length > 0 ||
      lower < upper ||
      columns.length !== 2 ||
      isInteger[columns[0]] === isInteger[columns[1]]
    )
      continue;
    const own = isInteger[columns[0]] ? 1 : 0;
    const [j, z, step, first] = [
      columns[own],
      columns[1 - own],
      -weights[1 - own] / weights[own],
      lower / weights[own],
    ];
    if (forms.has(j)) continue;
    forms.set(j, shift(scale(column(z), step), first));
    const ends = [box.lower[j], box.upper[j]].map((end) => (end - first) / step);
    box.lower[z] = Math.max(box.lower[z], Math.ceil(Math.min(...ends) - 1e-9) + 0);
    box.upper[z] = Math.min(box.upper[z], Math.floor(Math.max(...ends) + 1e-9));
    box.lower[j] = box.upper[j] = 0;
  }
  if (forms.size === 0) return { program, restore: () => undefined };

  const formOf = (j: number): Affine => forms.get(j) ?? column(j);
  const linearIn = ({ columns, weights, constant: offset }: Affine): Affine =>
    shift(combine(columns.map(formOf), weights), offset);
  const bodyIn = ({ first, second, weights, linear }: Quadratic): Quadratic => {
    const sum = new QuadraticSum();
    weights.forEach((weight, k) => {
      const [a, b] = [formOf(first[k]), formOf(second[k])];
      const [i, j, product] = [a.columns[0], b.columns[0], weight * a.weights[0] * b.weights[0]];
      if (i === j && isInteger[i] && box.lower[i] === 0 && box.upper[i] === 1) sum.addLinear(i, product);
      else sum.add(i, j, product);
      sum.addLinear(i, weight * a.weights[0] * b.constant);
      sum.addLinear(j, weight * b.weights[0] * a.constant, weight * a.constant * b.constant);
    });
    return sum.with(linearIn(linear));
  };
  const isTied = (j: number): boolean => forms.has(j);
  const reach = new Float64Array(isInteger.length).fill(1);
  for (const [j, { weights, constant: first }] of forms) reach[j] = Math.abs(weights[0]) + Math.abs(first);
  const rows = program.rows.flatMap((row): QuadraticRow[] => {
    const body = bodyIn(row.body);
    const [{ weights, constant: offset }, noise] = [body.linear, ROUNDING * sizeAt(row.body, reach)];
    const [lower, upper] = [row.lower - offset, row.upper - offset];
    const isOnTies =
      (row.body.first.some(isTied) || row.body.linear.columns.some(isTied)) && body.linear.columns.length <= 1;
    const isVoid = body.weights.length === 0 && weights.every((weight) => Math.abs(weight) <= noise);
    return isOnTies && isVoid && lower <= noise && upper >= -noise
      ? []
      : [{ body: { ...body, linear: shift(body.linear, -offset) }, lower, upper }];
  });
  const cones = program.cones.map(({ cone, members }) => ({ cone, members: members.map(linearIn) }));
  return {
    program: { ...program, objective: bodyIn(program.objective), rows, cones, box },
    restore: (x) => forms.forEach((form, j) => (x[j] = valueAt(form, x))),
  };
}
