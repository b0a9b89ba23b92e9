import { excerpt } from "../../diagnostics/span.js";
import type { Call, Expression, Power } from "../../parser/syntax.js";
import { describeShape } from "../values/value.js";
import { rankOf, type Site, type Slip } from "./site.js";

/** What other tools take down each column of a matrix. */
const REDUCTIONS: ReadonlySet<string> = new Set(["sum", "mean", "std", "variance", "max", "min"]);

/** `max(X, 2)` beside `sum(X, 2)`, where the second argument is an axis. */
function axisAsRival({ callee: { name }, args, span }: Call, site: Site): Slip | undefined {
  const [matrix, rival] = args;
  if ((name !== "max" && name !== "min") || args.length !== 2 || rival.kind !== "number") return undefined;
  if ((rival.value !== 1 && rival.value !== 2) || rankOf(site.shapeOf(matrix)) !== 2) return undefined;
  const [text, axis] = [excerpt(matrix.span), rival.value];
  return {
    span,
    message: `this compares each entry of ${text} with the number ${axis}`,
    hint: `write ${name}(${text}, axis = ${axis}) for that of each ${axis === 1 ? "column" : "row"}; to compare, write ${name}(${axis}, ${text})`,
  };
}

/** `cvar(loss, 0.05)` is the mean of nearly all the losses. */
function tailAsLevel({ callee: { name }, args: [, level] }: Call): Slip | undefined {
  if (name !== "cvar" || level?.kind !== "number" || !(level.value > 0 && level.value < 0.5)) return undefined;
  const [tail, rest] = [level.value, 1 - level.value].map((share) => Number(share.toPrecision(12)));
  return {
    span: level.span,
    message: `at the level ${tail}, cvar is the mean of the largest ${rest} of the losses`,
    hint: `write ${rest} for the worst ${tail} of them; to keep this level, write 1 - ${rest}`,
  };
}

export function callSlip(call: Call, site: Site): Slip | undefined {
  return axisAsRival(call, site) ?? tailAsLevel(call);
}

/** `sum(X)` or `mean(R)` is one number, but meets a vector that has an entry for each column or each row. */
export function missingAxis(node: Expression, other: Expression, site: Site, prime: string = ""): Slip | undefined {
  if (node.kind === "transpose") return missingAxis(node.operand, other, site);
  if (node.kind !== "call" || !REDUCTIONS.has(node.callee.name)) return undefined;
  if (node.args.length !== 1 || node.axis || node.clause) return undefined;
  const matrix = site.shapeOf(node.args[0]);
  const vector = rankOf(matrix) === 2 ? site.shapeOf(other) : undefined;
  if (!matrix || !vector || rankOf(vector) !== 1) return undefined;
  const [name, text, length] = [node.callee.name, excerpt(node.args[0].span), vector.rows * vector.cols];
  const options = [matrix.cols, matrix.rows].flatMap((count, k) =>
    count === length
      ? [`write ${name}(${text}, axis = ${k + 1})${prime} for that of each ${k === 0 ? "column" : "row"}`]
      : [],
  );
  if (options.length === 0) return undefined;
  return {
    span: node.span,
    message: `${excerpt(node.span)} is one number, over all the entries, but ${excerpt(other.span)} is ${describeShape(vector)}`,
    hint: `${options.join("; ")}; for the one number, write ${name}(vec(${text}))`,
  };
}

/** On paper, Σ(a − b)² is a sum of squares. */
export function squareOfTotal({ base, exponent, span }: Power, site: Site): Slip | undefined {
  if (base.kind !== "call" || !/^(sum|mean)$/.test(base.callee.name) || base.args.length !== 1 || base.axis)
    return undefined;
  const [residual] = base.args;
  if (exponent.kind !== "number" || exponent.value !== 2 || !site.hasVariables(residual)) return undefined;
  if (residual.kind !== "sum" || residual.terms.every(({ sign }) => sign > 0)) return undefined;
  const clause = base.clause ? ` ${excerpt(base.clause.span)}` : "";
  const power = rankOf(base.clause ? undefined : site.shapeOf(residual)) === 2 ? ".^2" : "^2";
  return {
    span,
    message: `this squares the ${base.callee.name}, and not each of its terms`,
    hint: `write ${base.callee.name}((${excerpt(residual.span)})${power}${clause}) to square each; for the square of the whole, write (${excerpt(base.span)})^2`,
  };
}
