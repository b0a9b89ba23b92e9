import type { Span } from "../../diagnostics/span.js";
import { column, combine, scale, shift, subtract } from "../../ir/affine.js";
import type { Affine, Model, Objective } from "../../ir/model.js";
import type { RatioProblem } from "./ratio.js";
import { evaluateAt, objectiveRows, withExtraVariable, type Rewrite } from "./rewrite.js";

/** The model that maximizes a new last variable r with `forms` ≤ 0, and under a cap that keeps it bounded. */
function maximizing(model: Model, forms: readonly Affine[], cap: number, span: Span): Model {
  const r = column(model.size);
  const claims = [...forms, shift(r, -cap)].map((form) => ({ form, isEquality: false }));
  return {
    ...withExtraVariable(model, "(ratio)", span),
    objective: { sense: "maximize", value: r, span },
    constraints: [...model.constraints, objectiveRows(claims, span)],
  };
}

/** Seeks a feasible point at which some concave forms are all positive. Its last column is the least of them and 1. */
export function keepingPositive(model: Model, forms: readonly Affine[], span: Span): Model {
  return maximizing(
    model,
    forms.map((form) => subtract(column(model.size), form)),
    1,
    span,
  );
}

/** Seeks a point to begin from: with positive dividends if any divisor is convex, and with the other divisors positive. */
export function startingModel({ model, ratios }: RatioProblem): Model {
  const needsGain = ratios.some(({ curvature }) => curvature === "convex");
  const forms = ratios.flatMap(({ dividend, divisor, curvature }) => [
    ...(needsGain ? [dividend] : []),
    ...(curvature === "convex" ? [] : [divisor]),
  ]);
  return keepingPositive(model, forms, ratios[0].span);
}

/**
 * A step of Dinkelbach's method, weighted as by Crouzeix, Ferland and Schaible: maximize r with
 * Nᵢ − λ·Dᵢ ≥ (r − λ)·dᵢ, where dᵢ is Dᵢ at the last point. Its best r exceeds λ exactly if some point has all its
 * ratios above λ. At the best λ, the rows' multipliers μᵢ make Σ μᵢ·Dᵢ times the slope of the least ratio, which
 * gives the duals.
 */
export function dinkelbachStep({ model, ratios }: RatioProblem, level: number, divisors: readonly number[]): Rewrite {
  const { span } = model.objective as Objective;
  const gain = shift(column(model.size), -level);
  const forms = ratios.map(({ dividend, divisor }, k) =>
    combine([scale(gain, divisors[k]), divisor, dividend], [1, level, -1]),
  );
  const stepped = maximizing(model, forms, level + 10 * (Math.abs(level) || 1), span);
  const says = `The objective is ${ratios.length > 1 ? "the least of several ratios" : "a ratio"}. A few convex solves raise a level λ until no point has dividend − λ·divisor above 0. Below is one of them.`;
  return {
    model: stepped,
    notes: [{ span, says }],
    changes: "a sequence of solves for a ratio",
    back({ x: extended, duals }) {
      const x = extended.slice(0, model.size);
      const at = evaluateAt(model, x);
      const multipliers = duals[duals.length - 1];
      const weight = ratios.reduce((sum, { divisor }, k) => sum + multipliers[k] * at.value(divisor), 0);
      return { x, duals: duals.slice(0, -1).map((own) => own.map((dual) => dual && dual / weight)) };
    },
  };
}
