import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { Expression, ParamDeclaration } from "../../parser/syntax.js";
import { topFrame } from "../build/clause.js";
import type { ExpressionCompiler } from "../build/expression.js";
import type { Dimension, Scope } from "../build/scope.js";
import type { AnyValue } from "../complex/value.js";
import type { Labels } from "../model.js";
import type { MatrixFamily } from "../values/family.js";
import { checkSize, shapeOf, type Operand } from "../values/value.js";
import { alignTo } from "./alignment.js";
import type { Family, Table } from "./table.js";

/** The declaration that each member of a family must fit. */
export function memberDeclaration({ name, shape, span }: ParamDeclaration): ParamDeclaration {
  return { name, shape: shape?.slice(1), span };
}

/** Refuses data whose depth is not the declared one. */
export function checkDepth(data: Table | Family, { name: { name }, shape, span }: ParamDeclaration): void {
  if (!shape || (data.kind === "family") === (shape.length === 3)) return;
  if (data.kind === "family") {
    const [{ rows, cols }] = data.members;
    const hint = `declare a family of matrices, with three lengths: ${name}[${data.members.length}, ${rows}, ${cols}]`;
    fail("shape-mismatch", span, `the data of ${name} is three deep`, hint);
  }
  fail("shape-mismatch", span, `${name} is declared as a family of matrices, but its data is not three deep`);
}

export function memberTables({ members, imaginary, origin }: Family): Table[] {
  return members.map((matrix, k) => ({
    kind: "table",
    matrix,
    imaginary: imaginary && [imaginary[k]],
    rowIsVector: false,
    origin: origin && { file: `${origin.file}, matrix ${k + 1}` },
  }));
}

/** The items of the literal that gives a family: `[A, B]`, `[A; B]` or `[… for k in 1..m]`. */
export function writtenMembers(node: Expression, compiler: ExpressionCompiler): Operand<AnyValue>[] {
  if (node.kind === "comprehension") return compiler.gather(node.element, node.clause, topFrame())();
  const isColumn = node.kind === "grid" && node.rows.every((row) => row.length === 1);
  const items = node.kind === "list" ? node.items : isColumn ? node.rows.flat() : undefined;
  if (items) return items.map((item) => compiler.anyOperand(item, topFrame())());
  const hint = "write a list of its matrices, as [A, B] or [k A for k in 1..m]";
  return fail("shape-mismatch", node.span, `${excerpt(node.span)} is no family of matrices`, hint);
}

/** The same matrix, once for each place along the first length. */
export function repeated(member: AnyValue, { length }: Dimension, span: Span): AnyValue[] {
  checkSize(length, LIMITS.dimension, "matrices", span);
  return new Array<AnyValue>(length).fill(member);
}

/** Fits the members to the first length of the declaration, which is `bound` if anything has set it. */
export function familyOf(
  given: { readonly members: readonly AnyValue[]; readonly labels?: Labels },
  { name: { name }, shape: [count] = [], span }: ParamDeclaration,
  bound: Dimension | undefined,
  scope: Scope,
): MatrixFamily {
  const { length } = given.members;
  if (length === 0) fail("shape-mismatch", span, `the family ${name} has no matrices`);
  const places = given.labels && bound?.labels && alignTo(given.labels, bound.labels, name, bound.origin, span);
  if (bound && bound.length !== length) {
    const wanted = count.kind === "number" ? "it is declared with" : `${excerpt(count.span)} is`;
    fail("shape-mismatch", span, `${name} has ${length} matrices, but ${wanted} ${bound.length}`);
  }
  const labels = bound?.labels ?? given.labels;
  if (count?.kind === "name" && (!bound || (labels && !bound.labels)))
    scope.dimensions.set(count.name, { length, labels, origin: name });
  const members = places?.map((place) => given.members[place]) ?? given.members;
  const { rows, cols } = shapeOf(members[0]);
  return { rows, cols, members, labels };
}
