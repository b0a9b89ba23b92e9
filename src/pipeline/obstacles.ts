import { warning, type Diagnostic } from "../diagnostics/diagnostic.js";
import { nameOfColumn, variableOfColumn } from "../ir/layout.js";
import type { Model } from "../ir/model.js";
import { countWrittenColumns } from "../ir/shared.js";
import type { Frame } from "../presolve/frame/frame.js";
import { listed } from "../report/explain/words.js";
import { spanOfModel } from "./failure.js";
import type { Obstacle, Outcome } from "./plan.js";

const CENTRE_THE_DATA =
  "centre the data that they multiply, as in t - mean(t), before any power is taken; or leave one of them out";
const HOLD_THEM =
  "bound them, or add a small multiple of their squares as a penalty. In a logistic fit, it means that the data is separated";

/** The weakest relation among the columns that a frame has separated. */
export function dependenceIn({ separations }: Frame): Obstacle | undefined {
  let weakest: Extract<Obstacle, { kind: "dependence" }> | undefined;
  for (const { columns, relations } of separations.flatMap(({ dependences }) => dependences))
    for (const { share, parts } of relations)
      if (!weakest || share < weakest.share)
        weakest = { kind: "dependence", columns: parts.map((k) => columns[k]).sort((a, b) => a - b), share };
  return weakest;
}

/** Names the variables that stand in the way of an optimum, and what to do about them. */
export function describeObstacle(model: Model, { obstacle, status }: Outcome): Diagnostic | undefined {
  if (!obstacle) return undefined;
  const written = countWrittenColumns(model);
  const columns = obstacle.columns.filter((column) => column < written);
  if (columns.length === 0) return undefined;
  const names = listed(columns.map((column) => nameOfColumn(model, column)));
  if (obstacle.kind === "dependence") {
    const digits = Math.min(16, Math.round(-Math.log10(obstacle.share)));
    const message = `the columns of ${names} are nearly dependent: they cancel to ${digits} digits, and double precision has too few left for the answer`;
    return warning("inaccurate", variableOfColumn(model, columns[0]).span, message, CENTRE_THE_DATA);
  }
  const running = `${names} ${columns.length === 1 ? "runs" : "run"} away`;
  const message = obstacle.hasLimit
    ? `the optimum is never reached: the objective approaches its limit as ${running}`
    : `the optimum is never reached: the objective improves for ever as ${running}, though along no ray`;
  return warning(status === "optimal" ? "not-attained" : "inaccurate", spanOfModel(model), message, HOLD_THEM);
}
