import type { Claim, Expression, Statement, Subscript } from "./syntax.js";

/** The expressions directly inside one, leaving out those of its clause. */
export function partsOf(node: Subscript): readonly Subscript[] {
  switch (node.kind) {
    case "product":
      return node.factors.map(({ value }) => value);
    case "sum":
      return node.terms.map(({ value }) => value);
    case "negation":
    case "transpose":
    case "norm":
      return [node.operand];
    case "group":
      return [node.inner];
    case "power":
      return [node.base, node.exponent];
    case "indexing":
      return [node.target, ...node.subscripts];
    case "range":
      return [node.from, node.to];
    case "call":
      return node.args;
    case "list":
      return node.items;
    case "grid":
      return node.rows.flat();
    case "comprehension":
      return [node.element];
    case "number":
    case "imaginary":
    case "ones":
    case "end":
    case "text":
    case "name":
    case "everything":
      return [];
  }
}

export function sidesOf(claim: Claim): readonly Expression[] {
  if (claim.form === "or") return claim.alternatives.flatMap(sidesOf);
  return claim.form === "one-of" ? claim.subjects : claim.sides.flat();
}

/** The expressions directly inside a statement, leaving out shapes and clauses. */
export function expressionsOf(statement: Statement): readonly Expression[] {
  if (statement.kind === "constraint") return sidesOf(statement);
  if (statement.kind === "param") return statement.declarations.flatMap(({ value }) => value ?? []);
  if (statement.kind === "var")
    return statement.declarations.flatMap(({ lower, upper }) => [lower ?? [], upper ?? []].flat());
  return "value" in statement ? [statement.value] : [];
}

/** Whether a name stands anywhere in an expression. */
export function mentions(node: Subscript, name: string): boolean {
  return node.kind === "name" ? node.name === name : partsOf(node).some((part) => mentions(part, name));
}
