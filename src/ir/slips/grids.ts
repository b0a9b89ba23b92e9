import { excerpt, textOf } from "../../diagnostics/span.js";
import type { Expression, Grid, Subscript } from "../../parser/syntax.js";
import { rankOf, type Site, type Slip } from "./site.js";

function firstOf(node: Expression): Expression {
  return node.kind === "sum" ? firstOf(node.terms[0].value) : node;
}

function lastOf(node: Expression): Expression {
  return node.kind === "sum" ? lastOf(node.terms[node.terms.length - 1].value) : node;
}

export function isNorm(parent: Subscript | undefined): boolean {
  return parent?.kind === "norm" || (parent?.kind === "call" && /^(norm|sum_squares)$/.test(parent.callee.name));
}

/** What joins two items into one, if they look like its parts: data that fits the variable after it, or `x -1`. */
function jointOf(left: Expression, right: Expression, isNormedColumn: boolean, site: Site): string | undefined {
  if (/[,;]/.test(textOf({ ...left.span, start: left.span.end, end: right.span.start }))) return undefined;
  const [factor, next] = [lastOf(left), firstOf(right)];
  const startsWithSign = /^[-−–]/.test(textOf(right.span));
  if (startsWithSign) return isNormedColumn && site.hasVariables(left) ? "" : undefined;
  if (site.hasVariables(factor) || !site.hasVariables(next)) return undefined;
  const [a, b] = [site.shapeOf(factor), site.shapeOf(next)];
  if (!a || !b) return undefined;
  if (rankOf(a) !== 0) return a.cols > 1 && a.cols === b.rows && b.cols === 1 ? "*" : undefined;
  // Scalars side by side are ordinary entries, as in max([0 x]), unless every row is such a pair and a norm is taken.
  const isUnit = factor.kind === "number" && (factor.value === 0 || factor.value === 1);
  return !isUnit && (rankOf(b) !== 0 || isNormedColumn) ? "*" : undefined;
}

/** `[A x; B x]` is four blocks. It is taken for a slip if every gap in it could be a product or a difference. */
export function gridSlip({ rows, span }: Grid, site: Site, isInNorm: boolean): Slip | undefined {
  if (rows.every((row) => row.length === 1)) return undefined;
  const joined: string[] = [];
  for (const row of rows) {
    let text = excerpt(row[0].span);
    for (let k = 1; k < row.length; k++) {
      const joint = jointOf(row[k - 1], row[k], isInNorm && rows.length > 1, site);
      if (joint === undefined) return undefined;
      text += joint + excerpt(row[k].span);
    }
    joined.push(text);
  }
  const shown = joined.length > 4 ? [...joined.slice(0, 3), "…"] : joined;
  return {
    span,
    message: "inside square brackets a space parts the items, so these stand side by side as blocks",
    hint: `write [${shown.join("; ")}] for one item in each row; for blocks, part them with commas`,
  };
}
