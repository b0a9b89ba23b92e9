import { column, combine, constant, scale, shift } from "../../ir/affine.js";
import type { Model } from "../../ir/model.js";
import type { RatioProblem } from "./ratio.js";
import { evaluateAt, objectiveRows, withExtraVariable, type Claim, type Rewrite } from "./rewrite.js";

/** The model that maximizes a new last variable r under `claims`, and under a cap that keeps it bounded. */
function maximizing(model: Model, claims: readonly Claim[], cap: number): Model {
  const { span } = model.objective as NonNullable<Model["objective"]>;
  const r = column(model.size);
  return {
    ...withExtraVariable(model, "(ratio)", span),
    objective: { sense: "maximize", value: r, span },
    constraints: [...model.constraints, objectiveRows([...claims, { form: shift(r, -cap), isEquality: false }], span)],
  };
}

/** Seeks a point to begin from: one with positive dividends over convex divisors, and with the other divisors positive. */
export function startingModel({ model, ratios }: RatioProblem): Model {
  const r = column(model.size);
  const needsGain = ratios.some(({ curvature }) => curvature === "convex");
  const claims = ratios.flatMap(({ dividend, divisor, curvature }) => [
    combine([needsGain ? r : constant(0), dividend], [1, needsGain ? -1 : 0]),
    ...(curvature === "convex" ? [] : [combine([r, divisor], [1, -1])]),
  ]);
  return maximizing(
    model,
    claims.filter(({ columns }) => columns.length > 0).map((form) => ({ form, isEquality: false })),
    1,
  );
}

/**
 * A step of Dinkelbach's method, weighted as by Crouzeix, Ferland and Schaible: maximize r with
 * Nᵢ − λ·Dᵢ ≥ (r − λ)·dᵢ, where dᵢ is Dᵢ at the last point. Its best r exceeds λ exactly if some point has all its
 * ratios above λ. At the best λ, the rows' multipliers μᵢ make Σ μᵢ·Dᵢ times the slope of the least ratio, which
 * gives the duals.
 */
export function dinkelbachStep({ model, ratios }: RatioProblem, level: number, divisors: readonly number[]): Rewrite {
  const gain = shift(column(model.size), -level);
  const claims = ratios.map(({ dividend, divisor }, k) => ({
    form: combine([scale(gain, divisors[k]), divisor, dividend], [1, level, -1]),
    isEquality: false,
  }));
  const stepped = maximizing(model, claims, level + 1e3 * (Math.abs(level) || 1));
  const says = `The objective is ${ratios.length > 1 ? "the least of several ratios" : "a ratio"}. A few convex solves raise a level λ until no point has dividend − λ·divisor above 0. Below is one of them.`;
  return {
    model: stepped,
    notes: [{ span: (model.objective as NonNullable<Model["objective"]>).span, says }],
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
