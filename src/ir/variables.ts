import { fail, warning } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import type { Declaration, Statement } from "../parser/syntax.js";
import { column } from "./affine.js";
import type { DataBinder } from "./data/binding.js";
import type { ExpressionCompiler } from "./expression.js";
import type { Affine, Layout, Variable } from "./model.js";
import { abandon, type Dimension, type Scope } from "./scope.js";
import { ShapeInference, type Evidence } from "./shape-inference.js";
import { checkSize, describeShape, fromEntries, layoutOf, SCALAR, type Shape } from "./values/value.js";
import { VariableUse } from "./variable-use.js";

export interface VariableDeclaration extends Declaration {
  readonly isInferred: boolean;
}

function shapeFrom([rows, cols]: readonly Dimension[]): Shape {
  return { rows: rows.length, cols: cols?.length ?? 1, rowLabels: rows.labels, columnLabels: cols?.labels };
}

/** Where a scalar and a vector would both fit, the way in which the variable is used decides. */
function settle({ name, shape, isInferred }: VariableDeclaration, evidence: Evidence, scope: Scope): Shape {
  const { beside, wasAlone, isUsedAsVector, isInDistance } = evidence;
  if (!beside) return SCALAR;
  if (isUsedAsVector || shape) return beside;
  if (!wasAlone) return SCALAR;
  const chosen = isInferred || isInDistance ? beside : SCALAR;
  const lengths = beside.cols === 1 ? `${beside.rows}` : `${beside.rows}, ${beside.cols}`;
  const message = `${name.name} could be a scalar or ${describeShape(beside)}, and is taken as ${describeShape(chosen)}`;
  scope.report(warning("unknown-shape", name.span, message, `say which, with var ${name.name}[${lengths}] or var ${name.name}[1]`));
  return chosen;
}

function inferShapes(
  declarations: readonly VariableDeclaration[],
  known: Map<string, Shape>,
  statements: readonly Statement[],
  { scope, compiler, binder }: Tools,
): void {
  const open = declarations.filter(({ name }) => !known.has(name.name));
  if (open.length === 0) return;
  const unbound = [...binder.open].filter((name) => !scope.dimensions.has(name));
  const use = new VariableUse(statements, new Set([...declarations.map(({ name }) => name.name), ...unbound]));
  for (const [name, shape] of known) use.declaredShapes.set(name, shape);
  const evidence = new Map(open.map(({ name }): [string, Evidence] => [name.name, {}]));
  const inference = new ShapeInference(compiler, use, evidence);
  const of = ({ name }: VariableDeclaration): Evidence => evidence.get(name.name) as Evidence;
  for (;;) {
    inference.run(statements);
    const undecided = open.filter((declaration) => !of(declaration).required && of(declaration).beside);
    const next = undecided.find((declaration) => of(declaration).isUsedAsVector || declaration.shape) ?? undecided[0];
    if (!next) break;
    of(next).required = settle(next, of(next), scope);
  }
  for (const declaration of open) {
    const shape = of(declaration).required ?? (declaration.shape ? undefined : SCALAR);
    if (shape) known.set(declaration.name.name, shape);
    declaration.shape?.forEach((length, axis) => {
      if (!shape || !binder.isOpen(length) || scope.dimensions.has(length.name)) return;
      const [size, labels] = axis === 0 ? [shape.rows, shape.rowLabels] : [shape.cols, shape.columnLabels];
      scope.dimensions.set(length.name, { length: size, labels, origin: `the use of ${declaration.name.name}` });
    });
  }
}

interface Tools {
  readonly scope: Scope;
  readonly compiler: ExpressionCompiler;
  readonly binder: DataBinder;
}

/** Gives each variable its shape and its columns, in the order of declaration. */
export function declareVariables(declarations: readonly VariableDeclaration[], statements: readonly Statement[], tools: Tools): Variable[] {
  const { scope, binder } = tools;
  const shapes = new Map<string, Shape>();
  const failed = new Set<VariableDeclaration>();
  const isUnbound = (declaration: Declaration): boolean => !declaration.shape || declaration.shape.some((length) => binder.mentionsUnbound(length));
  for (const declaration of declarations.filter((item) => !isUnbound(item))) {
    const shape = scope.attempt(() => shapeFrom((declaration.shape ?? []).map((length) => binder.dimensionOf(length) ?? abandon())));
    if (!shape) failed.add(declaration);
    else shapes.set(declaration.name.name, shape);
  }
  inferShapes(declarations.filter((item) => !failed.has(item)), shapes, statements, tools);

  let offset = 0;
  return declarations.flatMap((declaration) => {
    const { name: { name }, span } = declaration;
    scope.define(name, abandon);
    const variable = failed.has(declaration) ? undefined : scope.attempt((): Variable => {
      const dimensions = declaration.shape?.map((length) => binder.dimensionOf(length) ?? binder.failUnbound(length));
      const shape = dimensions ? shapeFrom(dimensions) : (shapes.get(name) as Shape);
      const count = shape.rows * shape.cols;
      checkSize(offset + count, LIMITS.dimension, "scalar variables", span);
      if (count === 0) fail("bad-argument", span, `the variable ${name} has no entries`);
      const first = offset;
      scope.define(name, () => fromEntries(shape, Array.from({ length: count }, (_, k): Affine => column(first + k))));
      offset += count;
      const layout: Layout = dimensions
        ? { lengths: dimensions.map(({ length }) => length), labels: dimensions.map(({ labels }) => labels) }
        : layoutOf(shape);
      return { name, layout, offset: first, span };
    });
    return variable ? [variable] : [];
  });
}
