import { fail } from "../../diagnostics/diagnostic.js";
import type { Source } from "../../diagnostics/span.js";
import { column, storedColumn } from "../../ir/affine.js";
import type { Constraint, Layout, Model, Row } from "../../ir/model.js";
import { StoredRow } from "../../ir/rows.js";
import { FormList, FormStore } from "../../ir/store.js";
import { toPrimalCone } from "../reading/cones.js";
import { endOf } from "../reading/lines.js";
import { checkSums } from "../reading/triplets.js";
import { parseCbf, type Block, type CbfFile, type Domain, type Partition } from "./parse.js";

const SCALAR: Layout = { lengths: [] };

function isFree(domain: Domain): boolean {
  return domain.kind === "linear" && domain.lower === -Infinity && domain.upper === Infinity;
}

function mapEntries<T>({ first, size }: Block, make: (index: number) => T): T[] {
  const entries = new Array<T>(size);
  for (let k = 0; k < size; k++) entries[k] = make(first + k);
  return entries;
}

/** Each block of rows Ax + b is one constraint, named by its place among the blocks. */
function rowConstraints({ rows, coefficients, constants }: CbfFile, variableCount: number): Constraint[] {
  if (!rows) return [];
  const A = coefficients.byRows(rows.size, variableCount);
  const b = constants ?? new Float64Array(rows.size);
  checkSums(A.values, rows.span);
  checkSums(b, rows.span);
  const store = FormStore.of(A);
  const constraints: Constraint[] = [];
  rows.blocks.forEach((block, k) => {
    const { domain, first, size, span } = block;
    if (size === 0 || isFree(domain)) return;
    const name = `#${k + 1}`;
    if (domain.kind === "linear") {
      const { lower, upper } = domain;
      const toRow = (i: number): Row => new StoredRow(store, i, lower - b[i], upper - b[i], i - first);
      const layout = size === 1 ? SCALAR : { lengths: [size] };
      constraints.push({ kind: "comparison", name, span, layout, rows: mapEntries(block, toRow) });
    } else {
      for (let i = first; i < first + size; i++) store.constants[i] = b[i];
      const { cone, members } = toPrimalCone(domain, new FormList(store, first, size));
      constraints.push({ kind: "membership", name, span, cone, members });
    }
  });
  return constraints;
}

/** The linear cones of the variables together are `x.bounds`; any other is `x.coneK`, by its place. */
function variableConstraints(variables: Partition, layout: Layout): Constraint[] {
  const constraints: Constraint[] = [];
  const rows: Row[] = [];
  const store = new FormStore();
  variables.blocks.forEach((block, k) => {
    const { domain, first, size, span } = block;
    if (domain.kind !== "linear") {
      const { cone, members } = toPrimalCone(domain, store.addAll(mapEntries(block, column)));
      constraints.push({ kind: "membership", name: `x.cone${k + 1}`, span, cone, members });
    } else if (!isFree(domain)) {
      const { lower, upper } = domain;
      for (let j = first; j < first + size; j++) rows.push(new StoredRow(store, store.add(column(j)), lower, upper, j));
    }
  });
  if (rows.length > 0) constraints.push({ kind: "comparison", name: "x.bounds", span: variables.span, layout, rows });
  return constraints;
}

/** The format has no closing keyword, so a section that must come is the only sign of a cut between sections. */
function missingSection({ variables, rows, constants, matrices }: CbfFile, { text }: Source): string | undefined {
  if (!variables && matrices.variables.rows === 0) return "VAR";
  if (rows !== undefined && rows.size > 0 && !constants && !/^\s*[AF]COORD/m.test(text)) return "ACOORD";
  return matrices.constraints.rows > 0 && !/^\s*[HD]COORD/m.test(text) ? "HCOORD" : undefined;
}

/** Reads the Conic Benchmark Format. Its scalar variables become the one vector `x`. */
export function readCbf(source: Source): Model {
  const file = parseCbf(source);
  const { sense, variables, costs, matrices } = file;
  const missing = sense ? missingSection(file, source) : "OBJSENSE";
  if (!sense || missing)
    fail("file-truncated", endOf(source), `the file has no ${missing} section`, "it may have been cut short");
  const scalars = variables?.size ?? 0;
  const [size, layout, semidefinite] = [
    scalars + matrices.variables.rows,
    { lengths: [scalars] },
    matrices.build(scalars),
  ];
  matrices.addProducts(scalars, costs, file.coefficients);
  const value = storedColumn(costs.byRows(1, size), 0, file.costConstant);
  checkSums(value.weights, sense.span);
  const vector = variables && scalars > 0 ? [{ name: "x", layout, offset: 0, span: variables.span }] : [];
  return {
    size,
    variables: [...vector, ...semidefinite.variables],
    terms: [],
    objective: { ...sense, value },
    constraints: rowConstraints(file, size).concat(
      variables ? variableConstraints(variables, layout) : [],
      semidefinite.constraints,
    ),
    ...(file.integers?.columns.length && { discrete: [{ kind: "integer", name: "x.integer", ...file.integers }] }),
    expressions: [],
    warnings: file.warnings,
  };
}
