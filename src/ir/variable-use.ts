import { match } from "ts-pattern";
import type { Expression, Statement, Subscript } from "../parser/syntax.js";
import type { Shape } from "./values/value.js";

function partsOf(node: Subscript): readonly Subscript[] {
  return match(node)
    .returnType<readonly Subscript[]>()
    .with({ kind: "product" }, ({ factors }) => factors.map(({ value }) => value))
    .with({ kind: "sum" }, ({ terms }) => terms.map(({ value }) => value))
    .with({ kind: "negation" }, { kind: "transpose" }, { kind: "norm" }, ({ operand }) => [operand])
    .with({ kind: "group" }, ({ inner }) => [inner])
    .with({ kind: "power" }, ({ base, exponent }) => [base, exponent])
    .with({ kind: "indexing" }, ({ target, subscripts }) => [target, ...subscripts])
    .with({ kind: "range" }, ({ from, to }) => [from, to])
    .with({ kind: "call" }, ({ args }) => args)
    .with({ kind: "list" }, ({ items }) => items)
    .with({ kind: "grid" }, ({ rows }) => rows.flat())
    .with({ kind: "comprehension" }, ({ element }) => [element])
    .with({ kind: "number" }, { kind: "text" }, { kind: "name" }, { kind: "everything" }, () => [])
    .exhaustive();
}

/** Which expressions mention a variable, directly or through a `let`, and so have no value until shapes are known. */
export class VariableUse {
  readonly lets: ReadonlyMap<string, Expression>;
  readonly declaredShapes: Map<string, Shape> = new Map();
  private readonly found: Map<Subscript, boolean> = new Map();

  /** `waiting` are the variables, and the dimensions that only a variable's shape can bind. */
  constructor(statements: readonly Statement[], private readonly waiting: ReadonlySet<string>) {
    this.lets = new Map(statements.flatMap((line) => (line.kind === "let" ? [[line.name.name, line.value]] : [])));
    for (const value of this.lets.values()) this.hasVariables(value);
  }

  hasVariables(node: Subscript): boolean {
    if (node.kind === "number") return false;
    if (node.kind === "name" && !this.lets.has(node.name)) return this.waiting.has(node.name);
    let answer = this.found.get(node);
    if (answer === undefined) {
      // A circular `let` meets this provisional answer, and is reported when it is built.
      this.found.set(node, false);
      const clause = node.kind === "call" || node.kind === "comprehension" ? node.clause : undefined;
      const parts = node.kind === "name" ? [this.lets.get(node.name) as Expression] : partsOf(node);
      answer = parts.some((part) => this.hasVariables(part)) || (clause?.loops.some(({ over }) => this.hasVariables(over)) ?? false);
      this.found.set(node, answer);
    }
    return answer;
  }
}
