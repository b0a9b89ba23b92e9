import { POWER } from "../../cones/power.js";
import { SEMIDEFINITE } from "../../cones/semidefinite.js";
import { fail, warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Source, Span } from "../../diagnostics/span.js";
import type { Objective } from "../../ir/model.js";
import { triangleOrder } from "../../linalg/triangle.js";
import { conesByName, sizeFault, type FileCone } from "../reading/cones.js";
import { failAtEnd, Lines } from "../reading/lines.js";
import { checkMatrixOrder, type MatrixList } from "../reading/matrices.js";
import { checkLimit, Triplets } from "../reading/triplets.js";
import { SemidefiniteParts } from "./semidefinite.js";

export type Domain = FileCone | { readonly kind: "linear"; readonly lower: number; readonly upper: number };

/** A run of variables or rows that lies in one cone. */
export interface Block {
  readonly domain: Domain;
  readonly first: number;
  readonly size: number;
  readonly span: Span;
}

export interface Partition {
  readonly size: number;
  readonly blocks: readonly Block[];
  readonly span: Span;
}

/** The sections of a CBF file. */
export interface CbfFile {
  sense?: { readonly sense: Objective["sense"]; readonly span: Span };
  variables?: Partition;
  rows?: Partition;
  integers?: { readonly span: Span; readonly columns: readonly number[] };
  readonly powers: number[][];
  readonly dualPowers: number[][];
  /** A matrix of one row. */
  readonly costs: Triplets;
  costConstant: number;
  readonly coefficients: Triplets;
  constants?: Float64Array;
  readonly matrices: SemidefiniteParts;
  readonly warnings: Diagnostic[];
}

const NEWEST_VERSION = 4;

/** Variables and rows that no entry mentions take no room in the file. This many of them are believed. */
const UNMENTIONED = 100_000;

const DOMAINS = new Map<string, Domain>([
  ["F", { kind: "linear", lower: -Infinity, upper: Infinity }],
  ["L+", { kind: "linear", lower: 0, upper: Infinity }],
  ["L-", { kind: "linear", lower: -Infinity, upper: 0 }],
  ["L=", { kind: "linear", lower: 0, upper: 0 }],
  ...conesByName((family) => (family.hasWeights ? [] : family.cbf)),
]);

function nextLine(lines: Lines, shape: string, fields: number): void {
  if (!lines.next()) failAtEnd(lines.source, shape);
  if (lines.count > fields && lines.fieldStartsWith(fields, "#")) lines.count = fields;
  if (lines.count === 1 && Number.isNaN(lines.tryNumber(0)) && SECTIONS.has(lines.field(0))) {
    fail(
      "file-truncated",
      lines.span(),
      `${lines.field(0)} starts where ${shape} is due`,
      "check the count of the section above",
    );
  }
  lines.expect(shape, fields);
}

/** A count of lines to come, each of which takes at least two characters. */
function lineCount(lines: Lines, k: number): number {
  const count = lines.whole(k);
  checkLimit(count, "nonzeros", "entries", lines.span(k));
  if (2 * count <= lines.remaining()) return count;
  return fail(
    "file-truncated",
    lines.span(k),
    `the file is too short for the ${count} entries announced here`,
    "it may have been cut short",
  );
}

function readEntries(lines: Lines, shape: string, fields: number, take: () => void): void {
  nextLine(lines, "the number of entries", 1);
  for (let left = lineCount(lines, 0); left > 0; left--) {
    nextLine(lines, shape, fields);
    take();
  }
}

function indexAt(lines: Lines, k: number, partition: Partition | undefined, section: "VAR" | "CON"): number {
  const index = lines.whole(k);
  const size = partition?.size ?? 0;
  if (index < size) return index;
  const what = section === "VAR" ? "variable" : "row";
  return fail(
    "file-reference",
    lines.span(k),
    `there is no ${what} ${index}: ${section} declares ${size}, counted from 0`,
  );
}

function domainOf(lines: Lines, file: CbfFile, size: number): Domain {
  const name = lines.field(0);
  const plain = DOMAINS.get(name);
  if (plain) return plain;
  const cone = { kind: "cone", family: POWER, isDual: name.endsWith("*") } as const;
  if (/^GMEANABS\*?$/.test(name)) return { ...cone, weights: new Array<number>(Math.max(1, size - 1)).fill(1) };
  const power = /^@(\d+):POW\*?$/.exec(name);
  if (!power) {
    const hint = `the cones are ${[...DOMAINS.keys()].join(", ")}, @k:POW, @k:POW*, GMEANABS and GMEANABS*`;
    fail("file-unsupported", lines.span(0), `${lines.quote(0)} is not a cone that qcqp reads`, hint);
  }
  const weights = (cone.isDual ? file.dualPowers : file.powers).at(Number(power[1]));
  if (weights) return { ...cone, weights };
  return fail(
    "file-reference",
    lines.span(0),
    `${lines.quote(0)} has no weights in ${cone.isDual ? "POW*CONES" : "POWCONES"}`,
  );
}

function readPartition(lines: Lines, file: CbfFile, what: string): Partition {
  nextLine(lines, `the numbers of ${what} and of cones`, 2);
  const span = lines.span();
  const total = lines.whole(0);
  checkLimit(total, "dimension", what, span);
  if (total > lines.source.text.length + UNMENTIONED) {
    fail("file-truncated", span, `the file is too short to use the ${total} ${what} announced here`);
  }
  const blocks: Block[] = [];
  let first = 0;
  for (let left = lineCount(lines, 1); left > 0; left--) {
    nextLine(lines, "a cone and its size", 2);
    const size = lines.whole(1);
    if (first + size > total)
      fail("file-syntax", lines.span(), `the cones hold more than the ${total} ${what} announced`);
    const domain = domainOf(lines, file, size);
    const fault = domain.kind === "linear" ? undefined : sizeFault(domain, size);
    if (fault) fail("file-syntax", lines.span(), fault);
    if (domain.kind === "cone" && domain.family === SEMIDEFINITE) checkMatrixOrder(triangleOrder(size), lines.span());
    blocks.push({ domain, first, size, span: lines.span() });
    first += size;
  }
  if (first < total) fail("file-syntax", span, `${total} ${what} are announced, but the cones hold ${first}`);
  return { size: total, blocks, span };
}

function readPowers(lines: Lines, powers: number[][]): void {
  nextLine(lines, "the numbers of power cones and of weights", 2);
  const span = lines.span();
  let weightsLeft = lineCount(lines, 1);
  for (let left = lineCount(lines, 0); left > 0; left--) {
    const weights: number[] = [];
    readEntries(lines, "a weight", 1, () => weights.push(lines.finite(0)));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    if (!(total > 0 && weights.every((weight) => weight / total > 0))) {
      fail("file-syntax", lines.span(), "a power cone needs at least one weight, and every weight must be positive");
    }
    powers.push(weights);
    weightsLeft -= weights.length;
  }
  if (weightsLeft !== 0) fail("file-syntax", span, "the cones that follow do not have this number of weights");
}

type SectionReader = (lines: Lines, file: CbfFile) => void;

function readIntegers(lines: Lines, file: CbfFile): void {
  const { columns } = (file.integers = { span: lines.span(), columns: [] as number[] });
  readEntries(lines, "a variable", 1, () => columns.push(indexAt(lines, 0, file.variables, "VAR")));
}

function readVersion(lines: Lines): void {
  nextLine(lines, "the version", 1);
  if (lines.whole(0) <= NEWEST_VERSION) return;
  fail("file-unsupported", lines.span(), `qcqp reads CBF up to version ${NEWEST_VERSION}, not ${lines.quote(0)}`);
}

function readSense(lines: Lines, file: CbfFile): void {
  nextLine(lines, "MIN or MAX", 1);
  const word = lines.field(0).toUpperCase();
  if (word !== "MIN" && word !== "MAX")
    fail("file-syntax", lines.span(), `expected MIN or MAX, but found ${lines.quote(0)}`);
  file.sense = { sense: word === "MIN" ? "minimize" : "maximize", span: lines.span() };
}

function readCosts(lines: Lines, { costs, variables }: CbfFile): void {
  readEntries(lines, "a variable and a value", 2, () =>
    costs.add(0, indexAt(lines, 0, variables, "VAR"), lines.finite(1)),
  );
}

function readCostConstant(lines: Lines, file: CbfFile): void {
  nextLine(lines, "the objective's constant", 1);
  file.costConstant = lines.finite(0);
}

function readCoefficients(lines: Lines, { coefficients, rows, variables }: CbfFile): void {
  readEntries(lines, "a row, a variable and a value", 3, () => {
    coefficients.add(indexAt(lines, 0, rows, "CON"), indexAt(lines, 1, variables, "VAR"), lines.finite(2));
  });
}

function readConstants(lines: Lines, file: CbfFile): void {
  const constants = new Float64Array(file.rows?.size ?? 0);
  readEntries(lines, "a row and a value", 2, () => (constants[indexAt(lines, 0, file.rows, "CON")] += lines.finite(1)));
  if (file.rows) file.constants = constants;
}

function readOrders(lines: Lines, list: MatrixList): void {
  readEntries(lines, "the order of a matrix", 1, () => list.declare(lines.whole(0), lines.span()));
}

/** A section whose lines end in two indices and a value, after the `leading` fields. */
function matrixEntries(leading: readonly string[], take: SectionReader): SectionReader {
  const shape = `${leading.join(", ")}, two indices and a value`;
  return (lines, file) => readEntries(lines, shape, leading.length + 3, () => take(lines, file));
}

const SECTIONS: ReadonlyMap<string, SectionReader> = new Map<string, SectionReader>([
  ["VER", readVersion],
  ["OBJSENSE", readSense],
  ["POWCONES", (lines, file) => readPowers(lines, file.powers)],
  ["POW*CONES", (lines, file) => readPowers(lines, file.dualPowers)],
  ["VAR", (lines, file) => (file.variables = readPartition(lines, file, "variables"))],
  ["CON", (lines, file) => (file.rows = readPartition(lines, file, "rows"))],
  ["OBJACOORD", readCosts],
  ["OBJBCOORD", readCostConstant],
  ["ACOORD", readCoefficients],
  ["BCOORD", readConstants],
  ["INT", readIntegers],
  ["PSDVAR", (lines, { matrices }) => readOrders(lines, matrices.variables)],
  ["PSDCON", (lines, { matrices }) => readOrders(lines, matrices.constraints)],
  ["OBJFCOORD", matrixEntries(["a matrix"], (lines, { matrices }) => matrices.readProduct(lines, -1, 0))],
  [
    "FCOORD",
    matrixEntries(["a row", "a matrix"], (lines, { matrices, rows }) =>
      matrices.readProduct(lines, indexAt(lines, 0, rows, "CON"), 1),
    ),
  ],
  [
    "HCOORD",
    matrixEntries(["a matrix", "a variable"], (lines, { matrices, variables }) =>
      matrices.readEntry(lines, indexAt(lines, 1, variables, "VAR"), 2),
    ),
  ],
  ["DCOORD", matrixEntries(["a matrix"], (lines, { matrices }) => matrices.readEntry(lines, -1, 1))],
]);

export function parseCbf(source: Source): CbfFile {
  const lines = new Lines(source, "#");
  const file: CbfFile = {
    powers: [],
    dualPowers: [],
    costs: new Triplets(),
    costConstant: 0,
    coefficients: new Triplets(),
    matrices: new SemidefiniteParts(),
    warnings: [],
  };
  const seen = new Set<string>();
  while (lines.next()) {
    const keyword = lines.field(0);
    if (seen.size === 0 && keyword !== "VER")
      fail("file-syntax", lines.span(), `a CBF file starts with VER, not ${lines.quote(0)}`);
    if (keyword === "CHANGE") {
      file.warnings.push(
        warning("file-reading", lines.span(), "the file holds a sequence of problems; only the first is read"),
      );
      break;
    }
    const read = SECTIONS.get(keyword);
    if (!read) {
      const hint = Number.isNaN(lines.tryNumber(0))
        ? undefined
        : "the section above has more entries than it announces";
      fail("file-syntax", lines.span(), `expected a CBF keyword, but found ${lines.quote(0)}`, hint);
    }
    if (lines.count > 1 && !lines.fieldStartsWith(1, "#")) lines.expect(`${keyword} on a line of its own`, 1);
    if (seen.has(keyword)) fail("file-syntax", lines.span(), `this is a second ${keyword} section`);
    seen.add(keyword);
    read(lines, file);
  }
  return file;
}
