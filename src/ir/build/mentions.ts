import type { Span } from "../../diagnostics/span.js";
import type { Call, Expression, Name, Statement } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import { Rewriter, TOP_LEVEL, type Surroundings } from "../names/rewrite.js";

/** The names on whose values an expression depends. The x of `size(x)` is not one. */
export function namesIn(expression: Expression): Set<string> {
  const names = new Set<string>();
  let measured: Span | undefined;
  const read = (name: Name, { indices }: Surroundings, call?: Call): Name[] => {
    if (measured && name.span.start >= measured.start && name.span.end <= measured.end) return [name];
    if (call && FUNCTIONS.get(name.name)?.curvature === "data") measured = call.span;
    else if (!call && !indices.has(name.name)) names.add(name.name);
    return [name];
  };
  new Rewriter({ read, functionOf: ({ name }) => name }).expression(expression, TOP_LEVEL);
  return names;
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
      const names = namesIn(expression);
      for (const name of names) for (const inner of lets.has(name) ? namesIn(lets.get(name)!) : []) names.add(inner);
      answers.set(expression, [...names].some(isVariable));
    }
    return answers.get(expression) as boolean;
  };
}
