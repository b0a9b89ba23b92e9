import { fail } from "../../diagnostics/diagnostic.js";
import { LIMITS } from "../../diagnostics/limits.js";
import { excerpt } from "../../diagnostics/span.js";
import { isConstant } from "../affine.js";
import { ABS } from "../functions/abs.js";
import { allEntries, checkSquare, squareData, type CallSite } from "../functions/definition.js";
import { dot } from "../functions/dot.js";
import { EUCLIDEAN_NORM } from "../functions/p-norm.js";
import { addValues, checkDefined, mapEntries, scaleValue } from "../values/entrywise.js";
import { select } from "../values/selection.js";
import {
  checkSize,
  describeOperand,
  isMatrix,
  shapeOf,
  transposeShape,
  transposeValue,
  type Operand,
  type Value,
} from "../values/value.js";
import { complexDeterminant, HERMITIAN_DET } from "./determinant.js";
import { mapNumbers } from "./entrywise.js";
import {
  checkHermitian,
  embedded,
  fromEmbedded,
  hermitianPart,
  isHermitian,
  stackedParts,
  withoutSkewRounding,
} from "./hermitian.js";
import { angleOf, fromPolar, powerOfNumber, type Pair } from "./numbers.js";
import { extendProduct, multiplyComplexChain, sesquilinear } from "./product.js";
import { realValue } from "./real.js";
import {
  adjoint,
  areReal,
  complex,
  conjugate,
  hasVariables,
  imaginaryPart,
  isComplex,
  joinParts,
  mapParts,
  partsOf,
  realPart,
  type AnyValue,
} from "./value.js";

/** A call with a complex argument. `real` makes the same call on real arguments. */
export interface ComplexCall extends CallSite {
  readonly name: string;
  readonly hasAxis?: boolean;
  readonly real: (args: readonly Operand[]) => Value;
}

type Extension = (args: readonly Operand<AnyValue>[], call: ComplexCall) => AnyValue;

function realArguments(
  args: readonly Operand<AnyValue>[],
  { name, terms }: ComplexCall,
  which: string = "this argument",
): Operand[] {
  return args.map((arg) => ({ ...arg, value: realValue(arg, terms, `${which} of ${name} must be real`) }));
}

/** The function of a real stand-in for its first argument. */
function through(standIn: (operand: Operand<AnyValue>, call: ComplexCall) => Operand): Extension {
  return ([first, ...rest], call) => call.real([standIn(first, call), ...realArguments(rest, call)]);
}

function halved(extension: Extension): Extension {
  return (args, call) => mapParts(extension(args, call), (value) => scaleValue(value, 0.5, call.span));
}

const linear: Extension = ([first, ...rest], call) =>
  mapParts(first.value, (value) => call.real([{ ...first, value }, ...realArguments(rest, call)]));

const bilinear: Extension = ([a, b], { real, terms, span }) =>
  extendProduct(
    a.value,
    b.value,
    (left, right) =>
      real([
        { ...a, value: left },
        { ...b, value: right },
      ]),
    terms,
    span,
  );

/** |z|² is (Re z)² + (Im z)², so a sum of squared moduli is that of each part. */
const squares: Extension = ([first, ...rest], call) => {
  const { real, terms, span } = call;
  const parts = partsOf(first).map((part) => ({ value: real([part, ...realArguments(rest, call)]), span }));
  return addValues(parts, [1, 1], terms, span);
};

function onData(compute: (z: Pair) => Pair): Extension {
  return (args, call) =>
    hasVariables(args[0].value)
      ? call.real(realArguments(args, call, "an argument with variables"))
      : mapNumbers(args, compute, call.span);
}

/** The deviations of the two parts add as the sides of a right triangle do. */
const deviation: Extension = ([first, ...rest], call) => {
  const { real, terms, span } = call;
  const parts = partsOf(first).map((part) => ({ value: real([part, ...realArguments(rest, call)]), span }));
  return mapEntries(parts, (sides) => terms.atom(EUCLIDEAN_NORM, sides, span));
};

function moduli(operand: Operand<AnyValue>, { terms, span }: CallSite): Operand {
  const value = hasVariables(operand.value)
    ? mapEntries(partsOf(operand), (parts) => {
        const [only, ...others] = parts.filter((part) => !isConstant(part) || part.constant !== 0);
        return only && others.length === 0 ? terms.atom(ABS, [only], span) : terms.atom(EUCLIDEAN_NORM, parts, span);
      })
    : realPart(mapNumbers([operand], (z) => [Math.hypot(...z), 0], span));
  return { value, span: operand.span };
}

/** The Euclidean norm is that of both parts together, and another norm of a vector is that of the moduli. */
export function complexNorm(
  operand: Operand<AnyValue>,
  order: number | "frobenius" | "nuclear",
  real: (operand: Operand) => Value,
  site: CallSite,
): Value {
  if (!isComplex(operand.value)) return real(operand as Operand);
  const isOfMatrix = isMatrix(operand.value);
  if (order === "nuclear") return scaleValue(real(embedded(operand)), 0.5, site.span);
  if (order === 2 && isOfMatrix) return real(embedded(operand));
  if (order !== 2 && order !== "frobenius") return real(moduli(operand, site));
  return real(stackedParts(isOfMatrix ? operand : asColumn(operand)));
}

const norm: Extension = ([operand, ...rest], call) => {
  const others = realArguments(rest, call);
  const real = (first: Operand): Value => call.real([first, ...others]);
  const order = others.length === 0 ? "frobenius" : others[0].value;
  if (call.hasAxis || typeof order === "object") return real(moduli(operand, call));
  return complexNorm(operand, order, real, call);
};

function asColumn(operand: Operand<AnyValue>): Operand<AnyValue> {
  return shapeOf(operand.value).rows === 1 ? { ...operand, value: mapParts(operand.value, transposeValue) } : operand;
}

/** ⟨a, b⟩ = a'b, which conjugates a. */
const innerProduct: Extension = ([a, b], call) => {
  const { terms, span } = call;
  const [left, right] = [a, b].map(asColumn);
  if (
    !hasVariables(a.value) ||
    !hasVariables(b.value) ||
    isMatrix(a.value) ||
    shapeOf(left.value).rows !== shapeOf(right.value).rows ||
    isMatrix(b.value)
  )
    return withoutSkewRounding(
      bilinear([{ ...a, value: conjugate(a.value, span) }, b], { ...call, real: (args) => dot.apply(args, call) }),
      span,
    );
  return sesquilinear({ ...left, value: adjoint(left.value, span) }, [], right, terms, span);
};

const quadraticForm: Extension = ([vector, matrix], { terms, span }) => {
  const column = asColumn(vector);
  const { rows, cols } = shapeOf(matrix.value);
  if (isMatrix(column.value) || rows !== cols || rows !== shapeOf(column.value).rows) {
    const found = `${describeOperand(vector)}, and ${describeOperand(matrix)}`;
    fail("shape-mismatch", span, `quad_form takes a vector and a square matrix of the same length: ${found}`);
  }
  if (hasVariables(matrix.value))
    fail(
      "bad-argument",
      matrix.span,
      `the matrix of quad_form must be data, but ${excerpt(matrix.span)} depends on a variable`,
    );
  const row = { ...column, value: adjoint(column.value, span) };
  return multiplyComplexChain([row, matrix, column], { rows: 1, cols: 1 }, terms, span);
};

function hermitianArgument(operand: Operand<AnyValue>, { name, terms }: ComplexCall): Operand {
  checkSquare(partsOf(operand)[0], name);
  checkHermitian(operand, `the argument of ${name}`, terms);
  return embedded(operand);
}

const matrixFraction: Extension = ([x, P], call) => call.real([stackedParts(x), hermitianArgument(P, call)]);

const inverse: Extension = ([operand], { name, real, span }) => {
  checkSquare(partsOf(operand)[0], name);
  const value = fromEmbedded(real([embedded(operand)]), transposeShape(shapeOf(operand.value)), span);
  return isHermitian(operand) ? hermitianPart(value, span) : value;
};

const determinant: Extension = ([operand], call) => {
  const { name, span } = call;
  if (hasVariables(operand.value)) return allEntries(HERMITIAN_DET, hermitianArgument(operand, call), call);
  checkSize(shapeOf(operand.value).rows, LIMITS.denseOrder, "rows", span);
  const [{ rows, values: re }, { values: im }] = partsOf(operand).map((part) => squareData(part, name));
  const [a, b] = complexDeterminant(rows, (i, j) => [re[i * rows + j], im[i * rows + j]]);
  return complex(checkDefined(a, span), isHermitian(operand) ? 0 : checkDefined(b, span));
};

/** With the two parts of each entry side by side, the embedding of a triangle with a real diagonal is a triangle. */
const choleskyFactor: Extension = ([operand], call) => {
  const { rows, columnLabels } = shapeOf(operand.value);
  const { span } = operand;
  const places = (placeOf: (k: number) => number): number[] => Array.from({ length: 2 * rows }, (_, k) => placeOf(k));
  const [mixed, apart] = [
    places((k) => (k >> 1) + (k % 2) * rows),
    places((k) => 2 * (k % rows) + Math.floor(k / rows)),
  ];
  const factor = call.real([{ value: select(hermitianArgument(operand, call).value, mixed, mixed, span), span }]);
  return fromEmbedded(select(factor, apart, apart, span), { columnLabels }, span);
};

const nearestSemidefinite: Extension = ([operand], { name, real, span }) => {
  checkSquare(partsOf(operand)[0], name);
  return hermitianPart(fromEmbedded(real([embedded(operand)]), shapeOf(operand.value), span), span);
};

/** What the functions do with complex arguments. A function that is not here refuses them. */
export const EXTENSIONS: ReadonlyMap<string, Extension> = new Map<string, Extension>([
  ["real", ([{ value }]) => realPart(value)],
  ["imag", ([{ value }]) => imaginaryPart(value)],
  ["conj", ([{ value }], { span }) => conjugate(value, span)],
  ["angle", onData((z) => [angleOf(z), 0])],
  ["abs", ([operand], call) => moduli(operand, call).value],
  ["norm", norm],
  ["nnz", through(moduli)],
  ["size", through((operand) => partsOf(operand)[0])],
  ...["sum", "mean", "cumsum", "diff", "trace", "diag", "vec", "reshape"].map((name) => [name, linear] as const),
  ["dot", innerProduct],
  ["kron", bilinear],
  ["conv", bilinear],
  ["variance", squares],
  ["std", deviation],
  ["quad_form", quadraticForm],
  ["sum_squares", squares],
  ["quad_over_lin", squares],
  ["exp", onData(([re, im]) => fromPolar(Math.exp(re), im))],
  ["log", onData((z) => [Math.log(Math.hypot(...z)), angleOf(z)])],
  ["sqrt", onData((z) => powerOfNumber(z, [0.5, 0]))],
  ["sigma_max", through(embedded)],
  ["nuclear_norm", halved(through(embedded))],
  ["lambda_max", through(hermitianArgument)],
  ["lambda_min", through(hermitianArgument)],
  ["log_det", halved(through(hermitianArgument))],
  ["trace_inv", halved(through(hermitianArgument))],
  ["matrix_frac", matrixFraction],
  ["det", determinant],
  ["chol", choleskyFactor],
  ["inv", inverse],
  ["psd", nearestSemidefinite],
]);

export function applyToComplex(args: readonly Operand<AnyValue>[], call: ComplexCall): AnyValue {
  const extension = args.some(({ value }) => isComplex(value)) && EXTENSIONS.get(call.name);
  return extension ? extension(args, call) : call.real(realArguments(args, call, "each argument"));
}

/** A function over the steps of a for clause, of which only a sum takes complex ones. */
export function applyOverSteps(steps: readonly Operand<AnyValue>[], call: ComplexCall): AnyValue {
  if (call.name === "sum" || areReal(steps)) return joinParts(steps, call.real);
  return call.real(realArguments(steps, call, "each argument"));
}
