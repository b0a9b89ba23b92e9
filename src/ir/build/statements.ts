import { match } from "ts-pattern";
import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import type { Span } from "../../diagnostics/span.js";
import type {
  ConstraintStatement,
  Expression,
  LetStatement,
  ObjectiveStatement,
  Statement,
  VarDeclaration,
} from "../../parser/syntax.js";
import { hasFiniteWeights } from "../affine.js";
import { asPart } from "../complex/parts.js";
import { simplified } from "../complex/real.js";
import { hasVariables, isComplex, partsOf, type AnyValue } from "../complex/value.js";
import { isDeferred } from "../values/deferred.js";
import { topFrame } from "./clause.js";
import { buildConstraint, RowList } from "./constraints.js";
import type { ExpressionCompiler } from "./expression.js";
import { countColumns } from "../layout.js";
import type { Comparison, Constraint, NamedExpression, Objective, Variable } from "../model.js";
import { variableFinder } from "./mentions.js";
import { buildMatrixInequalities, matrixInequality } from "./matrix-inequality.js";
import { withNewConstants } from "../revision/constants.js";
import type { Reach } from "../revision/dependence.js";
import { abandon, type Scope } from "./scope.js";
import { commonShape } from "../values/entrywise.js";
import { failInfinite, type TermList } from "../values/terms.js";
import { checkSize, describeOperand, entriesOf, isScalar, layoutOf, type Operand } from "../values/value.js";
import type { Discrete } from "../discrete.js";
import { buildChoice } from "./choices.js";
import { withBounds } from "../rows.js";

function named(name: string, { value, span }: Operand): NamedExpression {
  return {
    name,
    span,
    entries: entriesOf(value, span),
    layout: typeof value === "number" ? { lengths: [] } : layoutOf(value),
  };
}

/** One expression, or two for the parts of a complex value. */
function namedParts(name: string, operand: Operand<AnyValue>, terms: TermList): NamedExpression[] {
  const value = simplified(operand.value, terms);
  if (!isComplex(value)) return [named(name, { ...operand, value })];
  const layout = layoutOf(value);
  return partsOf(operand).map((part, k) => ({
    ...named(name, part),
    layout,
    ...asPart(name, k === 0 ? "real" : "imaginary"),
  }));
}

function countRows(constraints: readonly Constraint[]): number {
  return constraints.reduce((count, item) => count + (item.kind === "comparison" ? item.rows : item.members).length, 0);
}

/** Turns statements into the parts of a model. A statement that is built again replaces its parts where they stand. */
export class StatementBuilder {
  readonly constraints: Map<string, readonly Constraint[]> = new Map();
  readonly discrete: Map<string, Discrete> = new Map();
  readonly expressions: Map<string, readonly NamedExpression[]> = new Map();
  readonly bare: NamedExpression[] = [];
  readonly hasVariable: (expression: Expression) => boolean;
  objective?: Objective;
  /** Set before the first statement is built. */
  variables: ReadonlyMap<string, readonly Variable[]> = new Map();
  private firstObjective?: Statement;
  private readonly constraintNames: Map<Statement, string> = new Map();
  private rowCount: number = 0;

  constructor(
    statements: readonly Statement[],
    private readonly scope: Scope,
    private readonly compiler: ExpressionCompiler,
  ) {
    this.hasVariable = variableFinder(statements, (name) => this.variables.has(name));
  }

  /** `number` is the place of a constraint among the constraints. */
  build(statement: Statement, number: number): void {
    match(statement)
      .with({ kind: "constraint" }, (line) => {
        const name = line.name?.name ?? `#${number}`;
        if (this.constraints.has(name) && !this.constraintNames.has(line))
          fail("duplicate-name", line.name?.span ?? line.span, `two constraints are called ${name}`);
        this.constraintNames.set(line, name);
        this.addClaim(line, name);
      })
      .with({ kind: "var" }, ({ declarations, span }) => {
        for (const item of declarations)
          this.scope.attempt(() => this.addBounds(item, declarations.length === 1 ? span : item.span));
      })
      .with({ kind: "let" }, (line) => this.addExpression(line))
      .with({ kind: "objective" }, (line) => this.setObjective(line))
      .with(
        { kind: "expression" },
        ({ value }) => void this.bare.push(...namedParts("", this.operand(value), this.scope.terms)),
      )
      .with({ kind: "broken" }, abandon)
      .with({ kind: "param" }, { kind: "data" }, { kind: "subject-to" }, { kind: "nonconvex" }, () => undefined)
      .exhaustive();
  }

  /** Whether a constraint could be brought up to date without building it again. */
  moveConstants(line: Statement, { steers, includes }: Reach): boolean {
    const name = this.constraintNames.get(line);
    const [before] = this.constraints.get(name as string) ?? [];
    if (steers || line.kind !== "constraint" || line.form !== "chain" || before.kind !== "comparison") return false;
    const after = withNewConstants(before, line, this.compiler, {
      isVariable: (own) => this.variables.has(own),
      hasVariable: this.hasVariable,
      isReached: includes,
    });
    if (after) this.constraints.set(after.name, [after]);
    return after !== undefined;
  }

  private operand(node: Expression): Operand<AnyValue> {
    return this.compiler.anyOperand(node, topFrame())();
  }

  private addClaim(statement: ConstraintStatement, name: string): void {
    match(statement)
      .with({ form: "chain" }, (line) =>
        this.addConstraint(buildConstraint(line, name, this.compiler, this.scope.terms, this.hasVariable)),
      )

      .with({ form: "matrix-chain" }, (line) =>
        this.addConstraints(
          name,
          buildMatrixInequalities(line, name, this.compiler, this.scope.terms, this.hasVariable),
          line.span,
        ),
      )

      .with({ form: "one-of" }, { form: "or" }, (line) => {
        this.constraints.set(name, []);
        this.discrete.set(name, buildChoice(line, name, this.compiler, this.scope));
      })
      .exhaustive();
  }

  private addConstraint(constraint: Comparison): void {
    this.addConstraints(constraint.name, [constraint], constraint.span);
  }

  private addConstraints(name: string, list: readonly Constraint[], span: Span): void {
    this.rowCount += countRows(list) - countRows(this.constraints.get(name) ?? []);
    checkSize(this.rowCount, LIMITS.dimension, "constraint rows in all", span);
    this.constraints.set(name, list);
  }

  private addBounds({ name, lower, upper, oneOf, kinds }: VarDeclaration, span: Span): void {
    if (kinds.includes("psd")) {
      const cone = matrixInequality(this.operand(name), { value: 0, span }, this.scope.terms, span);
      this.addConstraints(`${name.name}.psd`, [{ kind: "membership", name: `${name.name}.psd`, span, ...cone }], span);
    }
    const isBinary = kinds.includes("binary");
    if (isBinary || kinds.includes("integer")) {
      const [variable] = this.variables.get(name.name) ?? abandon();
      const columns = Array.from({ length: countColumns(variable) }, (_, k) => variable.offset + k);
      this.discrete.set(`${name.name}.integer`, { kind: "integer", name: `${name.name}.integer`, span, columns });
    }
    if (oneOf) return this.addClaim({ ...oneOf, kind: "constraint", span }, `${name.name}.bounds`);
    if (!lower && !upper && !isBinary) return;
    const variable = this.operand(name);
    const [low, high] = [lower, upper].map((bound, end) =>
      bound ? this.operand(bound) : { value: end === 0 ? -Infinity : Infinity, span },
    );
    if (isScalar(variable.value) && !isScalar(commonShape([low, high]))) {
      fail(
        "shape-mismatch",
        span,
        `${describeOperand(variable)}, but ${describeOperand(isScalar(low.value) ? high : low)}`,
      );
    }
    const list = new RowList(this.scope.terms, span);
    if (lower?.span.start === upper?.span.start && isComplex(variable.value)) list.addChain([variable, high], ["=="]);
    else list.addChain([low, variable, high], ["<=", "<="]);
    const [{ layout }] = this.variables.get(name.name) ?? abandon();
    const rows = isBinary
      ? list.rows.map((row) => withBounds(row, Math.max(0, row.lower), Math.min(1, row.upper)))
      : list.rows;
    this.addConstraint({ kind: "comparison", name: `${name.name}.bounds`, span, layout, rows });
  }

  private addExpression({ name, span }: LetStatement): void {
    const value = this.scope.lookup(name);
    const isShown = !isDeferred(value) && hasVariables(value);
    this.expressions.set(name.name, isShown ? namedParts(name.name, { value, span }, this.scope.terms) : []);
  }

  private setObjective(statement: ObjectiveStatement): void {
    const { sense, value, span } = statement;
    if ((this.firstObjective ??= statement) !== statement)
      fail("duplicate-name", span, "the model has an objective already", "combine the two, or make one a constraint");
    const operand = this.compiler.operand(value, topFrame(), "the objective must be real")();
    if (!isScalar(operand.value)) {
      fail(
        "shape-mismatch",
        value.span,
        `the objective must be a scalar, but ${describeOperand(operand)}`,
        "add its entries up with sum(…), or take its size with a norm",
      );
    }
    const [form] = entriesOf(operand.value, value.span);
    if (!Number.isFinite(form.constant) || !hasFiniteWeights(form)) failInfinite(value.span);
    this.objective = { sense, value: form, span };
  }
}
