import type { Chain, ConstraintStatement, Expression, Sum } from "../../parser/syntax.js";

/** What is known of the text of a model, and of the data that has changed. */
export interface Reading {
  readonly isVariable: (name: string) => boolean;
  readonly hasVariable: (expression: Expression) => boolean;
  readonly isReached: (expression: Expression) => boolean;
}

/** The parts of a constraint that give its rows their constants, but none of their coefficients. */
export interface Roles {
  /** An equality has one expression for both. */
  readonly lower?: Expression;
  readonly upper?: Expression;
  /** What adds up to the constant of the body. If absent, that stays as it is. */
  readonly offsets?: Sum["terms"];
  /** Whether the body is one side less the other, and so is compared with 0. */
  readonly isDifference?: boolean;
}

/** Whether it is plainly linear in the variables, and 0 where they are. */
function isHomogeneous(node: Expression, reading: Reading): boolean {
  const holds = (part: Expression): boolean => isHomogeneous(part, reading);
  if (node.kind === "name") return reading.isVariable(node.name);
  if (node.kind === "indexing") return holds(node.target);
  if (node.kind === "group") return holds(node.inner);
  if (node.kind === "negation" || node.kind === "transpose") return holds(node.operand);
  if (node.kind === "sum") return node.terms.every(({ value }) => holds(value));
  if (node.kind !== "product") return false;
  const varying = node.factors.filter(({ value }) => reading.hasVariable(value));
  return varying.length === 1 && !varying[0].operator.endsWith("/") && holds(varying[0].value);
}

/** The one term without variables, or none, if all others are homogeneous and unchanged. Two could round in another order. */
function offsetsOf(side: Expression, sign: 1 | -1, reading: Reading): Sum["terms"] | undefined {
  const terms = side.kind === "sum" ? side.terms : [{ sign: 1, value: side }];
  const offsets = terms.filter(({ value }) => !reading.hasVariable(value));
  const stands = ({ value }: { value: Expression }): boolean =>
    !reading.hasVariable(value) || (!reading.isReached(value) && isHomogeneous(value, reading));
  if (offsets.length > 1 || !terms.every(stands)) return undefined;
  return offsets.map((term) => ({ sign: term.sign === sign ? 1 : -1, value: term.value }));
}

/** Undefined if the changed data may reach a coefficient. */
export function rolesIn(statement: ConstraintStatement<Chain>, reading: Reading): Roles | undefined {
  const { relations, clause, span } = statement;
  const { hasVariable, isReached } = reading;
  // An index hides a variable of its name.
  if (statement.sides.some(({ length }) => length > 1) || clause?.loops.some(({ index }) => hasVariable(index)))
    return undefined;
  const sides = statement.sides.map(([only]) => only);
  const [relation] = relations;
  if (sides.length === 2 && sides.every(hasVariable)) {
    const [left, right] = [offsetsOf(sides[0], 1, reading), offsetsOf(sides[1], -1, reading)];
    const zero: Expression = { kind: "number", value: 0, span };
    const [lower, upper] = [relation === "<=" ? undefined : zero, relation === ">=" ? undefined : zero];
    return left && right && { lower, upper, offsets: [...left, ...right], isDifference: true };
  }
  if (relation === ">=") sides.reverse();
  const place = sides.findIndex(hasVariable);
  const isRange = sides.length === 3 && place === 1 && relation === relations[1] && relation !== "==";
  if (place < 0 || sides.findLastIndex(hasVariable) !== place || !(sides.length === 2 || isRange)) return undefined;
  const [below, body, above] = [sides[place - 1], sides[place], sides[place + 1]];
  const [lower, upper] = relation === "==" ? [below ?? above, below ?? above] : [below, above];
  if (!isReached(body)) return { lower, upper };
  const offsets = offsetsOf(body, 1, reading);
  return offsets && { lower, upper, offsets };
}
