import type { Span } from "../../diagnostics/span.js";
import type { Call, Expression, Name, Statement } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import { Rewriter, TOP_LEVEL, type Surroundings } from "../names/rewrite.js";
import type { Frame, IndexCell } from "./clause.js";

/** The names in an expression, but for those in the calls that `skips` picks. */
function namesIn(expression: Expression, skips: (name: string) => boolean): Map<string, Name> {
  const names = new Map<string, Name>();
  let skipped: Span | undefined;
  const read = (name: Name, { indices }: Surroundings, call?: Call): Name[] => {
    if (skipped && name.span.start >= skipped.start && name.span.end <= skipped.end) return [name];
    if (call && skips(name.name)) skipped = call.span;
    else if (!call && !indices.has(name.name) && !names.has(name.name)) names.set(name.name, name);
    return [name];
  };
  new Rewriter({ read, functionOf: ({ name }) => name }).expression(expression, TOP_LEVEL);
  return names;
}

/** The indices of the loops around an expression that it uses. */
export function indicesIn(expression: Expression, { indices }: Frame): IndexCell[] {
  return [...namesIn(expression, () => false).keys()].flatMap((name) => indices.get(name) ?? []);
}

/** The names on whose values an expression depends. The x of `size(x)` is not one. */
function valuesIn(expression: Expression): Set<string> {
  return new Set(namesIn(expression, (name) => FUNCTIONS.get(name)?.curvature === "data").keys());
}

/** Tells whether the text of an expression has a variable in it, if only through a `let` or under a weight of 0. */
export function variableFinder(
  statements: readonly Statement[],
  isVariable: (name: string) => boolean,
): (expression: Expression) => boolean {
  const lets = new Map(statements.flatMap((line) => (line.kind === "let" ? [[line.name.name, line.value]] : [])));
  const answers = new Map<Expression, boolean>();
  return (expression) => {
    if (expression.kind === "number") return false;
    if (!answers.has(expression)) {
      const names = valuesIn(expression);
      for (const name of names) for (const inner of lets.has(name) ? valuesIn(lets.get(name)!) : []) names.add(inner);
      answers.set(expression, [...names].some(isVariable));
    }
    return answers.get(expression) as boolean;
  };
}
