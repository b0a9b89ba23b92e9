import { match } from "ts-pattern";
import { fail } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import { excerpt } from "../diagnostics/span.js";
import type { Clause, Comparator, Condition, Expression, Loop } from "../parser/syntax.js";
import type { Labels } from "./model.js";
import type { Scope } from "./scope.js";
import { indexValues, measureRange } from "./values/indexing.js";
import { checkSize, numberOf, type Operand } from "./values/value.js";

/** The current value of an index. Its level is the number of indices around it. */
export interface IndexCell {
  value: number;
  readonly level: number;
}

/** What a piece of code can see, and a record of the outermost index that it turns out to use. */
export interface Frame {
  readonly indices: ReadonlyMap<string, IndexCell>;
  readonly level: number;
  readonly uses: { outermost: number };
}

export function topFrame(): Frame {
  return { indices: new Map(), level: 0, uses: { outermost: Infinity } };
}

export type OperandCompiler = (node: Expression, frame: Frame) => () => Operand;

interface Steps {
  readonly count: number;
  readonly at: (step: number) => number;
}

export interface CompiledClause {
  /** The frame of what the clause repeats. */
  readonly frame: Frame;
  readonly cells: readonly IndexCell[];
  /** The labels of the steps, if it runs over one labelled dimension. */
  readonly labels: () => Labels | undefined;
  /** Calls `visit` at each step that passes the condition, until it returns false. */
  readonly forEach: (visit: () => boolean | void) => void;
}

const COMPARE: Readonly<Record<Comparator, (a: number, b: number) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

/** Compiles `for` clauses, and holds each statement to the limit on steps. */
export class ClauseCompiler {
  private stepsTaken: number = 0;
  /** How often the clause that is running will run in all, because of the clauses around it. */
  private repeats: number = 1;

  constructor(private readonly scope: Scope, private readonly operand: OperandCompiler) {}

  compile(clause: Clause, outer: Frame): CompiledClause {
    const cells: IndexCell[] = [];
    let frame = outer;
    let isRectangular = true;
    const loops = clause.loops.map((loop) => {
      if (frame.indices.has(loop.index.name)) fail("duplicate-name", loop.index.span, `the index ${loop.index.name} is in use already`);
      const uses = { outermost: Infinity };
      const steps = this.steps(loop, { ...frame, uses });
      isRectangular &&= uses.outermost === Infinity;
      outer.uses.outermost = Math.min(outer.uses.outermost, uses.outermost);
      cells.push({ value: 0, level: frame.level });
      frame = { indices: new Map(frame.indices).set(loop.index.name, cells[cells.length - 1]), level: frame.level + 1, uses: outer.uses };
      return steps;
    });
    const passes = clause.condition ? this.condition(clause.condition, frame) : (): boolean => true;
    const walk = (depth: number, last: number, visit: () => boolean | void): boolean => {
      if (depth === last) return visit() !== false;
      const { count, at } = loops[depth]();
      checkSize(count, LIMITS.loopSteps, "steps", clause.span);
      for (let step = 0; step < count; step++) {
        cells[depth].value = at(step);
        if (!walk(depth + 1, last, visit)) return false;
      }
      return true;
    };
    const countSteps = (): number => {
      if (isRectangular) return loops.reduce((count, steps) => count * steps().count, 1);
      let count = 0;
      walk(0, loops.length - 1, () => (count += Math.max(1, loops[loops.length - 1]().count)) <= LIMITS.loopSteps);
      return count;
    };
    const forEach = (visit: () => boolean | void): void => {
      const [count, around] = [countSteps(), this.repeats];
      if (outer.level === 0) this.stepsTaken = 0;
      // A clause that uses no outer index is computed once and kept.
      const isRepeated = isRectangular && outer.uses.outermost < outer.level;
      checkSize(Math.max(isRepeated ? count * around : 0, (this.stepsTaken += count)), LIMITS.loopSteps, "steps", clause.span);
      this.repeats = clause.condition ? 1 : count * (isRepeated ? around : 1);
      try {
        walk(0, loops.length, () => !passes() || visit());
      } finally {
        this.repeats = around;
      }
    };
    return { frame, cells, forEach, labels: () => (loops.length === 1 ? this.labelsOf(clause.loops[0]) : undefined) };
  }

  private labelsOf({ over }: Loop): Labels | undefined {
    const last = over.kind === "range" && over.from.kind === "number" && over.from.value >= 1 ? over.to : over;
    return last.kind === "name" ? this.scope.dimensions.get(last.name)?.labels : undefined;
  }

  private steps({ over }: Loop, frame: Frame): () => Steps {
    if (over.kind === "range") {
      const [from, to] = [this.operand(over.from, frame), this.operand(over.to, frame)];
      return () => {
        const { first, count } = measureRange(from(), to());
        return { count, at: (step) => first + step };
      };
    }
    const operand = this.operand(over, frame);
    return () => {
      const values = indexValues(operand());
      if (over.kind !== "name" || values.length !== 1) return { count: values.length, at: (step) => values[step] };
      if (!this.scope.dimensionNames.has(over.name) && !this.scope.dimensions.has(over.name)) {
        fail("bad-index", over.span, `${over.name} is one number, not a range`, `write 1..${excerpt(over.span)}, or [${over.name}] for that one value`);
      }
      return { count: values[0], at: (step) => step + 1 };
    };
  }

  private condition(node: Condition, frame: Frame): () => boolean {
    return match(node)
      .with({ kind: "compare" }, ({ operands, comparators }) => {
        const sides = operands.map((side) => this.operand(side, frame));
        const side = (k: number): number => numberOf(sides[k](), "a side of a condition");
        return () => comparators.every((comparator, k) => COMPARE[comparator](side(k), side(k + 1)));
      })
      .with({ kind: "not" }, ({ operand }) => {
        const inner = this.condition(operand, frame);
        return () => !inner();
      })
      .otherwise(({ kind, operands }) => {
        const parts = operands.map((part) => this.condition(part, frame));
        return kind === "and" ? () => parts.every((part) => part()) : () => parts.some((part) => part());
      });
  }
}
