import { splitIntoBlocks, type Block } from "../../../canon/quadratic/blocks.js";
import { expand } from "../../../canon/quadratic/expand.js";
import { factorScaled, triangleOf, type Triangle } from "../../../canon/reduction/1-factor.js";
import type { Span } from "../../../diagnostics/span.js";
import { add, column, constant, scale, shift } from "../../../ir/affine.js";
import type { Affine } from "../../../ir/model.js";
import type { Factored } from "./builder.js";

/** A factor that misses a matrix with a unit diagonal by no more than this is taken as exact. */
const EXACT = 1e-12;

/** Rows whose squares add up to a block, if it is semidefinite. */
export function squaresOfBlock(block: Block): Triangle | undefined {
  const factor = block.isPlausible ? factorScaled(block.matrix) : undefined;
  return factor && factor.residual <= EXACT ? triangleOf(factor, block) : undefined;
}

/** Shifts each row so that its square takes up the linear term of its pivot. Σ rows² + linear stays the same. */
export function completeSquares({ rows, pivots }: Triangle, linear: Affine): { rows: Affine[]; rest: Affine } {
  const weightOf = ({ columns, weights }: Affine, j: number): number => weights[columns.indexOf(j)] ?? 0;
  let rest = linear;
  const shifted = rows.map((row, k) => {
    const amount = pivots[k] < 0 ? 0 : weightOf(rest, pivots[k]) / (2 * weightOf(row, pivots[k]));
    if (amount === 0) return row;
    const sum = shift(add(rest, row, -2 * amount), -amount * amount);
    rest = add(sum, column(pivots[k]), -weightOf(sum, pivots[k]));
    return shift(row, amount);
  });
  return { rows: shifted, rest };
}

/** Forms whose squares add up to a quadratic, if it is never negative. */
export function asSumOfSquares({ terms, linear }: Factored, span: Span): Affine[] | undefined {
  const withConstant = (rows: Affine[], rest: Affine): Affine[] | undefined =>
    rest.columns.length > 0 || rest.constant < 0
      ? undefined
      : rows.concat(rest.constant > 0 ? [constant(Math.sqrt(rest.constant))] : []);
  if (terms.length === 0) return undefined;
  const written = terms.map(({ weight, term }) =>
    weight > 0 && term.kind === "product" && term.left === term.right
      ? term.left.map((entry) => scale(entry, Math.sqrt(weight)))
      : undefined,
  );
  const plain = written.every((rows) => rows !== undefined) && withConstant(written.flat(), linear);
  if (plain) return plain;
  const expansion = expand(terms, span);
  const { lone, blocks } = splitIntoBlocks(expansion.matrix);
  const triangles = blocks.map(squaresOfBlock);
  if (lone.some(([, value]) => value < 0) || !triangles.every((triangle) => triangle !== undefined)) return undefined;
  triangles.push({
    rows: lone.map(([place, value]) => scale(column(place), Math.sqrt(value))),
    pivots: lone.map(([place]) => place),
  });
  const rename = (place: number): number => expansion.columns[place] ?? -1;
  const { rows, rest } = completeSquares(
    {
      rows: triangles.flatMap(({ rows }) => rows.map((row) => ({ ...row, columns: row.columns.map(rename) }))),
      pivots: triangles.flatMap(({ pivots }) => pivots.map(rename)),
    },
    add(linear, expansion.linear),
  );
  return withConstant(rows, rest);
}
