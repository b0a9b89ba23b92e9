import { match } from "ts-pattern";
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { Call, Clause, Expression, List, Name, Sum } from "../../parser/syntax.js";
import { raiseComplex } from "../complex/entrywise.js";
import { applyOverSteps, applyToComplex, complexNorm } from "../complex/functions.js";
import { realValue } from "../complex/real.js";
import {
  areReal,
  IMAGINARY_UNIT,
  isComplex,
  joinParts,
  realPart,
  transposedAs,
  type AnyValue,
} from "../complex/value.js";
import type { Place } from "../values/origins.js";
import { ClauseCompiler, Tally, type Frame, type IndexCell } from "./clause.js";
import { compileFactors } from "./factors.js";
import { applyAlong } from "../functions/axis.js";
import type { FunctionDefinition } from "../functions/definition.js";
import { normOf } from "../functions/norm.js";
import { matrixPowerHint, raise } from "../functions/power.js";
import { FUNCTIONS } from "../functions/registry.js";
import { IndexCompiler } from "./indices.js";
import { indicesIn } from "./mentions.js";
import { keptByIndices, sharingRepeats } from "./reuse.js";
import { compileRunningSum } from "./running-sum.js";
import type { Scope } from "./scope.js";
import {
  addLazily,
  diagonalOfDeferred,
  isDeferred,
  multipliedOut,
  scaleLazily,
  type LazyValue,
} from "../values/deferred.js";
import { failFamily } from "../values/family.js";
import { checkComplete, transposeData } from "../values/selection.js";
import { stackAsRows, stackDown, stackGrid, stackList } from "../values/stacking.js";
import { describeOperand, isMatrix, storedSize, type Data, type Operand, type Value } from "../values/value.js";

type Thunk<Result = LazyValue> = () => Result;

function hasGaps(value: LazyValue): value is Data & { readonly describeCell: object } {
  return typeof value !== "number" && value.kind === "data" && value.describeCell !== undefined;
}

function completed(value: LazyValue, span: Span): LazyValue {
  if (hasGaps(value)) checkComplete(value, span);
  if (isComplex(value)) for (const part of [value.re, value.im]) completed(part, span);
  return value;
}

function checkArity(
  { name, arity: [least, most], usage, hintForMore, applyOverClause }: FunctionDefinition,
  call: Call,
): void {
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
  fail("bad-argument", call.span, message, (call.args.length > most ? hintForMore : undefined) ?? `write ${usage}`);
}

/**
 * Turns an expression into a closure that computes its value, so that a loop walks the tree once and not at every
 * step. A part that uses no index of the loops around it is computed once and kept.
 */
export class ExpressionCompiler {
  readonly clauses: ClauseCompiler;
  private readonly indices: IndexCompiler;
  private readonly kept: Map<Expression, Thunk> = new Map();
  /** The parts that do use an index, so that one which is asked for twice is compiled once. */
  private readonly varying: Map<
    Expression,
    { readonly frame: Frame; readonly outermost: number; readonly compute: Thunk }
  > = new Map();

  constructor(private readonly scope: Scope) {
    this.indices = new IndexCompiler(scope, this);
    this.clauses = new ClauseCompiler(scope, (node, frame) => this.operand(node, frame));
  }

  /** Drops what has been computed, since the data behind it has changed. */
  forget(): void {
    this.kept.clear();
    this.varying.clear();
  }

  /** A real value that is multiplied out and has no missing cell. `demand` says why it must be real. */
  operand(node: Expression, frame: Frame, demand: string = "only a real value can stand here"): Thunk<Operand> {
    const compute = this.anyOperand(node, frame);
    return () => {
      const operand = compute();
      if (!isComplex(operand.value)) return operand as Operand;
      return { value: realValue(operand, this.scope.terms, demand), span: node.span };
    };
  }

  /** The same, real or complex. */
  anyOperand(node: Expression, frame: Frame): Thunk<Operand<AnyValue>> {
    const compute = this.complete(node, frame);
    const { span } = node;
    return () => ({ value: multipliedOut(compute()), span });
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
    const compute = isReused ? earlier.compute : this.noting(node, frame, this.buildInLoops(node, { ...frame, uses }));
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

  /** Tells the list of shared sums which text a value has. An index only picks from entries that have theirs. */
  private noting(node: Expression, frame: Frame, compute: Thunk): Thunk {
    if (node.kind === "indexing") return compute;
    let named: [string, IndexCell][] | undefined;
    const findNamed = (): [string, IndexCell][] => {
      const used = frame.level > 0 ? indicesIn(node, frame) : [];
      return [...frame.indices].filter(([, cell]) => used.includes(cell));
    };
    const place: Place = {
      span: node.span,
      clause: () => (named ??= findNamed()).map(([name, { value }]) => [name, value]),
    };
    return () => {
      const value = compute();
      if (typeof value !== "number" && value.kind === "symbolic") this.scope.terms.shared.note(value, place);
      return value;
    };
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
    const lookUp = (): LazyValue => {
      const [found, family] = [this.scope.lookup(node), this.scope.families.get(node.name)];
      return family ? failFamily(family, node.span) : found;
    };
    return () => (value ??= lookUp());
  }

  private build(node: Exclude<Expression, { kind: "number" | "name" }>, frame: Frame): Thunk {
    const site = { terms: this.scope.terms, span: node.span };
    return match(node)
      .returnType<Thunk>()
      .with({ kind: "product" }, ({ factors }) =>
        compileFactors(factors, (factor) => this.complete(factor, frame), frame, this.scope),
      )
      .with({ kind: "indexing" }, (indexing) => this.indices.indexing(indexing, frame))
      .with({ kind: "end" }, (end) => this.indices.end(end, frame))
      .with({ kind: "sum" }, (sum) => this.sum(sum, frame))
      .with({ kind: "power" }, (power) => {
        const [base, exponent] = [this.anyOperand(power.base, frame), this.anyOperand(power.exponent, frame)];
        return () => {
          const operand = base();
          if (power.operator === "^" && isMatrix(operand.value)) {
            const hint = matrixPowerHint(excerpt(power.base.span), excerpt(power.exponent.span));
            fail("shape-mismatch", node.span, `^ has two meanings on a matrix: ${describeOperand(operand)}`, hint);
          }
          const operands = [operand, exponent()];
          if (areReal(operands)) return raise(operands[0], operands[1], site);
          return raiseComplex(operands[0], operands[1], site.terms, node.span);
        };
      })
      .with({ kind: "imaginary" }, () => () => IMAGINARY_UNIT)
      .with({ kind: "ones" }, () => () => 1)
      .with({ kind: "group" }, ({ inner }) => this.lazy(inner, frame))
      .with({ kind: "negation" }, ({ operand }) => {
        const inner = this.complete(operand, frame);
        return () => scaleLazily(inner(), -1, site.terms, node.span);
      })
      .with({ kind: "transpose" }, (transpose) => {
        const inner = this.anyOperand(transpose.operand, frame);
        // A table keeps its missing cells, for dropmissing(R').
        const named = transpose.operand.kind === "name" ? this.lazy(transpose.operand, frame) : undefined;
        return () => {
          const value = named?.();
          return value && hasGaps(value) ? transposeData(value) : transposedAs(transpose, inner().value);
        };
      })
      .with({ kind: "call" }, (call) => {
        const compute = this.call(call, frame);
        return call.callee.name === "size" ? this.indices.size(call, compute, frame) : compute;
      })
      .with({ kind: "norm" }, ({ operand, order }) => {
        const inner = this.anyOperand(operand, frame);
        return () => complexNorm(inner(), order, (real) => normOf(real, order, site), site);
      })
      .with({ kind: "list" }, (list) => this.list(list, frame))
      .with({ kind: "grid" }, (grid) => {
        const items = grid.rows.flat().map((item) => this.anyOperand(item, frame));
        const inRows = (parts: readonly Operand[]): Operand[][] => {
          let next = 0;
          return grid.rows.map(({ length }) => parts.slice(next, (next += length)));
        };
        return () =>
          joinParts(
            items.map((item) => item()),
            (parts) => stackGrid(inRows(parts), node.span),
          );
      })
      .with({ kind: "comprehension" }, ({ element, clause }) => {
        const values = this.gather(element, clause, frame);
        const stack = element.kind === "list" || element.kind === "comprehension" ? stackAsRows : stackDown;
        return () => joinParts(values(), (parts) => stack(parts, node.span));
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

  private list({ items, span }: List, frame: Frame): Thunk {
    if (items.length > 1 && items.every((item) => item.kind === "number")) {
      return () =>
        stackDown(
          items.map((item) => ({ value: item.value, span: item.span })),
          span,
        );
    }
    const parts = items.map((item) => this.anyOperand(item, frame));
    const isNested = items.length > 0 && items.every(({ kind }) => kind === "list" || kind === "comprehension");
    const stack = isNested ? stackAsRows : stackList;
    return () =>
      joinParts(
        parts.map((part) => part()),
        (operands) => stack(operands, span),
      );
  }

  /** The value of an expression at each step of a clause. */
  gather(element: Expression, clause: Clause, frame: Frame): Thunk<Operand<AnyValue>[]> {
    const loop = this.clauses.compile(clause, frame);
    const value = this.anyOperand(element, loop.frame);
    return () => {
      const values: Operand<AnyValue>[] = [];
      const tally = new Tally(LIMITS.nonzeros, "entries", clause.span);
      loop.forEach((toCome) => {
        const next = value();
        tally.add(storedSize(realPart(next.value)), toCome);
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
    const { name } = definition;
    if (call.clause && applyOverClause) {
      const values = this.gather(call.args[0], call.clause, frame);
      return () => applyOverSteps(values(), { ...site, name, real: (steps) => applyOverClause(steps, site) });
    }
    const axis = call.axis && this.operand(call.axis, frame);
    const real = (args: readonly Operand[]): Value =>
      axis ? applyAlong(definition, args, axis(), site) : definition.apply(args, site);
    const stored = call.args.map((arg) => {
      if (name === "trace" && arg.kind === "product" && !axis)
        return compileFactors(arg.factors, (factor) => this.complete(factor, frame), frame, this.scope, true);
      return applyLazily ? this.lazy(arg, frame) : this.complete(arg, frame);
    });
    return () => {
      const given = stored.map((arg, k) => ({ value: arg(), span: call.args[k].span }));
      if (applyLazily && !axis && !given.some(({ value }) => isComplex(value))) return applyLazily(given, site);
      const [{ value: first, span }] = given;
      if (applyToDiagonal && !axis && isDeferred(first) && first.rows === first.cols)
        return applyToDiagonal(diagonalOfDeferred(first, site.terms, span), first);
      const args = given.map(({ value, span }) => ({ value: multipliedOut(completed(value, span)), span }));
      return areReal(args) ? real(args) : applyToComplex(args, { ...site, name, hasAxis: axis !== undefined, real });
    };
  }
}
