import { excerpt, joinSpans } from "../../diagnostics/span.js";
import { isNumber } from "../../parser/relations.js";
import type { Chain, ConstraintStatement, Expression, Statement } from "../../parser/syntax.js";
import { missingAxis } from "./calls.js";
import { isPartedByComma } from "./loops.js";
import { rankOf, type Site, type Slip } from "./site.js";

/** Looks at one side of a constraint, beside the other. */
type SideRule = (side: Expression, other: Expression, site: Site) => Slip | undefined;

/** In `x[i] <= u for i in 1..n`, each x[i] is held below every entry of u. */
const missingIndex: SideRule = (side, other, site) => {
  if (side.kind !== "name" || other.kind !== "indexing" || other.subscripts.length !== 1) return undefined;
  const [index] = other.subscripts;
  if (index.kind !== "name" || !site.indices.has(index.name)) return undefined;
  const [whole, indexed] = [site.shapeOf(side), site.shapeOf(other.target)];
  if (rankOf(whole) !== 1 || whole?.rows !== indexed?.rows || whole?.cols !== indexed?.cols) return undefined;
  if (other.target.kind === "name" && other.target.name === side.name) return undefined;
  return {
    span: side.span,
    message: `${side.name} has no index, so each step compares all its entries with ${excerpt(other.span)}`,
    hint: `write ${side.name}[${index.name}] for one entry; for all of them, write ${side.name}[:]`,
  };
};

/** `c x' <= 1` holds for each entry of a matrix. */
const outerProduct: SideRule = (side, other, site) => {
  if (side.kind !== "product" || side.factors.length !== 2 || !/^(\*|beside)$/.test(side.factors[1].operator))
    return undefined;
  const [{ value: column }, { value: row }] = side.factors;
  if (row.kind !== "transpose" || site.hasVariables(column) === site.hasVariables(row)) return undefined;
  const [left, right] = [site.shapeOf(column), site.shapeOf(row)];
  if (left?.cols !== 1 || right?.rows !== 1 || left.rows !== right.cols || left.rows === 1) return undefined;
  if (rankOf(site.shapeOf(other)) !== 0) return undefined;
  return {
    span: side.span,
    message: `a vector is a column, so this is a ${left.rows}×${left.rows} matrix and no inner product`,
    hint: `write ${excerpt(column.span)}'${excerpt(row.operand.span)} for the inner product; for the matrix, write (${excerpt(side.span)})`,
  };
};

const RULES: readonly SideRule[] = [missingAxis, missingIndex, outerProduct];

export function sideSlip(statement: ConstraintStatement, site: Site): Slip | undefined {
  if (statement.form !== "chain") return undefined;
  const { sides } = statement;
  for (let k = 1; k < sides.length; k++) {
    const [[left], [right]] = [sides[k - 1], sides[k]];
    for (const rule of RULES) {
      const slip = rule(left, right, site) ?? rule(right, left, site);
      if (slip) return slip;
    }
  }
  return undefined;
}

function isOneInequality(line: Statement | undefined): line is ConstraintStatement<Chain> {
  return (
    line?.kind === "constraint" &&
    line.form === "chain" &&
    line.relations.length === 1 &&
    line.relations[0] !== "==" &&
    !line.clause
  );
}

/** `lo <= x, y <= hi` is two bounds, but on paper it often means four. The parser sees this for itself between numbers. */
export function sharedBounds(first: Statement, second: Statement | undefined, site: Site): Slip | undefined {
  if (!isOneInequality(first) || !isOneInequality(second) || second.name || !isPartedByComma(first, second))
    return undefined;
  const [[low], [x], [y], [high]] = [...first.sides, ...second.sides];
  const [relation] = first.relations;
  if (relation !== second.relations[0] || x.kind !== "name" || y.kind !== "name" || x.name === y.name) return undefined;
  if (!site.hasVariables(x) || !site.hasVariables(y) || site.hasVariables(low) || site.hasVariables(high))
    return undefined;
  if (isNumber(low) && isNumber(high)) return undefined;
  const boxed = (value: Expression): string =>
    [low, value, high].map(({ span }) => excerpt(span)).join(` ${relation} `);
  return {
    span: joinSpans(first.span, second.span),
    message: `this is read as two constraints, ${excerpt(first.span)} and ${excerpt(second.span)}`,
    hint: `to bound each on both sides, write ${boxed(x)}, ${boxed(y)}; otherwise part the two with ";"`,
  };
}
