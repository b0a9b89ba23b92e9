import { match } from "ts-pattern";
import type { Call, Claim, Expression, Factor, Indexing, Statement } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import { isMatrix, isScalar, sameShape, SCALAR, transposeShape, vectorShape, type Shape } from "../values/value.js";
import {
  isEntrywise,
  isEntrywiseCall,
  sharedShape,
  timesShape,
  topSetting,
  type KnownShapes,
  type Setting,
} from "./known-shapes.js";

/**
 * How firmly a shape is asked for.
 * - `required`: nothing else fits, as in the objective
 * - `likely`: by a product or an equality, though a scalar might fit too
 * - `compared`, `alone`: it is the only part with variables, on one side of an inequality or in a sum
 * - `slack`: it is one of several terms of an equality; `margin`: of an inequality
 * - `beside`: it is one of several anywhere else
 */
export type Strength = "required" | "likely" | "compared" | "alone" | "slack" | "margin" | "beside";

/** What the surroundings ask of an expression. */
interface Demand {
  readonly shape?: Shape;
  readonly strength?: Strength;
  /** Whether it is transposed, multiplied as a vector, put in a norm or summed; `distance` is a norm of it less some data. */
  readonly use?: "vector" | "norm" | "distance" | "total" | "trace";
}

/** What one pass over the model says of a variable whose shape is not known yet. */
export interface Evidence {
  readonly shapes: Map<Strength, Shape>;
  /** Whether it stands beside things of different shapes, which only a scalar can. */
  hasRivals?: boolean;
  isUsedAsVector?: boolean;
  isInDistance?: boolean;
  readonly indexings: { readonly node: Indexing; readonly setting: Setting }[];
}

const MUST_BE_SCALAR: Demand = { shape: SCALAR, strength: "required" };

function isFirm({ strength }: Demand): boolean {
  return strength === "required" || strength === "likely";
}

/** What is inside a function or an entrywise product is no term of the constraint around it. */
function nested(demand: Demand): Demand {
  return demand.strength === "slack" || demand.strength === "margin" ? { ...demand, strength: "beside" } : demand;
}

/** One pass that sends demands down each statement to the variables. A required shape is learnt at once. */
export class DemandPass {
  readonly evidence: Map<string, Evidence> = new Map();
  private readonly visitedLets: Set<string> = new Set();

  /** `open` loses each variable whose shape is learnt. */
  constructor(
    private readonly shapes: KnownShapes,
    private readonly open: Set<string>,
  ) {}

  statement(statement: Statement): void {
    match(statement)
      .with({ kind: "objective" }, ({ value }) => this.visit(value, topSetting(), MUST_BE_SCALAR))
      .with({ kind: "let" }, ({ name }) => this.visit(name, topSetting(), {}))
      .with({ kind: "var" }, ({ declarations }) => {
        for (const { name, lower, upper } of declarations)
          for (const bound of [lower, upper]) if (bound) this.compare([name, bound], topSetting(), true);
      })
      .with({ kind: "constraint" }, (line) => this.claim(line, this.shapes.enter(line.clause, topSetting())))
      .otherwise(() => undefined);
  }

  private claim(claim: Claim, setting: Setting): void {
    if (claim.form === "or") return claim.alternatives.forEach((part) => this.claim(part, setting));
    if (claim.form === "one-of") return claim.subjects.forEach((subject) => this.visit(subject, setting, {}));
    const { sides, relations } = claim;
    relations.forEach((relation, k) => {
      if (sides[k].length > 1 && sides[k + 1].length > 1) return;
      // Like an equality, a matrix inequality has one shape on both sides.
      const isTight = relation !== "<=" && relation !== ">=";
      for (const left of sides[k]) for (const right of sides[k + 1]) this.compare([left, right], setting, isTight);
    });
  }

  private compare(sides: readonly Expression[], setting: Setting, isEquality: boolean): void {
    const shape = sharedShape(sides.map((side) => this.shapes.of(side, setting)));
    const isAlone = sides.filter((side) => this.shapes.use.hasVariables(side)).length === 1;
    for (const side of sides) {
      const strength = isEquality ? (side.kind === "name" ? "likely" : "slack") : isAlone ? "compared" : "margin";
      this.visit(side, setting, shape && !isScalar(shape) ? { shape, strength } : {});
    }
  }

  private visit(node: Expression, setting: Setting, demand: Demand): void {
    if (this.open.size === 0 || !this.shapes.use.hasVariables(node)) return;
    if (node.kind === "name") return setting.frame.indices.has(node.name) ? undefined : this.name(node.name, demand);
    const each = (parts: readonly Expression[]): void => parts.forEach((part) => this.visit(part, setting, {}));
    match(node)
      .with({ kind: "product" }, ({ factors }) => this.product(factors, setting, demand))
      .with({ kind: "sum" }, ({ terms }) => {
        const use = demand.use === "norm" ? "distance" : demand.use === "total" ? undefined : demand.use;
        this.entrywise(
          terms.map(({ value }) => value),
          setting,
          { ...demand, use },
        );
      })
      .with({ kind: "transpose" }, ({ operand }) =>
        this.visit(operand, setting, { ...demand, shape: demand.shape && transposeShape(demand.shape), use: "vector" }),
      )
      .with({ kind: "group" }, ({ inner }) => this.visit(inner, setting, demand))
      .with({ kind: "negation" }, ({ operand }) => this.visit(operand, setting, demand))
      .with({ kind: "power" }, ({ base, exponent }) => this.entrywise([base, exponent], setting, demand))
      .with({ kind: "norm" }, ({ operand }) => this.visit(operand, setting, { use: "norm" }))
      .with({ kind: "call" }, (call) => this.call(call, this.shapes.enter(call.clause, setting), demand))
      .with({ kind: "indexing" }, (indexing) => {
        const { target } = indexing;
        if (target.kind === "name" && this.open.has(target.name))
          this.about(target.name).indexings.push({ node: indexing, setting });
        else this.visit(target, setting, { use: "vector" });
      })
      .with({ kind: "list" }, ({ items }) => each(items))
      .with({ kind: "grid" }, ({ rows }) => each(rows.flat()))
      .with({ kind: "comprehension" }, ({ element, clause }) =>
        this.visit(element, this.shapes.enter(clause, setting), {}),
      )
      .otherwise(() => undefined);
  }

  private about(name: string): Evidence {
    if (!this.evidence.has(name)) this.evidence.set(name, { shapes: new Map(), indexings: [] });
    return this.evidence.get(name) as Evidence;
  }

  private name(name: string, demand: Demand): void {
    const { shape, strength, use } = demand;
    const value = this.shapes.use.lets.get(name);
    if (value) {
      const key = `${name} ${shape?.rows} ${shape?.cols} ${strength} ${use}`;
      if (this.visitedLets.size < this.visitedLets.add(key).size) this.visit(value, topSetting(), demand);
    } else if (shape && strength === "required") {
      if (this.open.delete(name)) this.shapes.learn(name, shape);
    } else if (this.open.has(name)) {
      const evidence = this.about(name);
      if (use === "distance") evidence.isInDistance = true;
      else if (use) evidence.isUsedAsVector = true;
      if (!shape || !strength || (isScalar(shape) && strength !== "likely")) return;
      const earlier = evidence.shapes.get(strength);
      if (strength !== "likely")
        evidence.hasRivals ||= [...evidence.shapes].some(
          ([kind, other]) => kind !== "likely" && !sameShape(shape, other),
        );
      if (!earlier || (strength === "likely" && isMatrix(shape) && !isMatrix(earlier)))
        evidence.shapes.set(strength, shape);
    }
  }

  /** Parts that have one shape, or are scalars. */
  private entrywise(parts: readonly Expression[], setting: Setting, demand: Demand): void {
    const varying = parts.filter((part) => this.shapes.use.hasVariables(part));
    const isAlone = varying.length === 1;
    const use = isAlone ? demand.use : undefined;
    if (demand.shape && isScalar(demand.shape) && isFirm(demand))
      return varying.forEach((part) => this.visit(part, setting, { ...demand, use }));
    const own = parts.map((part) => this.shapes.of(part, setting)).find((shape) => shape && !isScalar(shape));
    const strength = strengthWithin(demand, isAlone, own !== undefined);
    for (const part of varying) this.visit(part, setting, { shape: own ?? demand.shape, strength, use });
  }

  private product(factors: readonly Factor[], setting: Setting, demand: Demand): void {
    const cut = factors.findLastIndex(isEntrywise);
    if (cut < 0) return this.chain(factors, setting, demand);
    // Everything before `.*` is one operand of it, and anything after it multiplies the result.
    const first = factors.findIndex(isEntrywise);
    const before: Expression =
      first === 1
        ? factors[0].value
        : { kind: "product", factors: factors.slice(0, first), span: factors[0].value.span };
    const operands = [before, ...factors.filter(isEntrywise).map(({ value }) => value)];
    const isWhole = operands.length - 1 === factors.length - first;
    this.entrywise(
      operands,
      setting,
      isWhole
        ? { ...nested(demand), use: demand.shape && isScalar(demand.shape) ? undefined : "vector" }
        : { use: "vector" },
    );
    factors.forEach((factor, k) => k > first && !isEntrywise(factor) && this.visit(factor.value, setting, {}));
  }

  /** A matrix product, in which each factor of unknown shape gets the one that fits its neighbours. */
  private chain(factors: readonly Factor[], setting: Setting, demand: Demand): void {
    const shapes = factors.map(({ value }) => this.shapes.of(value, setting));
    const large = [...factors.keys()].filter((k) => !shapes[k] || !isScalar(shapes[k]));
    factors.forEach(({ value }, k) => shapes[k] && isScalar(shapes[k]) && this.visit(value, setting, {}));
    if (large.length === 1) return this.visit(factors[large[0]].value, setting, demand);
    const isScalarDemand = demand.shape !== undefined && isScalar(demand.shape) && demand.strength === "required";
    let sofar: Shape | undefined = SCALAR;
    large.forEach((k, place) => {
      const { operator, value } = factors[k];
      const isLast = place === large.length - 1;
      const wanted =
        shapes[k] ?? (operator === "/" ? SCALAR : fittingShape(value, sofar, shapes[large[place + 1]], isLast, demand));
      const isCertain = isScalarDemand && wanted && !isScalar(wanted) && (isLast || place === 0);
      const isInProduct =
        !sofar || (wanted !== undefined && !isScalar(wanted) && (value.kind === "transpose" || sofar.cols > 1));
      this.visit(value, setting, {
        shape: wanted,
        strength: isCertain ? "required" : "likely",
        use: isInProduct ? "vector" : undefined,
      });
      const shape = wanted ?? (value.kind === "transpose" ? undefined : SCALAR);
      sofar = timesShape(sofar, shape) ?? (shape && shape.cols > 1 ? shape : undefined);
    });
  }

  private call(call: Call, setting: Setting, demand: Demand): void {
    const {
      callee: { name },
      args,
    } = call;
    if (isEntrywiseCall(call)) return this.entrywise(args, setting, nested(demand));
    const isInner = FUNCTIONS.get(name)?.shape === "inner";
    const other = isInner ? args.map((arg) => this.shapes.of(arg, setting)).find((shape) => shape) : undefined;
    const shape =
      other &&
      (name === "dot" && isMatrix(other)
        ? other
        : other.rows === 1
          ? transposeShape(other)
          : vectorShape(other.rows, other.rowLabels));
    const use =
      name === "norm" || name === "sum_squares" ? "norm" : name === "trace" ? "trace" : isInner ? "vector" : "total";
    args.forEach((arg, k) =>
      this.visit(arg, setting, k === 0 || isInner ? { shape, strength: "required", use } : MUST_BE_SCALAR),
    );
  }
}

/** What a demand on a sum asks of a term. If no term has the shape yet, one of them must. */
function strengthWithin(demand: Demand, isAlone: boolean, isMet: boolean): Strength {
  const { strength } = demand;
  const isTerm = demand.use === undefined;
  if (isFirm(demand) && !isMet) return isAlone ? (strength as Strength) : "compared";
  if (strength === "slack" || strength === "margin") return strength;
  if (!isAlone) return strength === "compared" && isTerm ? "margin" : "beside";
  return strength === "beside" ? "beside" : strength === "compared" && !isMet ? "compared" : "alone";
}

/** The shape that fits a factor between the product so far and the next factor. */
function fittingShape(
  node: Expression,
  sofar: Shape | undefined,
  next: Shape | undefined,
  isLast: boolean,
  { shape, use }: Demand,
): Shape | undefined {
  const whole =
    use === "trace" && sofar ? { rows: sofar.rows, cols: sofar.rows, columnLabels: sofar.rowLabels } : shape;
  if (node.kind === "transpose" && (!sofar || sofar.cols === 1)) {
    if (next && next.rows > 1) return { rows: 1, cols: next.rows, columnLabels: next.rowLabels };
    return isLast && whole && whole.cols > 1
      ? { rows: 1, cols: whole.cols, columnLabels: whole.columnLabels }
      : undefined;
  }
  if (!sofar) return undefined;
  if (sofar.cols > 1) {
    const column = vectorShape(sofar.cols, sofar.columnLabels);
    if (isLast)
      return whole && whole.cols > 1 ? { ...column, cols: whole.cols, columnLabels: whole.columnLabels } : column;
    const isBetween = next && next.rows > 1 && (sofar.rows > 1 || (whole && isScalar(whole)));
    return isBetween ? { ...column, cols: next.rows, columnLabels: next.rowLabels } : column;
  }
  if (sofar.rows > 1 || next?.cols === 1) return SCALAR;
  const isWide = next && whole && isMatrix(whole) && whole.rows !== next.rows;
  return isWide
    ? { rows: whole.rows, cols: next.rows, rowLabels: whole.rowLabels, columnLabels: next.rowLabels }
    : undefined;
}
