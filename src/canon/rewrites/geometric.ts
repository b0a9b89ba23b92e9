import {
  column,
  combine,
  constant,
  isConstant,
  isLinear,
  linearPart,
  scale,
  subtract,
  withConstant,
} from "../../ir/affine.js";
import { formsOf, formsOfTerm } from "../../ir/forms.js";
import { LOG } from "../../ir/functions/log.js";
import { nameOfColumn } from "../../ir/layout.js";
import type { Affine, Model, Objective, Row } from "../../ir/model.js";
import type { LoweringOptions } from "../convexity.js";
import { InLogarithms, NotGeometric } from "./in-logarithms.js";
import { inverted } from "./level-set.js";
import { EXP_CURVE, monotone } from "./monotone.js";
import { Positivity, type Sides } from "./positivity.js";
import {
  evaluateAt,
  replaceRows,
  SAME,
  sidesOf,
  through,
  type Answer,
  type Outer,
  type Piece,
  type Rewrite,
} from "./rewrite.js";
import { Workspace } from "./workspace.js";

export interface Geometric extends Rewrite {
  /** The variables whose best value is 0. */
  readonly zeros: readonly number[];
  /** Whether some variable is positive only because the objective would otherwise be 0. */
  readonly assumesGain: boolean;
  /** Whether the objective or a nonlinear row is 0 with those variables, so that logarithms say nothing of it. */
  readonly isDegenerate: boolean;
}

/** The step, as a share of the largest variable, by which the slope away from 0 is measured, and for how many variables. */
const STEP = 1e-8;
const MOST_SLOPES = 200;
const MOST_NAMES = 6;

function positivePart({ columns, weights, constant: offset }: Affine): Affine {
  const places = [...columns.keys()].filter((k) => weights[k] > 0);
  return {
    columns: places.map((k) => columns[k]),
    weights: places.map((k) => weights[k]),
    constant: Math.max(0, offset),
  };
}

function split(form: Affine): Sides {
  return { small: positivePart(form), large: positivePart(scale(form, -1)) };
}

/** A bound x ≥ 0 at which x stays has as its dual the slope of the Lagrangian along x. */
function addBoundDuals(model: Model, zeros: readonly number[], { x, duals }: Answer): void {
  const rows = model.constraints.flatMap((item, id) =>
    item.kind === "comparison" ? item.rows.map((row, place) => ({ row, own: duals[id], place })) : [],
  );
  const active = rows
    .filter(({ own, place }) => own[place] !== 0)
    .map(({ row, own, place }) => scale(row.body, -own[place]));
  const lagrangian = combine([model.objective?.value ?? constant(0), ...active]);
  const [base, step] = [evaluateAt(model, x).value(lagrangian), STEP * (x.reduce((a, b) => Math.max(a, b), 0) || 1)];
  const pending = new Set(zeros);
  for (const { row, own, place } of rows) {
    const [variable] = row.body.columns;
    const isBound = sidesOf(row).some(({ form }) => form.columns.length === 1 && form.constant === 0);
    if (!isBound || !pending.delete(variable)) continue;
    const slope = (h: number): number => (evaluateAt(model, x.with(variable, h)).value(lagrangian) - base) / h;
    const [near, far] = zeros.length > MOST_SLOPES ? [NaN, NaN] : [slope(step), slope(100 * step)];
    // A root of x rises ever more steeply towards 0.
    own[place] = Math.abs(near) > 1.1 * Math.abs(far) + STEP ? Infinity : near / row.body.weights[0];
  }
}

/**
 * A geometric program: over u = log x, a sum of monomials has a convex logarithm, and a monomial an affine one. So
 * P ≤ Q becomes log P ≤ log Q, and a unit on Q is 1/Q units on that. Logarithms reach only x > 0, so each variable is
 * first shown to be positive, or best at 0; otherwise the model is left alone.
 */
class GeometricProgram {
  private readonly work: Workspace;
  private readonly positivity: Positivity;
  private readonly logs: InLogarithms;
  private readonly sides: Map<Row, Piece[]> = new Map();
  private isDegenerate: boolean = false;

  constructor(
    private readonly model: Model,
    options: LoweringOptions,
  ) {
    this.work = new Workspace(model, options);
    this.positivity = new Positivity(this.work.terms.list, (own) => this.work.signOf(column(own)) === 1);
    this.logs = new InLogarithms(this.work.terms.list, this.positivity);
  }

  run(): Geometric {
    const { model, logs } = this;
    const assumesGain = this.findPositive();
    const rows = replaceRows(model, (row, { span }) =>
      (this.sides.get(row) as Piece[]).flatMap((side) => this.side(side, span)),
    );
    const { objective, outer } = model.objective ? this.objective(model.objective) : {};
    const geometric: Model = {
      ...model,
      terms: logs.terms.list,
      objective,
      constraints: rows.constraints,
      expressions: [],
    };
    const [zeros, text] = [[...logs.zeros], { ...model, terms: this.work.terms.list }];
    const { span } = model.objective ?? model.constraints[0];
    const says =
      "The model is a geometric program, and is solved for the logarithms of its variables: products become sums, and sums log_sum_exp. Below, the names of the variables stand for their logarithms.";
    return {
      model: geometric,
      notes: [{ span, says }],
      changes: "a geometric program in logarithms",
      outer,
      zeros,
      assumesGain,
      isDegenerate: this.isDegenerate,
      reliesOn: (row) => this.signBounds(row.body),
      back: ({ x: u, duals }) => {
        const x = u.map((entry, own) => (this.positivity.positive.has(own) ? Math.exp(entry) : 0));
        const slope = objective && outer ? outer.slope(evaluateAt(geometric, u).value(objective.value)) : 1;
        const answer = { x, duals: rows.dualsBack(duals, evaluateAt(text, x), slope) };
        if (zeros.length > 0) addBoundDuals(model, zeros, answer);
        return answer;
      },
    };
  }

  /** The bounds that give their logarithms to the variables of a form. */
  private signBounds(form: Affine): Row[] {
    const { reliesOn } = this.work.openLedger();
    const pending = [form];
    for (const { columns } of pending) {
      for (const own of columns) {
        if (own >= 0) this.work.signOf(column(own));
        else for (const inner of formsOfTerm(this.logs.terms.list[~own])) pending.push(inner);
      }
    }
    return [...reliesOn];
  }

  /** Returns whether the objective was needed for it. */
  private findPositive(): boolean {
    const { model, positivity, work } = this;
    const pairs: Sides[] = [];
    for (const constraint of model.constraints) {
      if (constraint.kind !== "comparison" || constraint.role === "shared") throw new NotGeometric();
      for (const row of constraint.rows) {
        const term = work.terms.lone(row.body)?.term;
        const isLogarithm = term?.kind === "atom" && term.atom === LOG;
        const sides = sidesOf(row).flatMap((side) =>
          isLogarithm ? through(side, inverted(side, work) ?? [{ ...side, rate: SAME }]) : [side],
        );
        this.sides.set(row, sides);
        for (const { form, isEquality } of sides)
          pairs.push(split(form), ...(isEquality ? [split(scale(form, -1))] : []));
      }
    }
    positivity.requireDivisors(formsOf(model));
    positivity.propagate(pairs);
    const before = positivity.positive.size;
    if (model.objective) {
      const gain = positivePart(
        scale(withConstant(model.objective.value, 0), model.objective.sense === "maximize" ? 1 : -1),
      );
      const logarithms = this.logarithmsIn(gain);
      for (const { arg } of logarithms ?? [{ arg: gain }]) positivity.require(arg, true);
      positivity.propagate(pairs);
    }
    return positivity.positive.size > before;
  }

  private side({ form, isEquality, rate }: Piece, span: Objective["span"]): Piece[] {
    const { small, large } = split(form);
    const below = this.logs.of(small, 1, span);
    if (!below && !isEquality) {
      // 0 ≤ Q holds, once Q is seen to be made of what is never negative.
      this.logs.of(large, 1, span);
      this.isDegenerate ||= !isLinear(form) && !isConstant(small);
      return [];
    }
    const above = this.logs.of(large, -1, span);
    if (isEquality) this.logs.of(small, -1, span);
    // A sum on the large side is not concave in logarithms.
    const isSum = (side: Affine): boolean => side.columns.length + Math.sign(side.constant) > 1;
    if (!above || !below || isSum(large) || (isEquality && isSum(small))) throw new NotGeometric();
    return [{ form: subtract(below, above), isEquality, rate: (at) => rate(at) / at.value(large) }];
  }

  private logarithmsIn(form: Affine): { arg: Affine; weight: number }[] | undefined {
    const summands = this.work.terms.summands(form);
    const logarithms = summands.flatMap(({ term, weight }) =>
      term.kind === "atom" && term.atom === LOG ? [{ arg: term.args[0], weight }] : [],
    );
    return summands.length > 0 && logarithms.length === summands.length && isConstant(linearPart(form))
      ? logarithms
      : undefined;
  }

  private objective({ sense, value, span }: Objective): { objective?: Objective; outer?: Outer } {
    const wish = (weight: number): 1 | -1 => (weight > 0 === (sense === "minimize") ? 1 : -1);
    const logarithms = this.logarithmsIn(value);
    if (logarithms) {
      const logs = logarithms.map(({ arg, weight }) => this.logs.of(arg, wish(weight), span));
      if (!logs.every((log) => log !== undefined)) throw new NotGeometric();
      const sum = combine([...logs, constant(value.constant)], [...logarithms.map(({ weight }) => weight), 1]);
      return { objective: { sense, value: sum, span } };
    }
    const sign = value.weights[0] < 0 ? -1 : 1;
    const log = this.logs.of(scale(withConstant(value, 0), sign), wish(sign), span);
    this.isDegenerate ||= !log && !isConstant(value);
    if (!log) return { outer: { value: () => value.constant, slope: () => 0 } };
    const objective: Objective = { sense: wish(sign) > 0 ? "minimize" : "maximize", value: log, span };
    return { objective, outer: monotone(EXP_CURVE, sign, value.constant, log, span) };
  }
}

/** The model in logarithms, if it is made of products, powers and sums of variables that are never negative. */
export function asGeometric(model: Model, options: LoweringOptions): Geometric | undefined {
  try {
    return model.discrete ? undefined : new GeometricProgram(model, options).run();
  } catch (fault) {
    if (fault instanceof NotGeometric) return undefined;
    throw fault;
  }
}

export function listZeros(text: Model, { zeros }: Geometric): string {
  const names = zeros.slice(0, MOST_NAMES).map((own) => nameOfColumn(text, own));
  return `${names.join(", ")}${zeros.length > MOST_NAMES ? " and others" : ""}`;
}
