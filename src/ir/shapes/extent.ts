import type { Subscript } from "../../parser/syntax.js";
import type { CompiledClause, Frame } from "../build/clause.js";
import type { ExpressionCompiler } from "../build/expression.js";
import { indexValues } from "../values/indexing.js";
import type { Shape } from "../values/value.js";
import type { Evidence } from "./demands.js";
import { quietly } from "./known-shapes.js";
import type { VariableUse } from "./variable-use.js";

function atEveryStep(clauses: readonly CompiledClause[], visit: () => void): void {
  if (clauses.length === 0) visit();
  else clauses[0].forEach(() => atEveryStep(clauses.slice(1), visit));
}

/** The least shape that holds every entry which the model picks from a variable. */
export function extentOf({ indexings }: Evidence, compiler: ExpressionCompiler, use: VariableUse): Shape | undefined {
  const reach = [0, indexings.some(({ node }) => node.subscripts.length > 1) ? 0 : 1];
  const measure = (subscript: Subscript, axis: number, frame: Frame, clauses: readonly CompiledClause[]): void => {
    if (subscript.kind === "everything" || use.hasVariables(subscript)) return;
    const last = compiler.operand(subscript.kind === "range" ? subscript.to : subscript, frame);
    atEveryStep(clauses, () => {
      for (const index of indexValues(last())) reach[axis] = Math.max(reach[axis], Math.round(index));
    });
  };
  for (const {
    node,
    setting: { frame, clauses },
  } of indexings) {
    if (!clauses) return undefined;
    node.subscripts.slice(0, 2).forEach((subscript, axis) => quietly(() => measure(subscript, axis, frame, clauses)));
  }
  return reach[0] > 0 && reach[1] > 0 ? { rows: reach[0], cols: reach[1] } : undefined;
}
