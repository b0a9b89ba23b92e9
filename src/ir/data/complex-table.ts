import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import { transpose } from "../../linalg/algebra.js";
import { denseMatrix } from "../../linalg/matrix.js";
import { toDense } from "../../linalg/sparse.js";
import type { Labels } from "../model.js";
import { reject, type Subject } from "./entries.js";
import type { Family, Table } from "./table.js";

function describeLengths(part: Table | Family): string {
  const { rows, cols } = part.kind === "table" ? part.matrix : part.members[0];
  return [...(part.kind === "family" ? [part.members.length] : []), rows, cols].join("×");
}

function labelsOf(part: Table | Family): string {
  return JSON.stringify(part.kind === "table" ? [part.rowLabels, part.columnLabels] : part.labels);
}

/** The complex value with these two parts. */
export function withImaginary<Value extends Table | Family>(re: Value, im: Table | Family, subject: Subject): Value {
  if (re.imaginary || im.imaginary) reject("data-value", subject, [], "has a real or imaginary part that is complex");
  const [own, other] = [re, im].map(describeLengths);
  if (own !== other) reject("data-shape", subject, [], `has a real part of ${own}, but an imaginary part of ${other}`);
  if (labelsOf(re) !== labelsOf(im))
    reject("data-shape", subject, [], "has other labels in its imaginary part than in its real part");
  return { ...re, imaginary: im.kind === "table" ? [im.matrix] : im.members };
}

/** The real part of a value, and its imaginary part if it has one. */
export function partsOfTable<Value extends Table | Family>({ imaginary, ...rest }: Value): Value[] {
  const re = rest as Value;
  if (!imaginary) return [re];
  return [re, re.kind === "table" ? { ...re, matrix: imaginary[0] } : { ...re, members: imaginary }];
}

/** Which of two labels is that of the real part, if they name the two parts. */
function placeOfReal(labels: Labels | undefined): number | undefined {
  const names = labels?.length === 2 ? labels.map((label) => label.toLowerCase()) : [];
  const place = names.findIndex((name) => /^re(al)?$/.test(name));
  return place >= 0 && /^im(ag(inary)?)?$/.test(names[1 - place]) ? place : undefined;
}

/**
 * `{ re, im }` is read as a table with those two labels, and a list of such objects or a file with those two columns as
 * one with them above its columns. This is the complex value that such a table spells, if it spells one.
 */
export function spelledComplex(given: Table | Family): Table | undefined {
  const { origin, warnings, imaginary } = given;
  const table = { kind: "table", rowIsVector: false, origin, warnings } as const;
  if (imaginary) return undefined;
  if (given.kind === "family") {
    const place = placeOfReal(given.labels);
    return place === undefined
      ? undefined
      : { ...table, matrix: given.members[place], imaginary: [given.members[1 - place]] };
  }
  const isAcross = placeOfReal(given.columnLabels) !== undefined;
  const place = placeOfReal(isAcross ? given.columnLabels : given.rowLabels);
  if (place === undefined) return undefined;
  const { cols, values } = toDense(isAcross ? transpose(given.matrix) : given.matrix);
  const [re, im] = [place, 1 - place].map((k) => denseMatrix(cols, 1, values.slice(k * cols, (k + 1) * cols)));
  return { ...table, matrix: re, imaginary: [im], rowLabels: isAcross ? given.rowLabels : given.columnLabels };
}

export function warnOfPartLabels(name: string, span: Span): Diagnostic {
  const message = `${name} is read as real data, in which the names of a real and an imaginary part are labels`;
  return warning("data-reading", span, message, `if it is complex, write param ${name} complex`);
}
