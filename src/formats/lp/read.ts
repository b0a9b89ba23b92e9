import { match } from "ts-pattern";
import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Source } from "../../diagnostics/span.js";
import type { Model, Objective } from "../../ir/model.js";
import { ModelBuilder } from "../reading/builder.js";
import { asBound } from "../reading/number.js";
import { refuse } from "../reading/refusal.js";
import { readMarked, readSet, takeIndicator } from "./discrete.js";
import { expectColumn, readExpression, type LpFile } from "./expression.js";
import { peekHeading, type Keyword } from "./keywords.js";
import { Scanner, type Relation } from "./scanner.js";

/** One side of a row or a bound, turned so that it reads `body relation value`. */
interface Side {
  readonly relation: Relation;
  readonly value: number;
}

const REVERSED = { "<=": ">=", ">=": "<=", "=": "=" } as const;

/** `value relation`, before the body. */
function takeLeftSide(scanner: Scanner): Side | undefined {
  const { previousEnd } = scanner;
  const value = scanner.takeValue();
  if (value === undefined) return undefined;
  const relation = scanner.takeRelation();
  // In `0 >= -1` the number is the body.
  const isBody = relation !== undefined && scanner.peek(/[-+ \t]*[\d.]+(?:e[-+]?\d+)?[ \t]*[\r\n]\s*(?![\s<>=+-])/iy);
  if (relation && !isBody) return { relation: REVERSED[relation], value: asBound(value) };
  scanner.moveTo(previousEnd);
  return undefined;
}

/** `relation value`, after the body. It is optional if there is a left side, and must then point the same way. */
function takeSides(scanner: Scanner, left: Side | undefined): Side[] {
  const start = scanner.position;
  const relation = scanner.takeRelation();
  if (!relation) return left ? [left] : scanner.expected("+, -, <=, >= or =");
  const value = scanner.takeValue() ?? scanner.expected("a number", "variables belong on the left side");
  if (left && (relation === "=" || left.relation !== REVERSED[relation])) {
    fail("file-syntax", scanner.spanFrom(start), "a range needs <= twice or >= twice");
  }
  const right = { relation, value: asBound(value) };
  return left ? [left, right] : [right];
}

function applySides(target: { lower: number | undefined; upper: number }, sides: Side[], constant: number): void {
  for (const { relation, value } of sides) {
    if (relation !== "<=") target.lower = value - constant;
    if (relation !== ">=") target.upper = value - constant;
  }
}

function endsSection({ scanner, stage }: LpFile): boolean {
  return scanner.atEnd() || peekHeading(scanner, stage) !== undefined;
}

function readObjective(file: LpFile, sense: Objective["sense"], start: number): void {
  const { scanner, model } = file;
  if (scanner.peek(/multi-objectives/iy)) refuse(scanner.nextWord(), "this starts a list", "several objectives");
  if (scanner.source.text[scanner.previousEnd - 1] === ":" && scanner.peek(/[^\r\n]*;/y)) {
    const hint = "convert it with lp_solve -S3 -parse MODEL -wfmps MODEL.mps";
    fail("file-syntax", scanner.spanFrom(start), "this is the LP format of lp_solve, not that of CPLEX", hint);
  }
  file.stage = "objective";
  const isHeading = peekHeading(scanner, "objective")?.keyword === "constraints";
  const row = model.addRow(isHeading ? undefined : scanner.takeLabel(), scanner.spanFrom(start), true);
  model.sense = sense;
  model.objectiveRow = row;
  model.objectiveConstant = readExpression(file, row);
  model.rows[row].span = scanner.spanFrom(start);
  if (!endsSection(file)) scanner.expected("+, - or Subject To");
}

function readConstraint(file: LpFile): void {
  const { scanner, model } = file;
  const start = scanner.position;
  const row = model.addRow(scanner.takeLabel(), scanner.spanFrom(start), false);
  model.rows[row].indicator = takeIndicator(file);
  const left = takeLeftSide(scanner);
  const constant = readExpression(file, row);
  applySides(model.rows[row], takeSides(scanner, left), constant);
  model.rows[row].span = scanner.spanFrom(start);
  if (scanner.sees("->") || scanner.sees("<->"))
    fail(
      "file-syntax",
      scanner.nextWord(),
      "a condition gives a binary variable the value 0 or 1, as in b = 1 -> x <= 2",
    );
  // Otherwise the rest of `x >= 2 + y` would pass for the start of the next row.
  if (!scanner.startsLine && !endsSection(file) && !scanner.seesLabel()) {
    scanner.expected("the end of the row", "the right side is one number; variables belong on the left");
  }
}

function readBound(file: LpFile): void {
  const { scanner, model } = file;
  const start = scanner.position;
  const left = takeLeftSide(scanner);
  const column = model.columns[expectColumn(file)];
  if (!left && scanner.takeMatch(/free(?![^\s\\])/iy)) [column.lower, column.upper] = [-Infinity, Infinity];
  else if (left || scanner.peek(/[<>=]/y)) applySides(column, takeSides(scanner, left), 0);
  else scanner.expected("<=, >=, = or free");
  column.boundSpan = scanner.spanFrom(start);
}

/** Writers emit these headings even with nothing under them, so only an entry is refused. */
function refuseEntry(heading: string, kind: string): (file: LpFile) => void {
  return ({ scanner }) =>
    refuse(scanner.nextWord(), `"${excerpt(scanner.nextWord())}" is listed under ${heading}`, kind);
}

function readSection(file: LpFile, keyword: Exclude<Keyword, "end">, start: number): void {
  if (keyword === "minimize" || keyword === "maximize") return readObjective(file, keyword, start);
  const heading = excerpt(file.scanner.spanFrom(start));
  const readEntry = match(keyword)
    .with("constraints", "extraConstraints", () => readConstraint)
    .with("bounds", () => readBound)
    .with("integers", "binaries", "semicontinuous", (mark) => () => readMarked(file, mark))
    .with("sets", () => () => readSet(file, endsSection))
    .with("generalConstraints", () => refuseEntry(heading, "general constraints"))
    .with("piecewise", () => refuseEntry(heading, "piecewise-linear sections"))
    .exhaustive();
  file.stage = "body";
  while (!endsSection(file)) readEntry(file);
}

/** Reads the LP format of CPLEX, as CPLEX, Gurobi, HiGHS and SCIP write it. */
export function readLp(source: Source): Model {
  const scanner = new Scanner(source);
  const file: LpFile = { scanner, model: new ModelBuilder(), stage: "start" };
  for (;;) {
    const start = scanner.position;
    const heading =
      peekHeading(scanner, file.stage) ?? scanner.expected(file.stage === "start" ? "Minimize or Maximize" : "End");
    scanner.moveTo(heading.end);
    if (heading.keyword === "end") break;
    readSection(file, heading.keyword, start);
  }
  if (!scanner.atEnd()) file.model.warn(scanner.nextWord(), "the text after End is ignored");
  return file.model.build();
}
