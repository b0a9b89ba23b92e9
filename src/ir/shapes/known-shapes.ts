import { match } from "ts-pattern";
import { ModelError } from "../../diagnostics/diagnostic.js";
import type { Call, Clause, Expression, Factor, Indexing, Subscript } from "../../parser/syntax.js";
import { isOnesRow } from "../../parser/values.js";
import { topFrame, type CompiledClause, type Frame } from "../build/clause.js";
import type { ExpressionCompiler } from "../build/expression.js";
import { FUNCTIONS } from "../functions/registry.js";
import { isScalar, SCALAR, shapeOf, transposeShape, vectorShape, type Shape } from "../values/value.js";
import type { VariableUse } from "./variable-use.js";

/** Where an expression stands: its frame, and the clauses around it, unless one of them cannot run yet. */
export interface Setting {
  readonly frame: Frame;
  readonly clauses?: readonly CompiledClause[];
}

export function topSetting(): Setting {
  return { frame: topFrame(), clauses: [] };
}

/** A fault is reported when its statement is built; here it only leaves something unknown. */
export function quietly<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (fault) {
    if (fault instanceof ModelError) return undefined;
    throw fault;
  }
}

export function isEntrywise({ operator }: Factor): boolean {
  return operator === ".*" || operator === "./";
}

/** Whether a call works place by place on its arguments. */
export function isEntrywiseCall({ callee, args, clause, axis }: Call): boolean {
  const definition = FUNCTIONS.get(callee.name);
  if (axis) return false;
  return (
    clause !== undefined || definition?.shape === "entrywise" || (definition?.arity[1] === Infinity && args.length > 1)
  );
}

/** The shape that parts share, given that scalars broadcast. */
export function sharedShape(shapes: readonly (Shape | undefined)[]): Shape | undefined {
  return shapes.find((shape) => shape && !isScalar(shape)) ?? (shapes.includes(undefined) ? undefined : SCALAR);
}

export function timesShape(left: Shape | undefined, right: Shape | undefined): Shape | undefined {
  if (!left || !right) return undefined;
  if (isScalar(left) || isScalar(right)) return isScalar(left) ? right : left;
  return { rows: left.rows, cols: right.cols, rowLabels: left.rowLabels, columnLabels: right.columnLabels };
}

/** The shape of an expression, as far as it follows from the data and from the variables whose shapes are known. */
export class KnownShapes {
  private readonly found: Map<Expression, Shape | undefined> = new Map();
  private readonly settings: Map<Clause, Setting> = new Map();

  constructor(
    private readonly compiler: ExpressionCompiler,
    readonly use: VariableUse,
    private readonly variables: Map<string, Shape>,
  ) {}

  learn(name: string, shape: Shape): void {
    this.variables.set(name, shape);
    if (this.found.size > 0) this.found.clear();
  }

  /** Sets a clause's indices to their first values, or to 1 if those are not known yet. */
  enter(clause: Clause | undefined, outer: Setting): Setting {
    if (!clause) return outer;
    let setting = this.settings.get(clause);
    if (!setting) {
      const loop = quietly(() => this.compiler.clauses.compile(clause, outer.frame));
      const canRun = loop && outer.clauses && !this.use.isWaiting(clause);
      for (const cell of loop?.cells ?? []) cell.value = 1;
      if (canRun) quietly(() => loop.forEach(() => false));
      setting = { frame: loop?.frame ?? outer.frame, clauses: canRun ? [...(outer.clauses ?? []), loop] : undefined };
      this.settings.set(clause, setting);
    }
    return setting;
  }

  of(node: Expression, setting: Setting): Shape | undefined {
    if (node.kind === "number" || (node.kind === "name" && setting.frame.indices.has(node.name))) return SCALAR;
    if (node.kind === "name" && this.use.hasVariables(node)) {
      const value = this.use.lets.get(node.name);
      return value
        ? this.of(value, topSetting())
        : this.use.dimensions.has(node.name)
          ? SCALAR
          : this.variables.get(node.name);
    }
    if (isOnesRow(node) || node.kind === "ones") return undefined;
    if (node.kind === "end" || node.kind === "imaginary") return SCALAR;
    if (!this.found.has(node)) {
      // A circular `let` meets this provisional answer.
      this.found.set(node, undefined);
      this.found.set(
        node,
        this.use.hasVariables(node)
          ? this.ofParts(node, setting)
          : quietly(() => shapeOf(this.compiler.lazy(node, setting.frame)())),
      );
    }
    return this.found.get(node);
  }

  ofProduct(factors: readonly Factor[], setting: Setting): Shape | undefined {
    let shape: Shape | undefined = SCALAR;
    for (const factor of factors) {
      const next = this.of(factor.value, setting);
      shape = isEntrywise(factor) ? sharedShape([shape, next]) : timesShape(shape, next);
    }
    return shape;
  }

  private ofParts(node: Expression, setting: Setting): Shape | undefined {
    const of = (part: Expression): Shape | undefined => this.of(part, setting);
    return match(node)
      .returnType<Shape | undefined>()
      .with({ kind: "product" }, ({ factors }) => this.ofProduct(factors, setting))
      .with({ kind: "sum" }, ({ terms }) => sharedShape(terms.map(({ value }) => of(value))))
      .with({ kind: "group" }, ({ inner }) => of(inner))
      .with({ kind: "negation" }, ({ operand }) => of(operand))
      .with({ kind: "power" }, ({ base, exponent }) => sharedShape([of(base), of(exponent)]))
      .with({ kind: "transpose" }, ({ operand }) => of(operand) && transposeShape(of(operand) as Shape))
      .with({ kind: "norm" }, () => SCALAR)
      .with({ kind: "call" }, (call) => this.ofCall(call, this.enter(call.clause, setting)))
      .with({ kind: "indexing" }, (indexing) => this.ofIndexing(indexing, setting))
      .with({ kind: "list" }, ({ items }) => stackedShape(items.map(of)))
      .with({ kind: "grid" }, ({ rows }) =>
        rows.every(({ length }) => length === 1) ? stackedShape(rows.map(([only]) => of(only))) : undefined,
      )
      .otherwise(() => undefined);
  }

  private ofCall(call: Call, setting: Setting): Shape | undefined {
    if (isEntrywiseCall(call)) return sharedShape(call.args.map((arg) => this.of(arg, setting)));
    const rule = FUNCTIONS.get(call.callee.name)?.shape;
    const along = call.axis ?? (rule === "reduction" ? call.args[1] : undefined);
    if (!along || rule === "other") return rule === "other" ? undefined : SCALAR;
    const [whole, axis] = [this.of(call.args[0], setting), this.numberAt(along, setting)];
    return (
      whole && (axis === 1 ? vectorShape(whole.cols, whole.columnLabels) : vectorShape(whole.rows, whole.rowLabels))
    );
  }

  private ofIndexing({ target, subscripts }: Indexing, setting: Setting): Shape | undefined {
    const whole = this.of(target, setting);
    const count = (subscript: Subscript, all: number | undefined): number | undefined => {
      if (subscript.kind === "everything") return all;
      if (subscript.kind !== "range") return subscript.kind === "text" ? 1 : this.of(subscript, setting)?.rows;
      const [from, to] = [this.numberAt(subscript.from, setting), this.numberAt(subscript.to, setting)];
      return from === undefined || to === undefined ? undefined : to - from + 1;
    };
    const [rows, cols] = [
      count(subscripts[0], whole?.rows),
      subscripts.length === 1 ? 1 : count(subscripts[1], whole?.cols),
    ];
    return rows === undefined || cols === undefined ? undefined : { rows, cols };
  }

  private numberAt(node: Expression, { frame }: Setting): number | undefined {
    const value = this.use.hasVariables(node) ? undefined : quietly(() => this.compiler.lazy(node, frame)());
    return typeof value === "number" ? value : undefined;
  }
}

function stackedShape(shapes: readonly (Shape | undefined)[]): Shape | undefined {
  return shapes.every((shape) => shape?.cols === 1)
    ? vectorShape(shapes.reduce((rows, shape) => rows + (shape?.rows ?? 0), 0))
    : undefined;
}
