import { ModelError } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { textOf } from "../../diagnostics/span.js";
import { transpose } from "../../linalg/algebra.js";
import type { Matrix } from "../../linalg/matrix.js";
import type { Comparator, Condition, Expression, Indexing } from "../../parser/syntax.js";
import { dataOf, matrixOf, nearestWhole, numberOf } from "../values/value.js";
import type { Frame, IndexCell, OperandCompiler } from "./clause.js";
import { indicesIn } from "./mentions.js";
import { intersect, runsOf, unite, type Run, type Runs } from "./runs.js";

/** The values of an index, out of a range, at which a condition may hold. The outer indices have their present values. */
export type Narrower = (range: Run) => Runs;

const EVERY_STEP: Narrower = (range) => [range];

function bare(node: Expression): Expression {
  return node.kind === "group" ? bare(node.inner) : node;
}

function argumentOfAbs(node: Expression): Expression | undefined {
  return node.kind === "call" && node.callee.name === "abs" && node.args.length === 1 ? bare(node.args[0]) : undefined;
}

/** The places, counted from 1, of the entries of a column that are not 0. */
function nonzerosOf(matrix: Matrix, column: number): number[] {
  if (matrix.kind === "sparse")
    return Array.from(matrix.index.subarray(matrix.start[column], matrix.start[column + 1]), (row) => row + 1);
  const places: number[] = [];
  for (let row = 0; row < matrix.rows; row++) if (matrix.values[row * matrix.cols + column] !== 0) places.push(row + 1);
  return places;
}

/** Reads from a condition which steps of one loop can pass. It may let too many through, since each is still tested. */
export class Narrowing {
  constructor(
    private readonly cell: IndexCell,
    private readonly frame: Frame,
    private readonly operand: OperandCompiler,
    private readonly test: (node: Condition) => () => boolean,
  ) {}

  of(node: Condition): Narrower {
    if (node.kind === "not") return EVERY_STEP;
    const parts =
      node.kind === "compare"
        ? node.comparators.map((comparator, k) => this.comparison(node, comparator, node.operands.slice(k, k + 2)))
        : node.operands.map((part) => this.of(part));
    if (node.kind === "or") return (range) => unite(parts.flatMap((part) => part(range)));
    return (range) =>
      parts.reduce((runs: Runs, part) => (runs.length > 0 ? intersect(runs, part(range)) : runs), [range]);
  }

  private comparison({ span }: Condition, comparator: Comparator, operands: readonly Expression[]): Narrower {
    const sides = operands.map(bare);
    if (sides.some((side) => indicesIn(side, this.frame).some(({ level }) => level > this.cell.level)))
      return EVERY_STEP;
    const holds = this.test({ kind: "compare", operands, comparators: [comparator], span });
    const narrow = this.choose(sides, comparator, holds);
    return (range) => {
      try {
        return narrow(range);
      } catch (fault) {
        // An earlier part of the condition may guard this one. If not, the test of a step reports the fault.
        if (fault instanceof ModelError) return [range];
        throw fault;
      }
    };
  }

  private choose(sides: readonly Expression[], comparator: Comparator, holds: () => boolean): Narrower {
    if (!sides.some((side) => this.uses(side))) return (range) => (holds() ? [range] : []);
    // From here on the index is on the left, and left − right is compared with 0.
    const [left, right] = this.uses(sides[0]) ? sides : sides.toReversed();
    const isBelow = comparator.startsWith(left === sides[0] ? "<" : ">");
    const [low, high] = [isBelow ? -Infinity : 0, isBelow || comparator === "==" ? 0 : Infinity];
    const other = this.number(right);
    if (comparator !== "!=" && this.isLinear(left) && this.isLinear(right)) {
      const own = this.number(left);
      return (range) => this.between(() => own() - other(), low, high, range);
    }
    if (this.uses(right)) return EVERY_STEP;
    const inside = argumentOfAbs(left);
    if (inside && this.isLinear(inside) && high === 0) {
      const own = this.number(inside);
      return (range) => this.between(own, -other(), other(), range);
    }
    if (comparator === "==" && indicesIn(left, this.frame).length === 1) return this.lookUp(this.number(left), other);
    const entry = inside ?? left;
    return entry.kind === "indexing" ? this.nonzeros(entry, holds) : EVERY_STEP;
  }

  /** Where low ≤ f ≤ high, for an f that is linear in the index. */
  private between(f: () => number, low: number, high: number, [first, last]: Run): Runs {
    const start = this.at(first, f);
    const slope = (this.at(last, f) - start) / (last - first);
    const ends = [low, high].map((bound) => first + (bound - start) / slope);
    if (slope === 0 || !Number.isFinite(slope) || ends.some(Number.isNaN)) return [[first, last]];
    return intersect([[first, last]], [[Math.floor(Math.min(...ends)), Math.ceil(Math.max(...ends))]]);
  }

  /** `tail[e] == v`: the steps are filed once under the whole numbers that the left side takes. */
  private lookUp(own: () => number, other: () => number): Narrower {
    let [filedRange, asked] = ["", 0];
    let steps: Map<number, number[]> | undefined;
    return (range) => {
      if (filedRange !== range.join()) [filedRange, steps, asked] = [range.join(), undefined, 0];
      if (++asked === 2 && range[1] - range[0] < LIMITS.loopSteps) {
        const filed = new Map<number, number[]>();
        for (let step = range[0]; step <= range[1]; step++) {
          const key = nearestWhole(this.at(step, own)) ?? NaN;
          if (!filed.get(key)?.push(step)) filed.set(key, [step]);
        }
        if (!filed.has(NaN)) steps = filed;
      }
      return steps ? runsOf(steps.get(Math.round(other())) ?? []) : [range];
    };
  }

  /** `A[i, j] > 0`: if the comparison fails at one zero of the row or column, it fails at all of them. */
  private nonzeros({ target, subscripts }: Indexing, holds: () => boolean): Narrower {
    const isIndex = subscripts.map((part) => part.kind === "name" && this.frame.indices.get(part.name) === this.cell);
    const fixed = subscripts[isIndex[0] ? 1 : 0];
    if (subscripts.length !== 2 || !isIndex.includes(true) || fixed.kind === "range" || fixed.kind === "everything")
      return EVERY_STEP;
    if (this.uses(fixed) || this.uses(target)) return EVERY_STEP;
    const [data, place] = [this.operand(target, this.frame), this.number(fixed)];
    return (range) => {
      const stored = matrixOf(dataOf(data(), textOf(target.span)));
      const [matrix, column] = [isIndex[0] ? stored : transpose(stored), place()];
      const isInside = range[0] >= 1 && range[1] <= matrix.rows && column >= 1 && column <= matrix.cols;
      if (!isInside || !Number.isInteger(column)) return [range];
      const runs = intersect([range], runsOf(nonzerosOf(matrix, column - 1)));
      const zero = runs[0]?.[0] === range[0] ? runs[0][1] + 1 : range[0];
      return zero > range[1] || this.at(zero, holds) ? [range] : runs;
    };
  }

  private isLinear(node: Expression): boolean {
    if (node.kind === "name" || !this.uses(node)) return true;
    if (node.kind === "group") return this.isLinear(node.inner);
    if (node.kind === "negation") return this.isLinear(node.operand);
    if (node.kind === "sum") return node.terms.every(({ value }) => this.isLinear(value));
    if (node.kind !== "product") return false;
    const [{ operator, value }, ...others] = node.factors.filter((factor) => this.uses(factor.value));
    return others.length === 0 && !operator.endsWith("/") && this.isLinear(value);
  }

  private uses(node: Expression): boolean {
    return indicesIn(node, this.frame).includes(this.cell);
  }

  private number(node: Expression): () => number {
    const operand = this.operand(node, this.frame);
    return () => numberOf(operand(), "a side of a condition");
  }

  private at<Result>(step: number, compute: () => Result): Result {
    this.cell.value = step;
    return compute();
  }
}
