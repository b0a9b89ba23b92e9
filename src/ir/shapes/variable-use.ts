import { partsOf } from "../../parser/parts.js";
import type { Clause, Condition, Expression, Statement, Subscript } from "../../parser/syntax.js";

function operandsOf(condition: Condition): readonly Expression[] {
  if (condition.kind === "compare") return condition.operands;
  return (condition.kind === "not" ? [condition.operand] : condition.operands).flatMap(operandsOf);
}

/** Which expressions mention a variable, directly or through a `let`, and so have no value until shapes are known. */
export class VariableUse {
  readonly lets: ReadonlyMap<string, Expression>;
  private readonly found: Map<Subscript, boolean> = new Map();

  /** `dimensions` are those that only a variable's shape can bind, and count as variables here. */
  constructor(
    statements: readonly Statement[],
    private readonly variables: ReadonlySet<string>,
    readonly dimensions: ReadonlySet<string>,
  ) {
    this.lets = new Map(statements.flatMap((line) => (line.kind === "let" ? [[line.name.name, line.value]] : [])));
    for (const value of this.lets.values()) this.hasVariables(value);
  }

  isWaiting({ loops, condition }: Clause): boolean {
    return (
      loops.some(({ over }) => this.hasVariables(over)) ||
      (condition !== undefined && operandsOf(condition).some((side) => this.hasVariables(side)))
    );
  }

  hasVariables(node: Subscript): boolean {
    if (node.kind === "number") return false;
    if (node.kind === "end") return this.hasVariables(node.target);
    if (node.kind === "name" && !this.lets.has(node.name))
      return this.variables.has(node.name) || this.dimensions.has(node.name);
    let answer = this.found.get(node);
    if (answer === undefined) {
      // A circular `let` meets this provisional answer, and is reported when it is built.
      this.found.set(node, false);
      const clause = node.kind === "call" || node.kind === "comprehension" ? node.clause : undefined;
      const parts = node.kind === "name" ? [this.lets.get(node.name) as Expression] : partsOf(node);
      answer = parts.some((part) => this.hasVariables(part)) || (clause !== undefined && this.isWaiting(clause));
      this.found.set(node, answer);
    }
    return answer;
  }
}
