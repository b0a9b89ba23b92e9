import { match } from "ts-pattern";
import { fail } from "../diagnostics/diagnostic.js";
import { excerpt, joinSpans, textOf, type Span } from "../diagnostics/span.js";
import type {
  Call, Clause, Expression, Indexing, List, Name, Product, Subscript, Sum, Transpose,
} from "../parser/syntax.js";
import { ClauseCompiler, type Frame } from "./clause.js";
import type { FunctionDefinition } from "./functions/definition.js";
import { normOf } from "./functions/norm.js";
import { raise } from "./functions/power.js";
import { FUNCTIONS } from "./functions/registry.js";
import type { Scope } from "./scope.js";
import { addLazily, forced, scaleLazily, type LazyValue } from "./values/deferred.js";
import { indexValue, indexValues, rangeValues, type Pick } from "./values/indexing.js";
import { RunningProduct } from "./values/product.js";
import { checkComplete } from "./values/selection.js";
import { stackAsRows, stackDown, stackGrid, stackList } from "./values/stacking.js";
import { describeOperand, isMatrix, isScalar, transposeValue, type Operand, type Value } from "./values/value.js";

type Thunk<Result = LazyValue> = () => Result;

function withoutBrackets(node: Expression): Expression {
  return node.kind === "group" ? withoutBrackets(node.inner) : node;
}

function checkArity({ name, arity: [least, most], usage, applyOverClause }: FunctionDefinition, call: Call): void {
  if (call.clause && !applyOverClause) {
    fail("bad-argument", call.span, `${name} does not take a for clause`, `gather the values first: ${name}([… for …])`);
  }
  if (call.args.length >= least && call.args.length <= most) return;
  const wanted = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} or ${most}`;
  const message = `${name} takes ${wanted} argument${wanted.endsWith("1") ? "" : "s"}, and is given ${call.args.length}`;
  fail("bad-argument", call.span, message, `write ${usage}`);
}

/**
 * Turns an expression into a closure that computes its value, so that a loop walks the tree once and not at every
 * step. A part that uses no index of the loops around it is computed once and kept.
 */
export class ExpressionCompiler {
  readonly clauses: ClauseCompiler;
  private readonly kept: Map<Expression, Thunk> = new Map();

  constructor(private readonly scope: Scope) {
    this.clauses = new ClauseCompiler(scope, (node, frame) => this.operand(node, frame));
  }

  /** A value that is multiplied out and has no missing cell. */
  operand(node: Expression, frame: Frame): Thunk<Operand> {
    const complete = this.complete(node, frame);
    const { span } = node;
    return () => ({ value: forced(complete()), span });
  }

  /** A value as it is stored, which may be unmultiplied or have missing cells. */
  lazy(node: Expression, frame: Frame): Thunk {
    if (node.kind === "number") return () => node.value;
    if (node.kind === "name") return this.name(node, frame);
    const known = this.kept.get(node);
    if (known) return known;
    const uses = { outermost: Infinity };
    const compute = this.build(node, { ...frame, uses });
    if (uses.outermost < frame.level) {
      frame.uses.outermost = Math.min(frame.uses.outermost, uses.outermost);
      return compute;
    }
    let value: LazyValue | undefined;
    const once = (): LazyValue => (value ??= compute());
    this.kept.set(node, once);
    return once;
  }

  private complete(node: Expression, frame: Frame): Thunk {
    const compute = this.lazy(node, frame);
    return () => {
      const value = compute();
      if (typeof value !== "number" && value.kind === "data") checkComplete(value, node.span);
      return value;
    };
  }

  private name(node: Name, frame: Frame): Thunk {
    const cell = frame.indices.get(node.name);
    if (cell) {
      frame.uses.outermost = Math.min(frame.uses.outermost, cell.level);
      return () => cell.value;
    }
    let value: LazyValue | undefined;
    return () => (value ??= this.scope.lookup(node));
  }

  private build(node: Exclude<Expression, { kind: "number" | "name" }>, frame: Frame): Thunk {
    const site = { terms: this.scope.terms, span: node.span };
    return match(node)
      .returnType<Thunk>()
      .with({ kind: "product" }, (product) => this.product(product, frame))
      .with({ kind: "indexing" }, (indexing) => this.indexing(indexing, frame))
      .with({ kind: "sum" }, (sum) => this.sum(sum, frame))
      .with({ kind: "power" }, (power) => {
        const [base, exponent] = [this.operand(power.base, frame), this.operand(power.exponent, frame)];
        return () => {
          const operand = base();
          if (power.operator === "^" && isMatrix(operand.value)) {
            const hint = "write .^ to raise each entry, a product for a matrix power, or inv(…) for an inverse";
            fail("shape-mismatch", node.span, `^ has two meanings on a matrix: ${describeOperand(operand)}`, hint);
          }
          return raise(operand, exponent(), site);
        };
      })
      .with({ kind: "group" }, ({ inner }) => this.lazy(inner, frame))
      .with({ kind: "negation" }, ({ operand }) => {
        const inner = this.complete(operand, frame);
        return () => scaleLazily(inner(), -1, site.terms, node.span);
      })
      .with({ kind: "transpose" }, ({ operand }) => {
        const inner = this.operand(operand, frame);
        return () => transposeValue(inner().value);
      })
      .with({ kind: "call" }, (call) => this.call(call, frame))
      .with({ kind: "norm" }, ({ operand, order }) => {
        const inner = this.operand(operand, frame);
        return () => normOf(inner(), order, site);
      })
      .with({ kind: "list" }, (list) => this.list(list, frame))
      .with({ kind: "grid" }, (grid) => {
        const rows = grid.rows.map((row) => row.map((item) => this.operand(item, frame)));
        return () => stackGrid(rows.map((row) => row.map((item) => item())), node.span);
      })
      .with({ kind: "comprehension" }, ({ element, clause }) => {
        const values = this.gather(element, clause, frame);
        const stack = element.kind === "list" || element.kind === "comprehension" ? stackAsRows : stackDown;
        return () => stack(values(), node.span);
      })
      .with({ kind: "text" }, () => () => fail("bad-argument", node.span, "text can only be a label in an index, or a file name"))
      .exhaustive();
  }

  private sum({ terms, span }: Sum, frame: Frame): Thunk {
    const parts = terms.map(({ value }) => this.complete(value, frame));
    const signs = terms.map(({ sign }) => sign);
    return () => addLazily(parts.map((part, k) => ({ value: part(), span: terms[k].value.span })), signs, this.scope.terms, span);
  }

  private product({ factors }: Product, frame: Frame): Thunk {
    const parts = factors.map(({ value }) => this.complete(value, frame));
    // In f(x)'f(x), both sides must be the same terms for the product to be seen as a sum of squares.
    const mirrors = factors.map(({ value }, k) =>
      value.kind !== "call" && value.kind !== "group" ? -1 : factors.findIndex((earlier, before) =>
        before < k && earlier.value.kind === "transpose" && textOf((earlier.value as Transpose).operand.span) === textOf(value.span)));
    const looksLikeIndex = factors.map(({ value }, k) =>
      value.kind === "group" && factors[k - 1]?.value.kind === "name" && factors[k - 1].value.span.end === value.span.start);
    return () => {
      const product = new RunningProduct(this.scope.terms);
      const values: LazyValue[] = [];
      factors.forEach(({ operator, value: node }, k) => {
        const value = mirrors[k] < 0 ? parts[k]() : transposeValue(values[mirrors[k]] as Value);
        if (looksLikeIndex[k] && typeof value === "number" && !isScalar(values[k - 1])) {
          refuseRoundIndex({ value: values[k - 1], span: factors[k - 1].value.span }, node);
        }
        values.push(value);
        product.apply(operator, { value, span: node.span });
      });
      return product.result();
    };
  }

  private pick(node: Subscript, frame: Frame): Thunk<Pick> {
    const { span } = node;
    if (node.kind === "everything") return () => ({ value: undefined, span });
    if (node.kind === "range") {
      const [from, to] = [this.operand(node.from, frame), this.operand(node.to, frame)];
      return () => ({ value: rangeValues(from(), to(), span), span });
    }
    const labels = (node.kind === "list" ? node.items : [node]).map((item) => (item.kind === "text" ? item.value : undefined));
    if (labels.length > 0 && labels.every((label) => label !== undefined)) return () => ({ value: labels, span });
    const operand = this.operand(node, frame);
    return () => ({ value: indexValues(operand()), span });
  }

  private indexing({ target, subscripts, span }: Indexing, frame: Frame): Thunk {
    const whole = this.lazy(target, frame);
    const picks = subscripts.map((subscript) => this.pick(subscript, frame));
    return () => indexValue({ value: forced(whole()), span: target.span }, picks.map((pick) => pick()), span);
  }

  private list({ items, span }: List, frame: Frame): Thunk {
    if (items.length > 1 && items.every((item) => item.kind === "number")) {
      return () => stackDown(items.map((item) => ({ value: item.value, span: item.span })), span);
    }
    const parts = items.map((item) => this.operand(item, frame));
    const isNested = items.length > 0 && items.every(({ kind }) => kind === "list" || kind === "comprehension");
    return () => (isNested ? stackAsRows : stackList)(parts.map((part) => part()), span);
  }

  private gather(element: Expression, clause: Clause, frame: Frame): Thunk<Operand[]> {
    const loop = this.clauses.compile(clause, frame);
    const value = this.operand(element, loop.frame);
    return () => {
      const values: Operand[] = [];
      loop.forEach(() => void values.push(value()));
      return values;
    };
  }

  private call(call: Call, frame: Frame): Thunk {
    const definition = FUNCTIONS.get(call.callee.name) as FunctionDefinition;
    const { applyOverClause, applyLazily } = definition;
    const site = { terms: this.scope.terms, span: call.span };
    checkArity(definition, call);
    if (call.clause && applyOverClause) {
      const values = this.gather(call.args[0], call.clause, frame);
      return () => applyOverClause(values(), site);
    }
    if (applyLazily) {
      const args = call.args.map((arg) => this.lazy(arg, frame));
      return () => applyLazily(args.map((arg, k) => ({ value: arg(), span: call.args[k].span })), site);
    }
    const args = call.args.map((arg) => this.operand(arg, frame));
    return () => definition.apply(args.map((arg) => arg()), site);
  }
}

function refuseRoundIndex(target: Operand<LazyValue>, brackets: Expression): never {
  const [name, index] = [excerpt(target.span), excerpt(withoutBrackets(brackets).span)];
  const span: Span = joinSpans(target.span, brackets.span);
  const hint = `write ${name}[${index}] to index, or ${name} * (${index}) to multiply`;
  return fail("round-bracket-index", span, `round brackets do not index, and ${describeOperand(target)}`, hint);
}
