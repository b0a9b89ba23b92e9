import { match } from "ts-pattern";
import type { Alternative, Claim, Declaration, Expression, OneOf, Statement } from "../../parser/syntax.js";
import { TOP_LEVEL, type Rewriter, type Surroundings } from "./rewrite.js";

function rewriteAlternative(claim: Alternative, rewriter: Rewriter, around: Surroundings): Alternative {
  const each = (nodes: readonly Expression[]): Expression[] => nodes.map((node) => rewriter.expression(node, around));
  if (claim.form !== "one-of") return { ...claim, sides: claim.sides.map(each) };
  const values = claim.values.map((value) => rewriter.subscript(value, { ...around, mustBeData: true }));
  return { ...claim, subjects: each(claim.subjects), values: values as OneOf["values"] };
}

function rewriteClaim(claim: Claim, rewriter: Rewriter, around: Surroundings): Claim {
  return claim.form === "or"
    ? { ...claim, alternatives: claim.alternatives.map((part) => rewriteAlternative(part, rewriter, around)) }
    : rewriteAlternative(claim, rewriter, around);
}

/** The statement with each of its expressions rewritten. */
export function rewriteStatement(statement: Statement, rewriter: Rewriter): Statement {
  const value = (node: Expression): Expression => rewriter.expression(node, TOP_LEVEL);
  const optional = (node?: Expression): Expression | undefined => node && value(node);
  const shaped = <Item extends Declaration>(item: Item): Item => ({ ...item, shape: item.shape?.map(value) });
  return match(statement)
    .returnType<Statement>()
    .with({ kind: "constraint" }, (line) => {
      const [clause, inside] = line.clause ? rewriter.clause(line.clause, TOP_LEVEL) : [undefined, TOP_LEVEL];
      return { ...rewriteClaim(line, rewriter, inside), kind: "constraint", name: line.name, clause };
    })
    .with({ kind: "param" }, (line) => ({
      ...line,
      declarations: line.declarations.map((item) => ({ ...shaped(item), value: optional(item.value) })),
    }))
    .with({ kind: "var" }, (line) => ({
      ...line,
      declarations: line.declarations.map((item) => ({
        ...shaped(item),
        lower: optional(item.lower),
        upper: optional(item.upper),
        oneOf: item.oneOf && (rewriteAlternative(item.oneOf, rewriter, TOP_LEVEL) as OneOf),
      })),
    }))
    .with({ kind: "let" }, { kind: "objective" }, { kind: "expression" }, (line) => ({
      ...line,
      value: value(line.value),
    }))
    .with({ kind: "data" }, { kind: "subject-to" }, { kind: "nonconvex" }, { kind: "broken" }, (line) => line)
    .exhaustive();
}
