import { ProgramBuilder } from "../../canon/builder.js";
import { Convexity } from "../../canon/convexity.js";
import { Factorizer } from "../../canon/reduction/1-factor.js";
import { ModelError } from "../../diagnostics/diagnostic.js";
import { NOWHERE } from "../../diagnostics/span.js";
import { isConstant, isLinear, scale } from "../../ir/affine.js";
import { elaborate } from "../../ir/build/elaborate.js";
import { asDeclared } from "../../ir/complex/parts.js";
import type { Affine, Model } from "../../ir/model.js";
import { withRemainders } from "../../ir/rounding.js";
import { isFamily } from "../../ir/values/family.js";
import { describeShape } from "../../ir/values/value.js";
import type { Clause, Expression, Statement } from "../../parser/syntax.js";
import { counted, formatNumber } from "../../report/text.js";
import type { Analysis } from "./analysis.js";
import { subjectAt } from "./hover.js";

/** By the rules that the reduction itself follows, with the signs that the model's bounds give. */
function curvatureOf(model: Model, forms: readonly Affine[]): string {
  if (forms.every(isConstant)) return "constant";
  if (forms.every(isLinear)) return "affine";
  const [isConvex, isConcave] = [1, -1].map((sign) => {
    const rules = new Convexity(model, new ProgramBuilder(model.size, NOWHERE), { factorizer: new Factorizer() });
    try {
      withRemainders(model.remainders, false, () => {
        for (const form of forms) rules.above(scale(form, sign), { kind: "objective", sense: "minimize" });
      });
      return true;
    } catch (fault) {
      if (fault instanceof ModelError) return false;
      throw fault;
    }
  });
  if (isConvex) return isConcave ? "affine" : "convex";
  return isConcave ? "concave" : "not known to be convex or concave";
}

/** The expression's values at all steps of the clauses, stacked. */
function atEveryStep(node: Expression, clauses: readonly Clause[]): Expression {
  const { span } = node;
  const operands = clauses.flatMap(({ condition }) => condition ?? []);
  const condition = operands.length > 1 ? { kind: "and" as const, operands, span } : operands[0];
  const clause = { loops: clauses.flatMap(({ loops }) => loops), condition, span };
  return { kind: "comprehension", element: node, clause, span };
}

/** Builds the model once more, with the expression and its two lengths as bare statements. */
function measureExpression({ reading, bound }: Analysis, node: Expression, isStepped: boolean): string | undefined {
  const { span } = node;
  const lengths = [1, 2].map((value): Expression => {
    const args: Expression[] = [node, { kind: "number", value, span }];
    return { kind: "call", callee: { kind: "name", name: "size", span }, args, brackets: span, span };
  });
  const extra = [...lengths, node].map((value): Statement => ({ kind: "expression", value, span }));
  const statements = [...reading.program.statements, ...extra];
  const { model, bare } = elaborate({ ...reading.program, statements }, bound.sources);
  const [rows, cols, real, imaginary] = bare.map(({ entries }) => entries);
  if (!real) return undefined;
  const shape = describeShape({ rows: rows[0].constant, cols: cols[0].constant });
  if (imaginary) {
    const curvature = curvatureOf(model, [...real, ...imaginary]);
    const known = curvature === "affine" || curvature === "constant" ? `, ${curvature}` : "";
    return `${isStepped ? "" : `${shape}, `}complex${known}`;
  }
  const curvature = curvatureOf(model, real);
  if (isStepped) return `${curvature} at every step`;
  const isNumber = real.length === 1 && curvature === "constant";
  return `${shape}, ${curvature}${isNumber ? `: ${formatNumber(real[0].constant)}` : ""}`;
}

function measureName({ reading: { model, parameters } }: Analysis, name: string): string | undefined {
  const variable = asDeclared(model.variables).find((item) => item.name === name);
  if (variable) {
    const [rows = 1, cols = 1] = variable.layout.lengths;
    const isWhole = model.discrete?.some((item) => item.name === `${name}.integer`);
    return `${describeShape({ rows, cols })}, ${variable.part ? "complex, " : isWhole ? "integer, " : ""}affine`;
  }
  const value = parameters.get(name);
  if (value === undefined) return undefined;
  if (isFamily(value)) return `a family of ${value.members.length}, each ${describeShape(value)}, constant`;
  return `${describeShape(value)}, constant${typeof value === "number" ? `: ${formatNumber(value)}` : ""}`;
}

/** The shape and the curvature of what stands at a place, if the data suffices to tell. */
export function measure(analysis: Analysis, offset: number): string | undefined {
  const { node, clauses = [], binding } = subjectAt(analysis, offset) ?? {};
  if (!node || binding?.role === "index") return undefined;
  if (binding?.role === "constraint") {
    const constraint = analysis.reading.model.constraints.find(({ name }) => name === binding.name);
    return constraint?.kind === "comparison" ? counted(constraint.rows.length, "row") : undefined;
  }
  if (clauses.length > 0) return measureExpression(analysis, atEveryStep(node, clauses), true);
  return (binding && measureName(analysis, binding.name)) ?? measureExpression(analysis, node, false);
}
