import { asDeclared } from "../../ir/complex/parts.js";
import type { Layout } from "../../ir/model.js";
import { declarationsOf } from "../../ir/names/known.js";
import { isFamily, lengthsOf } from "../../ir/values/family.js";
import { describeShape, shapeOf, type Shape } from "../../ir/values/value.js";
import { counted, formatCount, formatNumber, shorten } from "../text.js";
import { table } from "./tables.js";
import type { Trace } from "./trace.js";
import { listed, prose, spaced } from "./words.js";

const MOST_NAMES = 20;
const LONGEST_LABEL = 24;

function describeValue(shape: Shape): string {
  if (isFamily(shape)) return `a family of ${formatCount(shape.members.length)}, each ${describeShape(shape)}`;
  const short = (label: string): string => shorten(label, LONGEST_LABEL);
  const names = shape.rowLabels && shape.cols === 1 ? `: ${listed(shape.rowLabels.map(short), 4)}` : "";
  return describeShape(shape) + names;
}

function shapeOfLayout({ lengths: [rows = 1, cols = 1], labels }: Layout): Shape {
  return { rows, cols, rowLabels: labels?.[0] };
}

/** The dimensions that have no value of their own, with the lengths of the things that are declared with them. */
function boundDimensions({ program, parameters, model }: Trace): [string, number][] {
  const shapes = new Map([
    ...parameters,
    ...asDeclared(model.variables).map(({ name, layout }) => [name, shapeOfLayout(layout)] as const),
  ]);
  const lengths = new Map<string, number>();
  for (const { name, shape } of program?.statements.flatMap(declarationsOf) ?? []) {
    const value = shapeOf(shapes.get(name.name) ?? 0);
    const sizes = isFamily(value) ? lengthsOf(value) : [value.rows, value.cols];
    shape?.forEach(
      (length, axis) => length.kind === "name" && !parameters.has(length.name) && lengths.set(length.name, sizes[axis]),
    );
  }
  return [...lengths];
}

/** Rows of a table under one heading, which stands beside the first. */
function entries<Item>(heading: string, items: readonly Item[], cells: (item: Item) => string[]): string[][] {
  const rows = items.slice(0, MOST_NAMES).map(cells);
  if (items.length > MOST_NAMES) rows.push(["…", `and ${formatCount(items.length - MOST_NAMES)} more`]);
  return rows.map((row, k) => [k === 0 ? heading : "", ...row]);
}

/** The names of a model: which are variables, what shapes they have, and which were read as products. */
export function describeReading(trace: Trace): string[] {
  const { program, parameters, model } = trace;
  if (!program) {
    const names = listed(model.variables.map(({ name }) => name));
    return prose(
      `The file has ${counted(model.size, "scalar variable")} (${names}) and ${counted(model.constraints.length, "constraint")}.`,
    );
  }
  const inferred = program.inferred.map(({ name }) => name);
  const rows = [
    ...entries("variables", model.variables, ({ name, layout }) => [name, describeValue(shapeOfLayout(layout))]),
    ...entries("data", [...parameters], ([name, value]) => [
      name,
      typeof value === "number" ? formatNumber(value, 12) : describeValue(value),
    ]),
    ...entries("dimensions", boundDimensions(trace), ([name, length]) => [name, formatCount(length)]),
    ...entries(
      "products",
      [...new Map(program.splits.map((split) => [split.name.name, split])).values()],
      ({ name, pieces }) => [name.name, `read as ${pieces.join(" * ")}`],
    ),
  ];
  const reason =
    inferred.length === 1
      ? "has no data and stands in the objective, so it is the variable"
      : "have no data and stand in the objective, so they are the variables";
  return spaced([table(rows, () => true), inferred.length > 0 ? prose(`${listed(inferred)} ${reason}.`) : []]);
}
