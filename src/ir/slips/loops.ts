import { excerpt } from "../../diagnostics/span.js";
import { expressionsOf, mentions, partsOf } from "../../parser/parts.js";
import type { Clause, Loop, Statement, Subscript } from "../../parser/syntax.js";
import { rankOf, type Site, type Slip } from "./site.js";

/** `for i in N - 1` takes one step. An entry of a table, as in `for j in next[i]`, is meant to. */
function oneStep({ index, over }: Loop, site: Site): Slip | undefined {
  if (!["number", "sum", "product", "group", "call", "power"].includes(over.kind) || over.kind === "range")
    return undefined;
  if (rankOf(site.shapeOf(over)) !== 0) return undefined;
  const text = excerpt(over.span);
  return {
    span: over.span,
    message: `${text} is one number, so ${index.name} takes that value alone`,
    hint: `write 1..${text} for every step up to it; for the one value, write [${text}]`,
  };
}

/** `for t in T..1` takes no step. */
function backwards({ over }: Loop, site: Site): Slip | undefined {
  if (over.kind !== "range" || over.to.kind !== "number" || over.to.value > 1) return undefined;
  const { from, to } = over;
  const isAbove =
    from.kind === "number" ? from.value > to.value + 1 : ![...site.indices].some((index) => mentions(from, index));
  if (!isAbove) return undefined;
  return {
    span: over.span,
    message: `a range never runs backwards, so ${excerpt(over.span)} has no steps down`,
    hint: `write ${excerpt(to.span)}..${excerpt(from.span)}`,
  };
}

/** In `… for i in 1..n, y in [0, 1]`, the interval of the variable y is read as a second loop. */
function intervalAsLoop(loop: Loop, clause: Clause, site: Site): Slip | undefined {
  const { statement } = site;
  const isOwn = statement.kind === "constraint" && statement.clause === clause && loop !== clause.loops[0];
  if (!isOwn || loop.over.kind !== "list" || !site.hasVariables(loop.index)) return undefined;
  return {
    span: loop.span,
    message: `this is read as a loop of the clause before it, not as an interval for the variable ${loop.index.name}`,
    hint: `give ${excerpt(loop.span)} a line of its own; for a loop, choose another index`,
  };
}

/** `for i in [1, n]` takes two steps. That is how the two ends are pinned, so an equality is left alone. */
function intervalAsRange({ index, over }: Loop, clause: Clause, { statement, isDimension }: Site): Slip | undefined {
  const [first, last, more] = over.kind === "list" ? over.items : [];
  if (more || first?.kind !== "number" || last?.kind !== "name" || !isDimension(last.name)) return undefined;
  if (
    statement.kind === "constraint" &&
    statement.clause === clause &&
    statement.form === "chain" &&
    statement.relations[0] === "=="
  )
    return undefined;
  return {
    span: over.span,
    message: `${index.name} takes two values, ${first.value} and ${last.name}, and none between them`,
    hint: `write ${first.value}..${last.name} for every step; for the two ends, write [${first.value}; ${last.name}]`,
  };
}

export function loopSlip(loop: Loop, clause: Clause, site: Site): Slip | undefined {
  return (
    oneStep(loop, site) ??
    backwards(loop, site) ??
    intervalAsLoop(loop, clause, site) ??
    intervalAsRange(loop, clause, site)
  );
}

export function isPartedByComma({ span }: Statement, next: Statement): boolean {
  return /^ *, *$/.test(span.source.text.slice(span.end, next.span.start));
}

/** How many constraints a line may hold before its clause is no longer looked for. */
const REACH = 8;

/** The clause of a later constraint on the same line, where this one has none, and only commas part them. */
export function clauseAhead(statements: readonly Statement[], place: number): Clause | undefined {
  for (let k = place; k < place + REACH; k++) {
    const [line, next] = [statements[k], statements[k + 1]];
    if (line.kind !== "constraint" || line.clause || next?.kind !== "constraint") return undefined;
    if (!isPartedByComma(line, next)) return undefined;
    if (next.clause) return next.clause;
  }
  return undefined;
}

export function ownClauseHint(clause: Clause): string {
  return `a for clause covers only the last constraint before it: give each constraint its own ${excerpt(clause.span).replace(/^, */, "for ")}`;
}

function isSubscriptIn(node: Subscript, name: string): boolean {
  if ("clause" in node && node.clause?.loops.some(({ index }) => index.name === name)) return false;
  if (node.kind === "indexing" && node.subscripts.some((subscript) => mentions(subscript, name))) return true;
  return partsOf(node).some((part) => isSubscriptIn(part, name));
}

/** `x[t] >= 0, u[t] >= 1 for t in 1..T`, where t is also a known name. */
export function clauseAfterComma(statements: readonly Statement[], place: number): Slip | undefined {
  const clause = clauseAhead(statements, place);
  const isUsed = ({ index }: Loop): boolean =>
    expressionsOf(statements[place]).some((side) => isSubscriptIn(side, index.name));
  const loop = clause?.loops.find(isUsed);
  if (!clause || !loop) return undefined;
  return {
    span: statements[place].span,
    message: `here ${loop.index.name} is not the index of the clause that follows`,
    hint: ownClauseHint(clause),
  };
}
