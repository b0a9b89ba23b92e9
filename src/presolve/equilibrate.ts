import type { ConeProgram, Point } from "../canon/program.js";
import { forEachCone } from "../cones/product.js";
import type { Region } from "../linalg/heap.js";
import type { Address } from "../linalg/kernels.js";
import { realsFrom } from "../linalg/transfer.js";
import { lengthOf } from "../linalg/vector.js";
import { passes, withProgram } from "./kernels.js";
import { identityScaling, type Scaling } from "./scaling.js";

type Pass = (program: Address, columns: Address, rows: Address, region: Region) => number;

/** `pass` changes a copy of the factors, and returns that of the objective. */
function rescaled(program: ConeProgram, first: Pick<Scaling, "columns" | "rows">, pass: Pass): Scaling {
  return withProgram(program, (copy, region) => {
    const [columns, rows] = [region.copyReals(first.columns), region.copyReals(first.rows)];
    const objective = pass(copy, columns, rows, region);
    return { columns: realsFrom(columns, program.c.length), rows: realsFrom(rows, program.h.length), objective };
  });
}

/** Brings the largest entry of each row and column near 1 (Ruiz), and then h and the objective. */
export function equilibrate(program: ConeProgram): Scaling {
  return rescaled(program, identityScaling(program), (copy, x, y) => passes().equilibrate(copy, x, y, 1));
}

/** For each row of a curved cone, the two rows of which its factor is a geometric mean, and the share of the first. */
function tiesOf({ cones, h }: ConeProgram): { readonly ties: Int32Array; readonly shares: Float64Array } {
  const linear = cones.zero + cones.nonnegative;
  const [ties, shares] = [new Int32Array(2 * (h.length - linear)), new Float64Array(h.length - linear)];
  const tie = (row: number, first: number, second: number, share: number): void => {
    ties[2 * (row - linear)] = first;
    ties[2 * (row - linear) + 1] = second;
    shares[row - linear] = share;
  };
  forEachCone(cones, (cone, start, end) => {
    for (let i = start; i < end; i++) tie(i, i, i, 1);
    cone.tieFactors(start, tie);
  });
  return { ties, shares };
}

/** A scaling that does not depend on the user's units: a fit to the logarithms of the entries, then equilibrated. */
export function unitFreeScaling(program: ConeProgram): Scaling {
  const { ties, shares } = tiesOf(program);
  return rescaled(program, identityScaling(program), (copy, columns, rows, region) => {
    const objective = passes().fitLogarithms(copy, region.copyInts(ties), region.copyReals(shares), columns, rows);
    return passes().equilibrate(copy, columns, rows, objective);
  });
}

/** One round moves a factor by at most this, since the point that guides it is not accurate. */
const LARGEST_MOVE = 1e5;

function clamp(ratio: number): number {
  return Number.isNaN(ratio) ? 1 : Math.min(LARGEST_MOVE, Math.max(1 / LARGEST_MOVE, ratio));
}

function rootMeanSquare(values: Float64Array): number {
  return lengthOf(values) / Math.sqrt(values.length || 1);
}

/** A scaling under which an approximate solution has balanced cones, and variables and duals of about size 1. */
export function rebalance(program: ConeProgram, last: Scaling, point: Point): Scaling {
  const balanced = last.rows.slice();
  forEachCone(program.cones, (cone, start) => cone.balance?.(balanced, start, point, clamp));
  const sizes = point.x.map((value, j) => Math.abs(value) / last.columns[j]);
  const typical = clamp(Math.min(1, rootMeanSquare(sizes)) || 1);
  const guided = {
    columns: last.columns.map((factor, j) => factor * clamp(Math.max(typical, sizes[j]))),
    rows: balanced,
  };
  const { columns, rows, objective } = rescaled(program, guided, (copy, x, y) => passes().rebalance(copy, x, y));
  const dualSize = objective * rootMeanSquare(point.y.map((value, i) => value / rows[i]));
  return { columns, rows, objective: objective / clamp(Math.sqrt(dualSize) || 1) };
}
