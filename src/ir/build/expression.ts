import { match } from "ts-pattern";
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { Call, Clause, Expression, Indexing, List, Name, Subscript, Sum } from "../../parser/syntax.js";
import { ClauseCompiler, Tally, type Frame } from "./clause.js";
import { compileFactors } from "./factors.js";
import { applyAlong } from "../functions/axis.js";
import type { FunctionDefinition } from "../functions/definition.js";
import { normOf } from "../functions/norm.js";
import { matrixPowerHint, raise } from "../functions/power.js";
import { FUNCTIONS } from "../functions/registry.js";
import { indicesIn } from "./mentions.js";
import { keptByIndices, sharingRepeats } from "./reuse.js";
import { compileRunningSum } from "./running-sum.js";
import type { Scope } from "./scope.js";
import { unsupported } from "../unsupported.js";
import { addLazily, diagonalOfDeferred, forced, isDeferred, scaleLazily, type LazyValue } from "../values/deferred.js";
import { indexValue, indexValues, lastPlace, rangeValues, type Pick } from "../values/indexing.js";
import { checkComplete, entryOf } from "../values/selection.js";
import { stackAsRows, stackDown, stackGrid, stackList } from "../values/stacking.js";
import { describeOperand, isMatrix, shapeOf, storedSize, transposeValue, type Operand } from "../values/value.js";

type Thunk<Result = LazyValue> = () => Result;

function completed(value: LazyValue, span: Span): LazyValue {
  if (typeof value !== "number" && value.kind === "data" && value.describeCell) checkComplete(value, span);
  return value;
}

function checkArity({ name, arity: [least, most], usage, applyOverClause }: FunctionDefinition, call: Call): void {
  if (call.clause && !applyOverClause) {
    fail(
      "bad-argument",
      call.span,
      `${name} does not take a for clause`,
      `gather the values first: ${name}([… for …])`,
    );
  }
  if (call.clause && call.axis) fail("bad-argument", call.span, `${name} takes an axis or a for clause, but not both`);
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
  /** The parts that do use an index, so that one which is asked for twice is compiled once. */
  private readonly varying: Map<
    Expression,
    { readonly frame: Frame; readonly outermost: number; readonly compute: Thunk }
  > = new Map();

  constructor(private readonly scope: Scope) {
    this.clauses = new ClauseCompiler(scope, (node, frame) => this.operand(node, frame));
  }

  /** A value that is multiplied out and has no missing cell. */
  operand(node: Expression, frame: Frame): Thunk<Operand> {
    const compute = this.complete(node, frame);
    const { span } = node;
    return () => ({ value: forced(compute()), span });
  }

  /** A value as it is stored, which may be unmultiplied or have missing cells. */
  lazy(node: Expression, frame: Frame): Thunk {
    if (node.kind === "number") return () => node.value;
    if (node.kind === "name") return this.name(node, frame);
    const known = this.kept.get(node);
    if (known) return known;
    const earlier = frame.level > 0 ? this.varying.get(node) : undefined;
    const isReused = earlier?.frame.indices === frame.indices;
    const uses = { outermost: isReused ? earlier.outermost : Infinity };
    const compute = isReused ? earlier.compute : this.buildInLoops(node, { ...frame, uses });
    if (uses.outermost < frame.level) {
      this.varying.set(node, { frame, outermost: uses.outermost, compute });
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
    const checked = (): LazyValue => completed(compute(), node.span);
    const mayRepeat =
      frame.level > 0 && node.kind !== "number" && !(node.kind === "name" && frame.indices.has(node.name));
    return mayRepeat ? sharingRepeats(checked, this.scope.terms.shared, node.span) : checked;
  }

  /** In a loop, a long sum is not added up again where an earlier step has done most or all of the work. */
  private buildInLoops(node: Exclude<Expression, { kind: "number" | "name" }>, frame: Frame): Thunk {
    if (frame.level === 0 || (node.kind !== "call" && node.kind !== "product")) return this.build(node, frame);
    const tools = { operand: this.operand.bind(this), terms: this.scope.terms };
    const running = compileRunningSum(node, frame, tools, (own) => this.build(node, own));
    if (running) return running;
    const used = frame.level > 1 ? indicesIn(node, frame) : [];
    const compute = this.build(node, frame);
    return used.length > 0 && used.length < frame.level ? keptByIndices(compute, used) : compute;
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
      .with({ kind: "product" }, ({ factors }) =>
        compileFactors(factors, (factor) => this.complete(factor, frame), frame, this.scope),
      )
      .with({ kind: "indexing" }, (indexing) => this.indexing(indexing, frame))
      .with({ kind: "sum" }, (sum) => this.sum(sum, frame))
      .with({ kind: "power" }, (power) => {
        const [base, exponent] = [this.operand(power.base, frame), this.operand(power.exponent, frame)];
        return () => {
          const operand = base();
          if (power.operator === "^" && isMatrix(operand.value)) {
            const hint = matrixPowerHint(excerpt(power.base.span), excerpt(power.exponent.span));
            fail("shape-mismatch", node.span, `^ has two meanings on a matrix: ${describeOperand(operand)}`, hint);
          }
          return raise(operand, exponent(), site);
        };
      })
      .with({ kind: "imaginary" }, () => () => unsupported(node.span, "complex numbers"))
      .with({ kind: "ones" }, () => () => 1)
      .with({ kind: "end" }, (end) => {
        const whole = this.lazy(end.target, frame);
        return () => lastPlace(shapeOf(whole()), end);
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
        return () =>
          stackGrid(
            rows.map((row) => row.map((item) => item())),
            node.span,
          );
      })
      .with({ kind: "comprehension" }, ({ element, clause }) => {
        const values = this.gather(element, clause, frame);
        const stack = element.kind === "list" || element.kind === "comprehension" ? stackAsRows : stackDown;
        return () => stack(values(), node.span);
      })
      .with(
        { kind: "text" },
        () => () => fail("bad-argument", node.span, "text can only be a label in an index, or a file name"),
      )
      .exhaustive();
  }

  private sum({ terms, span }: Sum, frame: Frame): Thunk {
    const parts = terms.map(({ value }) => this.complete(value, frame));
    const signs = terms.map(({ sign }) => sign);
    return () =>
      addLazily(
        parts.map((part, k) => ({ value: part(), span: terms[k].value.span })),
        signs,
        this.scope.terms,
        span,
      );
  }

  private pick(node: Subscript, frame: Frame): Thunk<Pick> {
    const { span } = node;
    if (node.kind === "everything") return () => ({ value: undefined, span });
    if (node.kind === "range") {
      const [from, to] = [this.operand(node.from, frame), this.operand(node.to, frame)];
      return () => ({ value: rangeValues(from(), to(), span), span });
    }
    const labels = (node.kind === "list" ? node.items : [node]).map((item) =>
      item.kind === "text" ? item.value : undefined,
    );
    if (labels.length > 0 && labels.every((label) => label !== undefined)) return () => ({ value: labels, span });
    const operand = this.operand(node, frame);
    return () => ({ value: indexValues(operand()), span });
  }

  private indexing({ target, subscripts, span }: Indexing, frame: Frame): Thunk {
    const whole = this.lazy(target, frame);
    const picks = subscripts.map((subscript) => this.pick(subscript, frame));
    const general = (): LazyValue =>
      indexValue(
        { value: forced(whole()), span: target.span },
        picks.map((pick) => pick()),
        span,
      );
    if (
      subscripts.length > 2 ||
      !subscripts.every(({ kind }) => kind === "name" || kind === "number" || kind === "sum")
    )
      return general;
    // One entry at a time is what loops do most, and it needs no lists of places.
    const [first, second] = subscripts.map((subscript) => this.lazy(subscript as Expression, frame));
    return () => {
      const value = forced(whole());
      const [row, column] = [first(), second ? second() : 1];
      const { rows, cols } = shapeOf(value);
      const isEntry = isPlace(row, rows) && isPlace(column, cols) && (second !== undefined || cols === 1);
      return (isEntry ? entryOf(value, row - 1, column - 1) : undefined) ?? general();
    };
  }

  private list({ items, span }: List, frame: Frame): Thunk {
    if (items.length > 1 && items.every((item) => item.kind === "number")) {
      return () =>
        stackDown(
          items.map((item) => ({ value: item.value, span: item.span })),
          span,
        );
    }
    const parts = items.map((item) => this.operand(item, frame));
    const isNested = items.length > 0 && items.every(({ kind }) => kind === "list" || kind === "comprehension");
    return () =>
      (isNested ? stackAsRows : stackList)(
        parts.map((part) => part()),
        span,
      );
  }

  private gather(element: Expression, clause: Clause, frame: Frame): Thunk<Operand[]> {
    const loop = this.clauses.compile(clause, frame);
    const value = this.operand(element, loop.frame);
    return () => {
      const values: Operand[] = [];
      const tally = new Tally(LIMITS.nonzeros, "entries", clause.span);
      loop.forEach((toCome) => {
        const next = value();
        tally.add(storedSize(next.value), toCome);
        values.push(next);
      });
      return values;
    };
  }

  private call(call: Call, frame: Frame): Thunk {
    const definition = FUNCTIONS.get(call.callee.name) as FunctionDefinition;
    const { applyOverClause, applyLazily, applyToDiagonal } = definition;
    const site = { terms: this.scope.terms, span: call.span };
    checkArity(definition, call);
    if (call.axis) {
      const [axis, ...args] = [call.axis, ...call.args].map((arg) => this.operand(arg, frame));
      return () =>
        applyAlong(
          definition,
          args.map((arg) => arg()),
          axis(),
          site,
        );
    }
    if (call.clause && applyOverClause) {
      const values = this.gather(call.args[0], call.clause, frame);
      return () => applyOverClause(values(), site);
    }
    if (applyLazily) {
      const args = call.args.map((arg) => this.lazy(arg, frame));
      return () =>
        applyLazily(
          args.map((arg, k) => ({ value: arg(), span: call.args[k].span })),
          site,
        );
    }
    if (applyToDiagonal) {
      const [only, { span }] = [this.complete(call.args[0], frame), call.args[0]];
      return () => {
        const value = only();
        return isDeferred(value) && value.rows === value.cols
          ? applyToDiagonal(diagonalOfDeferred(value, site.terms, span), value)
          : definition.apply([{ value: forced(value), span }], site);
      };
    }
    const args = call.args.map((arg) => this.operand(arg, frame));
    return () =>
      definition.apply(
        args.map((arg) => arg()),
        site,
      );
  }
}

function isPlace(index: LazyValue, length: number): index is number {
  return typeof index === "number" && index >= 1 && index <= length && Number.isInteger(index);
}
