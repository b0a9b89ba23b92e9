import { splitIntoBlocks, type Block } from "../../../canon/quadratic/blocks.js";
import { unscaledRows } from "../../../canon/reduction/1-factor.js";
import { rotatedCone } from "../../../cones/rotated.js";
import { column, combine, scale, subtract, valueAt, withConstant } from "../../../ir/affine.js";
import type { Affine } from "../../../ir/model.js";
import { symmetricEigen } from "../../../linalg/eigen.js";
import { countNonzeros, toDense } from "../../../linalg/sparse.js";
import { freeBox, type Box } from "../../box.js";
import { completeSquares, squaresOfBlock } from "../lift/squares.js";
import { hessianOf, linearBody, QuadraticSum, renumbered, scaleBody } from "../program.js";
import type { ConeRow, Quadratic, QuadraticProgram, QuadraticRow } from "../program.js";

/** The same program with more columns, each tied to a linear form of the first ones, or a share of one. */
export interface Separable {
  readonly program: QuadraticProgram;
  readonly forms: readonly Affine[];
  /** A point of the first program as one of this. */
  extend(x: Float64Array): Float64Array;
}

/** A dense block goes by its eigenvectors if at most this share of them curve the wrong way, or if it has too many products. */
const FEW_DIRECTIONS = 0.25;
const MOST_PRODUCTS = 2500;
const SPECTRAL_ORDERS = [8, 1200];
const NEGLIGIBLE_EIGENVALUE = 1e-14;

/** Rewrites quadratics as sums of squares of new columns, wherever those are bounded better than single products. */
class Separation {
  readonly forms: Affine[] = [];
  private readonly named: Map<string, number> = new Map();

  constructor(
    private readonly program: QuadraticProgram,
    private readonly box: Box,
  ) {}

  /** Fixed variables leave the products, and the square of a variable with two values is linear. */
  simplified({ first, second, weights, linear }: Quadratic): Quadratic {
    const { lower, upper } = this.box;
    const sum = new QuadraticSum();
    weights.forEach((weight, k) => {
      const [i, j] = lower[first[k]] === upper[first[k]] ? [first[k], second[k]] : [second[k], first[k]];
      if (lower[i] === upper[i]) sum.addLinear(j, weight * lower[i]);
      else if (i === j && this.program.isInteger[j] && upper[j] - lower[j] === 1)
        sum.addLinear(j, weight * (lower[j] + upper[j]), -weight * lower[j] * upper[j]);
      else sum.add(i, j, weight);
    });
    return sum.with(linear);
  }

  /** An equal quadratic that is easier to bound from below, or the same one. */
  fromBelow(body: Quadratic): Quadratic {
    if (body.weights.length === 0) return body;
    const { support, i, j } = renumbered(body.first, body.second);
    const { lone, blocks } = splitIntoBlocks(hessianOf(support.length, i, j, body.weights, 0.5));
    const sum = new QuadraticSum();
    const add = sum.add.bind(sum);
    for (const [place, weight] of lone) add(support[place], support[place], weight);
    let [{ linear }, isChanged] = [body, false];
    const termwise = new Set<number>();
    for (const local of blocks) {
      const block = { ...local, columns: local.columns.map((place) => support[place]) };
      const triangle = block.units.includes(0) ? undefined : squaresOfBlock(block);
      const completed = triangle && completeSquares(triangle, linear);
      const squares = completed?.rows.map((row) => ({ row, weight: 1 })) ?? this.spectrum(block);
      if (!squares) block.columns.forEach((each) => termwise.add(each));
      else [linear, isChanged] = [completed?.rest ?? linear, true];
      for (const { row, weight } of squares ?? []) {
        const y = this.columnFor(scale(row, 1 / row.weights.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a))));
        add(y, y, weight * row.weights.reduce((most, each) => Math.max(most, each * each), 0));
      }
    }
    if (!isChanged) return body;
    body.first.forEach((p, k) => termwise.has(p) && add(p, body.second[k], body.weights[k]));
    return sum.with(linear);
  }

  private spectrum(block: Block): { row: Affine; weight: number }[] | undefined {
    const order = block.columns.length;
    const products = countNonzeros(block.matrix) / 2;
    const isDense = 4 * products > order * order;
    if (!isDense || order < SPECTRAL_ORDERS[0] || order > SPECTRAL_ORDERS[1] || block.units.includes(0))
      return undefined;
    const { values, vectors } = symmetricEigen(toDense(block.matrix));
    const noise = NEGLIGIBLE_EIGENVALUE * Math.max(-values[0], values[order - 1]);
    const isWhole = block.columns.every((j) => this.program.isInteger[j]);
    const isFew = !isWhole && values.filter((value) => value < -noise).length <= FEW_DIRECTIONS * order;
    if (!isFew && products <= MOST_PRODUCTS) return undefined;
    return unscaledRows(vectors, block)
      .map((row, k) => ({ row, weight: values[k] }))
      .filter(({ weight }) => Math.abs(weight) > noise);
  }

  private columnFor(form: Affine): number {
    if (form.columns.length === 1 && form.constant === 0) return form.columns[0];
    const key = `${form.columns}:${form.weights}:${form.constant}`;
    if (!this.named.has(key)) this.named.set(key, this.box.lower.length + this.forms.push(form) - 1);
    return this.named.get(key) as number;
  }
}

/** `box` holds every point that matters. Convex quadratics become squares, which need tangents but no branching. */
export function separate(program: QuadraticProgram, box: Box): Separable {
  const separation = new Separation(program, box);
  const objective = separation.fromBelow(separation.simplified(program.objective));
  const rows: QuadraticRow[] = [];
  const replaced: QuadraticRow[] = [];
  program.rows.forEach((row) => {
    if (row.body.weights.length === 0) return void rows.push(row);
    const body = separation.simplified(row.body);
    const plain = { body, lower: -Infinity, upper: Infinity };
    for (const [side, sign] of [
      ["upper", 1],
      ["lower", -1],
    ] as const) {
      if (sign * row[side] === Infinity) continue;
      const signed = scaleBody(body, sign);
      const squares = separation.fromBelow(signed);
      if (squares === signed) plain[side] = row[side];
      else rows.push({ body: squares, lower: -Infinity, upper: sign * row[side] });
    }
    (plain.lower > -Infinity || plain.upper < Infinity ? rows : replaced).push({ ...row, body });
  });
  const tied = separation.forms.length;
  const shares = new Map<number, (x: Float64Array) => number>();
  const cones = program.cones.flatMap((row): ConeRow[] => {
    const { cone, members } = row;
    if (!cone.family.isQuadratic || cone.size - cone.legs.length <= 2) return [row];
    // ‖u‖² ≤ 2ab holds if uᵢ² ≤ 2rᵢb with Σr ≤ a. Few tangents of these small cones do the work of very many of the large one.
    const [a, b] = cone.legs.length === 1 ? [scale(members[0], 0.5), members[0]] : members;
    const small = members.slice(cone.legs.length).map((u) => {
      const j = box.lower.length + separation.forms.push(a) - 1;
      shares.set(j, (x) => valueAt(u, x) ** 2 / (2 * valueAt(b, x)) || 0);
      return { cone: rotatedCone(3), members: [column(j), b, u] };
    });
    const excess = subtract(combine(small.map(({ members: [share] }) => share)), a);
    rows.push({ body: linearBody(withConstant(excess, 0)), lower: -Infinity, upper: -excess.constant });
    return small;
  });
  // A row whose products all stand elsewhere ties them together at no cost.
  const size = box.lower.length + separation.forms.length;
  const keysOf = ({ first, second }: Quadratic): number[] => [...first].map((i, k) => i * size + second[k]);
  const present = new Set(replaced.length > 0 ? [objective, ...rows.map(({ body }) => body)].flatMap(keysOf) : []);
  for (const row of replaced)
    if (keysOf(row.body).every((key) => key % (size + 1) === 0 || present.has(key))) rows.push(row);
  separation.forms.slice(0, tied).forEach((form, k) => {
    const body = linearBody(withConstant(subtract(form, column(box.lower.length + k)), 0));
    rows.push({ body, lower: -form.constant, upper: -form.constant });
  });
  const [wider, isInteger] = [freeBox(size), new Uint8Array(size)];
  wider.lower.set(box.lower);
  wider.upper.set(box.upper);
  isInteger.set(program.isInteger);
  const { forms } = separation;
  const extend = (x: Float64Array): Float64Array =>
    wider.lower.map((_, j) => x[j] ?? shares.get(j)?.(x) ?? valueAt(forms[j - x.length], x));
  return { program: { ...program, objective, rows, cones, box: wider, isInteger }, forms, extend };
}
