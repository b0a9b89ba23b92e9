import { match } from "ts-pattern";
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { Clause, Comparator, Condition, Expression, Loop } from "../../parser/syntax.js";
import type { Labels } from "../model.js";
import { plus } from "../rounding.js";
import { Narrowing, type Narrower } from "./narrowing.js";
import { countIn } from "./runs.js";
import type { Scope } from "./scope.js";
import { indexValues, measureRange } from "../values/indexing.js";
import { checkSize, lengthOf, numberOf, type Operand } from "../values/value.js";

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
  /** Collects, for each clause directly inside the innermost one, the steps that it takes at one step of that. */
  readonly nested: (() => number)[];
}

export function topFrame(): Frame {
  return { indices: new Map(), level: 0, uses: { outermost: Infinity }, nested: [] };
}

export type OperandCompiler = (node: Expression, frame: Frame) => () => Operand;

interface Steps {
  readonly count: number;
  readonly at: (step: number) => number;
  /** Whether each step is one more than the last. */
  readonly isRange?: boolean;
}

/** The steps of a shorter range are tested one by one. */
const LONG_RANGE = 32;

/** Leaves out the steps that cannot pass. */
function narrowed(steps: Steps, narrow: Narrower): Steps {
  if (!steps.isRange || steps.count < LONG_RANGE) return steps;
  const runs = narrow([steps.at(0), steps.at(steps.count - 1)]);
  let [place, skipped] = [0, 0];
  // Steps are asked for in order.
  const at = (step: number): number => {
    for (; runs[place][0] + step - skipped > runs[place][1]; place++) skipped += runs[place][1] - runs[place][0] + 1;
    return runs[place][0] + step - skipped;
  };
  return { count: countIn(runs), at };
}

export interface CompiledClause {
  /** The frame of what the clause repeats. */
  readonly frame: Frame;
  readonly cells: readonly IndexCell[];
  /** The labels of the steps, if it runs over one labelled dimension. */
  readonly labels: () => Labels | undefined;
  /** Calls `visit` at each step that passes the condition, until it returns false. It is told how many calls are sure to follow. */
  readonly forEach: (visit: (toCome: number) => boolean | void) => void;
}

const COMPARE: Readonly<Record<Comparator, (a: number, b: number) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

/** Sides that differ only by rounding are equal. */
function holds(comparator: Comparator, a: number, b: number): boolean {
  return COMPARE[comparator](a, plus(a, b, -1) === 0 ? a : b);
}

/** Adds up what the steps of a clause make. Two equal steps in a row foretell the rest, so that too much is refused early. */
export class Tally {
  private total: number = 0;
  private last: number = NaN;

  constructor(
    private readonly limit: number,
    private readonly what: string,
    private readonly span: Span,
  ) {}

  add(amount: number, toCome: number): void {
    this.total += amount;
    checkSize(this.total + (amount === this.last ? amount * toCome : 0), this.limit, this.what, this.span);
    this.last = amount;
  }
}

/** Loops, one inside the other, that set their indices' cells. */
class Loops {
  readonly cells: IndexCell[] = [];
  readonly ranges: (() => Steps)[] = [];
  /** Whether no range depends on an index, and every step is taken. */
  isRectangular: boolean = true;

  constructor(private readonly span: Span) {}

  /** Calls `visit` at each step of the loops from `depth` up to `end`, until it returns false. */
  walk(visit: () => boolean | void, end: number = this.ranges.length, depth: number = 0): boolean {
    if (depth === end) return visit() !== false;
    const { count, at } = this.ranges[depth]();
    checkSize(count, LIMITS.loopSteps, "steps", this.span);
    for (let step = 0; step < count; step++) {
      this.cells[depth].value = at(step);
      if (!this.walk(visit, end, depth + 1)) return false;
    }
    return true;
  }

  /** It stops counting once it is past the limit. An empty inner loop counts as a step. */
  count(): number {
    const { ranges } = this;
    if (this.isRectangular) return ranges.reduce((count, range) => Math.max(count, count * range().count), 1);
    let count = 0;
    this.walk(() => (count += Math.max(1, ranges[ranges.length - 1]().count)) <= LIMITS.loopSteps, ranges.length - 1);
    return count;
  }
}

/** Compiles `for` clauses. Each is held to the limit on steps before it runs, with the clauses inside it. */
export class ClauseCompiler {
  private running: number = 0;

  constructor(
    private readonly scope: Scope,
    private readonly operand: OperandCompiler,
  ) {}

  compile(clause: Clause, outer: Frame): CompiledClause {
    const loops = new Loops(clause.span);
    const frame = clause.loops.reduce((around, loop) => this.addLoop(loops, loop, around), {
      ...outer,
      nested: [],
    } as Frame);
    const passes = clause.condition ? this.condition(clause.condition, frame) : (): boolean => true;
    if (clause.condition) this.narrow(loops, clause.condition, frame);
    // A clause that uses no outer index is computed once and kept, and so counts by itself.
    const isRepeated = (): boolean => outer.uses.outermost < outer.level;
    const countWithNested = (): number => {
      let count = loops.count();
      const addNested = (): boolean =>
        !passes() || (count += frame.nested.reduce((sum, inner) => sum + inner(), 0)) <= LIMITS.loopSteps;
      if (frame.nested.length > 0 && count <= LIMITS.loopSteps) loops.walk(addNested);
      return count;
    };
    outer.nested.push(() => (isRepeated() ? countWithNested() : 0));
    const forEach = (visit: (toCome: number) => boolean | void): void => {
      checkSize(
        this.running > 0 && isRepeated() ? loops.count() : countWithNested(),
        LIMITS.loopSteps,
        "steps or more",
        clause.span,
      );
      let toCome = loops.isRectangular ? loops.count() : 0;
      this.running += 1;
      try {
        loops.walk(() => !passes() || visit(toCome > 0 ? --toCome : 0));
      } finally {
        this.running -= 1;
      }
    };
    return {
      frame,
      cells: loops.cells,
      forEach,
      labels: () => (clause.loops.length === 1 ? this.labelsOf(clause.loops[0]) : undefined),
    };
  }

  private narrow(loops: Loops, condition: Condition, frame: Frame): void {
    loops.isRectangular = false;
    loops.cells.forEach((cell, depth) => {
      const narrow = new Narrowing(cell, frame, this.operand, (part) => this.condition(part, frame)).of(condition);
      const steps = loops.ranges[depth];
      loops.ranges[depth] = () => narrowed(steps(), narrow);
    });
  }

  /** Returns the frame inside the loop. */
  private addLoop(loops: Loops, loop: Loop, frame: Frame): Frame {
    const { name, span } = loop.index;
    if (frame.indices.has(name)) fail("duplicate-name", span, `the index ${name} is in use already`);
    checkSize(frame.level + 1, LIMITS.nesting, "nested indices", span);
    const [uses, cell] = [{ outermost: Infinity }, { value: 0, level: frame.level }];
    loops.ranges.push(this.steps(loop, { ...frame, uses }));
    loops.cells.push(cell);
    loops.isRectangular &&= uses.outermost === Infinity;
    frame.uses.outermost = Math.min(frame.uses.outermost, uses.outermost);
    return { ...frame, indices: new Map(frame.indices).set(name, cell), level: frame.level + 1 };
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
        return { count, at: (step) => first + step, isRange: true };
      };
    }
    const operand = this.operand(over, frame);
    return () => {
      const values = indexValues(operand());
      if (over.kind !== "name" || values.length !== 1) return { count: values.length, at: (step) => values[step] };
      if (!this.scope.dimensionNames.has(over.name) && !this.scope.dimensions.has(over.name)) {
        fail(
          "bad-index",
          over.span,
          `${over.name} is one number, not a range`,
          `write 1..${excerpt(over.span)}, or [${over.name}] for that one value`,
        );
      }
      return { count: lengthOf(operand()), at: (step) => step + 1, isRange: true };
    };
  }

  private condition(node: Condition, frame: Frame): () => boolean {
    return match(node)
      .with({ kind: "compare" }, ({ operands, comparators }) => {
        const sides = operands.map((side) => this.operand(side, frame));
        const side = (k: number): number => numberOf(sides[k](), "a side of a condition");
        return () => comparators.every((comparator, k) => holds(comparator, side(k), side(k + 1)));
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
