import { match } from "ts-pattern";
import { ModelError } from "../diagnostics/diagnostic.js";
import type { Call, Clause, Expression, Factor, Indexing, Statement } from "../parser/syntax.js";
import { topFrame, type Frame } from "./clause.js";
import type { ExpressionCompiler } from "./expression.js";
import { FUNCTIONS } from "./functions/registry.js";
import { isScalar, SCALAR, shapeOf, transposeShape, vectorShape, type Shape } from "./values/value.js";
import type { VariableUse } from "./variable-use.js";

/** What the model's text says of a variable that has no declared shape. */
export interface Evidence {
  /** The shape that a product, the objective or an equality requires. */
  required?: Shape;
  /** The shape of something that it is added to or compared with; a scalar would broadcast there. */
  beside?: Shape;
  /** Whether it was the only part with variables there. */
  wasAlone?: boolean;
  /** Whether it is transposed, indexed, summed or put in a norm by itself. */
  isUsedAsVector?: boolean;
  /** Whether that is true of it less some data, as in ‖x − a‖. */
  isInDistance?: boolean;
}

/** What the surroundings ask of an expression. */
interface Demand {
  readonly shape?: Shape;
  readonly strength?: "required" | "alone" | "beside";
  readonly use?: "vector" | "distance" | "total";
}

const MUST_BE_SCALAR: Demand = { shape: SCALAR, strength: "required" };

/** Finds the shapes of variables from their use, by passing demands down each expression and shapes up until nothing changes. */
export class ShapeInference {
  private hasChanged: boolean = false;
  private readonly visited: Map<string, Shape | undefined> = new Map();

  constructor(
    private readonly compiler: ExpressionCompiler,
    private readonly use: VariableUse,
    private readonly evidence: ReadonlyMap<string, Evidence>,
  ) {}

  /** Goes over the statements until no more required shapes turn up. */
  run(statements: readonly Statement[]): void {
    do {
      this.hasChanged = false;
      this.visited.clear();
      for (const statement of statements) {
        if ([...this.evidence.values()].every(({ required }) => required)) return;
        try {
          this.statement(statement);
        } catch (fault) {
          // The fault is reported when the statement is built.
          if (!(fault instanceof ModelError)) throw fault;
        }
      }
    } while (this.hasChanged);
  }

  private statement(statement: Statement): void {
    match(statement)
      .with({ kind: "objective" }, ({ value }) => this.visit(value, topFrame(), MUST_BE_SCALAR))
      .with({ kind: "let" }, ({ name }) => this.visit(name, topFrame(), {}))
      .with({ kind: "var" }, ({ declarations: [{ name }], lower, upper }) => {
        for (const bound of [lower, upper]) if (bound) this.entrywise([name, bound], topFrame(), {}, true);
      })
      .with({ kind: "constraint" }, ({ sides, relations, clause }) => {
        const frame = this.enter(clause, topFrame());
        relations.forEach((relation, k) => {
          for (const left of sides[k]) for (const right of sides[k + 1]) this.entrywise([left, right], frame, {}, relation === "==");
        });
      })
      .otherwise(() => undefined);
  }

  /** Sets a clause's indices to their first values. */
  private enter(clause: Clause | undefined, frame: Frame): Frame {
    if (!clause) return frame;
    const loop = this.compiler.clauses.compile(clause, frame);
    loop.forEach(() => false);
    return loop.frame;
  }

  private visit(node: Expression, frame: Frame, demand: Demand): Shape | undefined {
    if (!this.use.hasVariables(node)) return shapeOf(this.compiler.lazy(node, frame)());
    const each = (parts: readonly Expression[]): undefined => void parts.forEach((part) => this.visit(part, frame, {}));
    return match(node)
      .returnType<Shape | undefined>()
      .with({ kind: "name" }, ({ name }) => (frame.indices.has(name) ? SCALAR : this.name(name, demand)))
      .with({ kind: "group" }, ({ inner }) => this.visit(inner, frame, demand))
      .with({ kind: "negation" }, ({ operand }) => this.visit(operand, frame, demand))
      .with({ kind: "power" }, ({ base, exponent }) => this.entrywise([base, exponent], frame, demand, false))
      .with({ kind: "sum" }, ({ terms }) =>
        this.entrywise(terms.map(({ value }) => value), frame, { ...demand, use: demand.use === "total" ? undefined : demand.use && "distance" }, false))
      .with({ kind: "transpose" }, ({ operand }) => {
        const shape = this.visit(operand, frame, { ...demand, shape: demand.shape && transposeShape(demand.shape), use: "vector" });
        return shape && transposeShape(shape);
      })
      .with({ kind: "product" }, ({ factors }) => this.product(factors, frame, demand))
      .with({ kind: "norm" }, ({ operand }) => (this.visit(operand, frame, { use: "vector" }), SCALAR))
      .with({ kind: "call" }, (call) => this.call(call, this.enter(call.clause, frame), demand))
      .with({ kind: "indexing" }, (indexing) => this.indexing(indexing, frame))
      .with({ kind: "list" }, ({ items }) => {
        const shapes = items.map((item) => this.visit(item, frame, {}));
        return shapes.every((shape) => shape?.cols === 1) ? vectorShape(shapes.reduce((rows, shape) => rows + (shape?.rows ?? 0), 0)) : undefined;
      })
      .with({ kind: "grid" }, ({ rows }) => each(rows.flat()))
      .with({ kind: "comprehension" }, ({ element, clause }) => void this.visit(element, this.enter(clause, frame), {}))
      .otherwise(() => undefined);
  }

  private name(name: string, { shape, strength, use }: Demand): Shape | undefined {
    const value = this.use.lets.get(name);
    if (value) {
      const key = `${name} ${shape?.rows} ${shape?.cols} ${strength} ${use}`;
      if (!this.visited.has(key)) this.visited.set(key, undefined).set(key, this.visit(value, topFrame(), { shape, strength, use }));
      return this.visited.get(key);
    }
    const evidence = this.evidence.get(name);
    if (!evidence) return this.use.declaredShapes.get(name);
    if (use === "distance") evidence.isInDistance = true;
    else if (use) evidence.isUsedAsVector = true;
    if (shape && strength === "required" && !evidence.required) {
      evidence.required = shape;
      this.hasChanged = true;
    } else if (shape && !isScalar(shape)) {
      evidence.beside ??= shape;
      evidence.wasAlone ||= strength === "alone";
    }
    return evidence.required;
  }

  /** Parts that have one shape, or are scalars. With `isBinding`, a part that stands alone is taken to have the shape. */
  private entrywise(parts: readonly Expression[], frame: Frame, demand: Demand, isBinding: boolean): Shape | undefined {
    const varying = parts.filter((part) => this.use.hasVariables(part));
    const use = varying.length === 1 ? demand.use : undefined;
    const mustBeScalar = demand.shape && demand.strength === "required" && isScalar(demand.shape);
    const shapes = parts.map((part) => this.visit(part, frame, mustBeScalar ? demand : { use }));
    if (mustBeScalar) return SCALAR;
    const found = shapes.find((shape) => shape && !isScalar(shape));
    const shape = found ?? demand.shape;
    if (!shape || isScalar(shape)) return shapes.every((known) => known) ? SCALAR : undefined;
    parts.forEach((part, k) => {
      if (shapes[k]) return;
      const isRequired = (isBinding && part.kind === "name") || (varying.length === 1 && demand.strength === "required");
      const strength = isRequired ? "required" : varying.length === 1 && demand.strength !== "beside" ? "alone" : "beside";
      this.visit(part, frame, { shape, strength, use });
    });
    return found;
  }

  private product(factors: readonly Factor[], frame: Frame, demand: Demand): Shape | undefined {
    const nodes = factors.map(({ value }) => value);
    const cut = factors.findLastIndex(({ operator }) => operator === ".*" || operator === "./");
    if (cut > 0) {
      const left: Expression = cut === 1 ? nodes[0] : { kind: "product", factors: factors.slice(0, cut), span: nodes[0].span };
      const shape = this.entrywise([left, nodes[cut]], frame, { ...demand, use: "vector" }, false);
      nodes.slice(cut + 1).forEach((node) => this.visit(node, frame, {}));
      return cut === factors.length - 1 ? shape : undefined;
    }
    const shapes = nodes.map((node) => this.visit(node, frame, {}));
    const open = nodes.flatMap((_, k) => (shapes[k] && isScalar(shapes[k]) ? [] : [k]));
    if (open.length === 1 && !shapes[open[0]]) return this.visit(nodes[open[0]], frame, demand);
    let sofar: Shape | undefined = SCALAR;
    open.forEach((k, place) => {
      const next = shapes[open[place + 1]];
      const wanted = shapes[k] ? undefined : factorShape(sofar, nodes[k].kind === "transpose", next, factors[k].operator === "/");
      const shape = wanted ? (this.visit(nodes[k], frame, { shape: wanted, strength: "required" }) ?? wanted) : shapes[k];
      if (!shape || isScalar(shape)) sofar = shape && sofar;
      else if (!sofar) sofar = shapes[k] && shape.cols > 1 ? { ...shape, rows: NaN } : undefined;
      else sofar = isScalar(sofar) ? shape : { ...shape, rows: sofar.rows, rowLabels: sofar.rowLabels };
    });
    return sofar && !Number.isNaN(sofar.rows) ? sofar : undefined;
  }

  private call({ callee, args, clause }: Call, frame: Frame, demand: Demand): Shape | undefined {
    const rule = FUNCTIONS.get(callee.name)?.shape;
    if (clause || rule === "entrywise" || (rule === "reduction" && FUNCTIONS.get(callee.name)?.arity[1] === Infinity && args.length > 1)) {
      return this.entrywise(args, frame, demand, false);
    }
    const use = callee.name === "norm" ? "vector" : "total";
    const shapes = args.map((arg, k) => this.visit(arg, frame, k === 0 || rule === "inner" ? { use } : MUST_BE_SCALAR));
    const known = shapes.find((shape) => shape);
    if (rule === "inner" && known) {
      const shape = known.rows === 1 ? transposeShape(known) : vectorShape(known.rows, known.rowLabels);
      args.forEach((arg, k) => shapes[k] ?? this.visit(arg, frame, { shape, strength: "required" }));
    }
    return rule === "scalar" || rule === "inner" || (rule === "reduction" && args.length === 1) ? SCALAR : undefined;
  }

  private indexing({ target, subscripts }: Indexing, frame: Frame): Shape | undefined {
    const whole = this.visit(target, frame, { use: "vector" });
    const [rows, cols] = subscripts.map((subscript, axis) => {
      if (subscript.kind === "everything") return axis === 0 ? whole?.rows : whole?.cols;
      if (subscript.kind !== "range") return subscript.kind === "text" ? 1 : this.visit(subscript, frame, {})?.rows;
      const [from, to] = [subscript.from, subscript.to].map((end) => !this.use.hasVariables(end) && this.compiler.lazy(end, frame)());
      return typeof from === "number" && typeof to === "number" ? to - from + 1 : undefined;
    });
    const width = subscripts.length === 1 ? 1 : cols;
    return rows === undefined || width === undefined ? undefined : { rows, cols: width };
  }
}

/** The shape that an unknown factor must have between the product so far and the next factor. */
function factorShape(sofar: Shape | undefined, isTransposed: boolean, next: Shape | undefined, isDivisor: boolean): Shape | undefined {
  if (isDivisor) return SCALAR;
  if (isTransposed) return next && next.rows > 1 ? { rows: 1, cols: next.rows, columnLabels: next.rowLabels } : undefined;
  if (sofar && sofar.cols > 1) return vectorShape(sofar.cols, sofar.columnLabels);
  if (sofar && sofar.rows > 1) return SCALAR;
  return sofar && next?.cols === 1 ? SCALAR : undefined;
}
