import { fail } from "../../diagnostics/diagnostic.js";
import type { ModelBuilder } from "../reading/builder.js";
import { Triplets } from "../reading/triplets.js";
import { peekHeading, type Stage } from "./keywords.js";
import type { Scanner } from "./scanner.js";

export interface LpFile {
  readonly scanner: Scanner;
  readonly model: ModelBuilder;
  stage: Stage;
  /** Whether a word such as `ship_A-B` has been warned of. */
  hasHyphen?: boolean;
}

/** Gurobi ends a name only at a blank, and CPLEX at a sign too. */
function warnOfHyphen(file: LpFile, name: string, start: number): void {
  const { scanner, model } = file;
  const tail = file.hasHyphen ? undefined : scanner.hyphenatedTail();
  if (tail === undefined) return;
  file.hasHyphen = true;
  model.warn(
    { source: scanner.source, start, end: scanner.position + tail.length },
    `${name}${tail} is read as ${name} minus ${tail.slice(1)}, but some solvers read it as one name`,
    "put blanks round a minus sign, and write _ for a hyphen in a name",
  );
}

/** A variable is declared by its first use. */
function takeColumn(file: LpFile): number | undefined {
  const { scanner, model } = file;
  const start = scanner.position;
  const name = scanner.takeName();
  if (name === undefined) return undefined;
  warnOfHyphen(file, name, start);
  return model.columnsByName.get(name) ?? model.addColumn(name, scanner.spanFrom(start));
}

export function expectColumn(file: LpFile): number {
  return takeColumn(file) ?? file.scanner.expected("a variable");
}

function takeCoefficient(scanner: Scanner): number | undefined {
  const start = scanner.position;
  const value = scanner.takeNumber();
  if (value === Infinity) fail("file-syntax", scanner.spanFrom(start), "a coefficient must be a finite number");
  return value;
}

/** The second factor of `x ^ 2` or `x * y`, if one follows the first. */
function takeSecondFactor(file: LpFile, first: number): number | undefined {
  const { scanner } = file;
  if (scanner.take("*")) return expectColumn(file);
  if (!scanner.take("^")) return undefined;
  const start = scanner.position;
  if (scanner.takeNumber() !== 2) fail("file-syntax", scanner.spanFrom(start), "the only power in an LP file is ^ 2");
  return first;
}

/** SCIP leaves out the `*`. A label is no factor: it starts a row under a bracket that was left open. */
function takeBareFactor(file: LpFile): number | undefined {
  const { scanner } = file;
  return scanner.sees("/") || scanner.seesLabel() ? undefined : takeColumn(file);
}

function takeDivisor(scanner: Scanner): number | undefined {
  const start = scanner.position;
  if (!scanner.take("/")) return undefined;
  const divisor = takeCoefficient(scanner) ?? scanner.expected("a number after /");
  return divisor === 0 ? fail("file-syntax", scanner.spanFrom(start), "this divides by zero") : divisor;
}

/** The products after a `[`, up to the `]` and its divisor. */
function readBracket(file: LpFile, row: number, factor: number): void {
  const { scanner, model } = file;
  const start = scanner.previousEnd - 1;
  const products = new Triplets();
  while (!scanner.take("]")) {
    const sign = scanner.takeSigns() || (products.v.length === 0 ? 1 : scanner.expected("+, - or ]"));
    const coefficient = takeCoefficient(scanner);
    if (coefficient !== undefined) scanner.take("*");
    const first = expectColumn(file);
    const second = takeSecondFactor(file, first) ?? takeBareFactor(file) ?? scanner.expected("^ 2 or * inside [ ]");
    products.add(first, second, sign * (coefficient ?? 1));
  }
  const divisor = takeDivisor(scanner);
  if (divisor === undefined && file.stage === "objective") {
    model.warn(scanner.spanFrom(start), "no / 2 follows this bracket, so it is taken as written and not halved");
  }
  products.v.forEach((value, k) =>
    model.addProduct(row, products.i[k], products.j[k], (factor * value) / (divisor ?? 1)),
  );
}

/** Adds one term to the row, or returns it if it is a constant. */
function readTerm(file: LpFile, row: number, sign: number): number {
  const { scanner, model } = file;
  const coefficient = takeCoefficient(scanner);
  const weight = sign * (coefficient ?? 1);
  const mayBeConstant = coefficient !== undefined && !scanner.take("*");
  if (scanner.take("[")) {
    readBracket(file, row, weight);
    return 0;
  }
  if (mayBeConstant && endsExpression(file)) return weight;
  const first = mayBeConstant ? takeColumn(file) : expectColumn(file);
  if (first === undefined) return weight;
  const second = takeSecondFactor(file, first);
  if (second === undefined) model.coefficients.add(row, first, weight);
  else model.addProduct(row, first, second, weight);
  return 0;
}

/** Only the objective can end without a relation, and so run into the next heading. */
function endsExpression({ scanner, stage }: LpFile): boolean {
  if (stage !== "objective") return false;
  const heading = peekHeading(scanner, stage);
  return (
    heading !== undefined && (scanner.startsLine || /\s/.test(scanner.source.text.slice(scanner.position, heading.end)))
  );
}

/** Adds a sum of terms, which may be empty, to the row. Returns its constant. */
export function readExpression(file: LpFile, row: number): number {
  const { scanner } = file;
  const start = scanner.position;
  if (scanner.atEnd() || scanner.peek(/[<>=]/y) || endsExpression(file)) return 0;
  let constant = 0;
  for (let sign = scanner.takeSigns() || 1; sign !== 0; sign = scanner.takeSigns())
    constant += readTerm(file, row, sign);
  if (!Number.isFinite(constant))
    fail("file-syntax", scanner.spanFrom(start), "the constants add up to an infinite one");
  return constant;
}
