import { scaleLinear } from "d3-scale";
import { line } from "d3-shape";
import type { Complex, Labels, Shaped } from "qcqp";
import { html, svg, type Child } from "../dom.js";
import { countOf, extentOf, formatNumber } from "./numbers.js";
import { plot } from "./plot.js";

type Entry = number | null;

/** Past these, a table is cut short, and says so. */
export const MOST_ROWS = 200;
const MOST_COLUMNS = 40;
const MOST_BARS = 16;
const MOST_SERIES = 6;
const MOST_POINTS = 1200;

export function table(
  header: readonly string[] | undefined,
  rows: readonly HTMLElement[],
  total: number = rows.length,
): HTMLElement {
  const head =
    header && html("thead", {}, html("tr", {}, ...header.map((title) => html("th", { scope: "col" }, title))));
  const rest = total > rows.length && html("p", { class: "quiet" }, `and ${countOf(total - rows.length, "more row")}`);
  return html("div", { class: "scroll" }, html("table", {}, head, html("tbody", {}, ...rows)), rest);
}

export function row(name: string, ...cells: Child[]): HTMLElement {
  return html("tr", {}, html("th", { scope: "row" }, name), ...cells);
}

export function cell(value: Entry, digits?: number): HTMLElement {
  return html("td", { class: value ? undefined : "quiet" }, formatNumber(value, digits));
}

export function labelAt(labels: readonly string[] | undefined, k: number): string {
  return labels?.[k] ?? String(k + 1);
}

function barTable(values: readonly Entry[], labels?: readonly string[]): HTMLElement {
  const percent = scaleLinear(extentOf(values), [0, 100]);
  const rows = values.slice(0, MOST_ROWS).map((value, k) => {
    const [from, to] = extentOf([value]).map((end) => percent(end));
    const bar = html("div", {
      class: (value ?? 0) < 0 ? "series-1" : "series-0",
      style: `margin-left: ${from}%; width: ${to - from}%`,
    });
    return row(labelAt(labels, k), cell(value), html("td", { class: "bar" }, bar));
  });
  return table(undefined, rows, values.length);
}

/** The deeper a cell's colour, the larger its entry. */
export function heatTable(matrix: readonly Entry[][], { rows, columns }: Labels = {}): HTMLElement {
  const shown = matrix.slice(0, MOST_ROWS).map((entries) => entries.slice(0, MOST_COLUMNS));
  const largest = Math.max(...extentOf(shown.flat()).map(Math.abs)) || 1;
  const shade = (value: Entry): HTMLElement => {
    const shaded = cell(value, 4);
    if (value)
      shaded.style.background = `color-mix(in srgb, var(--series-${value < 0 ? 1 : 0}) ${(30 * Math.abs(value)) / largest}%, transparent)`;
    return shaded;
  };
  const hidden = matrix[0].length - shown[0].length;
  const header = [
    "",
    ...shown[0].map((_, k) => labelAt(columns, k)),
    ...(hidden > 0 ? [`and ${countOf(hidden, "more column")}`] : []),
  ];
  return table(
    header,
    shown.map((entries, k) => row(labelAt(rows, k), ...entries.map(shade))),
    matrix.length,
  );
}

/** Of a long series, the least and the largest entry of each stretch, which draw the same picture. */
function pointsOf(values: readonly Entry[]): [number, Entry][] {
  const stride = Math.ceil((2 * values.length) / MOST_POINTS);
  if (stride <= 2) return values.map((value, k) => [k + 1, value]);
  return Array.from({ length: Math.ceil(values.length / stride) }, (_, part) => {
    const entries = values.slice(part * stride, (part + 1) * stride).map((value) => value ?? 0);
    return [Math.min, Math.max].map((pick): [number, Entry] => [part * stride + 1, pick(...entries)]);
  }).flat();
}

function lineChart(name: string, series: readonly Entry[][], names?: readonly string[]): HTMLElement {
  const points = series.map(pointsOf);
  const [least, largest] = extentOf(points.flat().map(([, value]) => value));
  const margin = (largest - least) / 12 || 1;
  return plot({
    description: `The entries of ${name}`,
    aspect: 4,
    x: { domain: [0.5, series[0].length + 0.5], isWhole: true },
    y: { domain: [least - margin, largest + margin] },
    legend: names?.map((label, k) => ({ name: label, style: `series-${k}` })),
    draw(x, y) {
      const path = line<[number, Entry]>(
        ([index]) => x(index),
        ([, value]) => y(value!),
      ).defined(([, value]) => value !== null);
      return points.map((list, k) => svg("path", { class: `line series-${k}`, d: path(list) ?? "" }));
    },
  });
}

/** The table is built when it is first opened. */
function folded(makeTable: () => HTMLElement): HTMLElement {
  const details = html("details", {}, html("summary", {}, "Numbers"));
  details.addEventListener("toggle", () => details.append(makeTable()), { once: true });
  return details;
}

function vectorView(name: string, values: Entry[], labels?: Labels): Child[] {
  if (values.length <= (labels ? 3 * MOST_BARS : MOST_BARS)) return [barTable(values, labels?.rows)];
  return [lineChart(name, [values]), folded(() => barTable(values, labels?.rows))];
}

/** A matrix with a few long rows or columns is most often a few paths over time. */
function matrixView(name: string, matrix: Entry[][], labels?: Labels): Child[] {
  const [height, width] = [matrix.length, matrix[0].length];
  if (Math.min(height, width) > MOST_SERIES || Math.max(height, width) <= MOST_BARS) return [heatTable(matrix, labels)];
  const series = height < width ? matrix : matrix[0].map((_, j) => matrix.map((entries) => entries[j]));
  const names = series.map((_, k) =>
    height < width ? `${name}[${labelAt(labels?.rows, k)}, :]` : `${name}[:, ${labelAt(labels?.columns, k)}]`,
  );
  return [lineChart(name, series, names), folded(() => heatTable(matrix, labels))];
}

export function labelsOf(all: Readonly<Record<string, Labels>> | undefined, name: string): Labels | undefined {
  return all && Object.hasOwn(all, name) ? all[name] : undefined;
}

/** A real value under its name, or a complex `w` as `real(w)` and `imag(w)`. */
export function partsOf(name: string, value: Shaped<Entry> | Complex<Entry>): [string, Shaped<Entry>][] {
  if (value === null || typeof value === "number" || Array.isArray(value)) return [[name, value]];
  return [
    [`real(${name})`, value.re],
    [`imag(${name})`, value.im],
  ];
}

/** The scalars in one list, and then each vector and matrix. */
export function valuesView(
  values: Readonly<Record<string, Shaped<Entry> | Complex<Entry>>>,
  labels?: Readonly<Record<string, Labels>>,
): Child[] {
  const entries = Object.entries(values).flatMap(([name, value]) =>
    partsOf(name, value).map(([title, part]) => [title, part, labelsOf(labels, name)] as const),
  );
  const shown = entries.slice(0, MOST_ROWS);
  const scalars = shown.flatMap(([name, value]) =>
    Array.isArray(value) ? [] : [html("div", {}, html("dt", {}, name), html("dd", {}, formatNumber(value)))],
  );
  const arrays = shown.map(([name, value, own]) => {
    if (!Array.isArray(value) || value.length === 0) return undefined;
    const body = Array.isArray(value[0])
      ? matrixView(name, value as Entry[][], own)
      : vectorView(name, value as Entry[], own);
    return html("div", { class: "array" }, html("h3", {}, name), ...body);
  });
  const rest =
    entries.length > shown.length &&
    html("p", { class: "quiet" }, `and ${countOf(entries.length - shown.length, "more name")}`);
  return [scalars.length > 0 && html("dl", {}, ...scalars), ...arrays, rest];
}
