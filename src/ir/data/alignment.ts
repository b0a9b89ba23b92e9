import { fail, warning } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import type { Labels } from "../model.js";
import type { Scope } from "../build/scope.js";
import { placesOfLabels } from "../values/indexing.js";
import { select, type Places } from "../values/selection.js";
import type { Data } from "../values/value.js";

function sameLabels(a: Labels, b: Labels): boolean {
  return a.length === b.length && a.every((label, k) => label === b[k]);
}

function listLabels(labels: Labels): string {
  return (
    labels
      .slice(0, 5)
      .map((label) => `"${label}"`)
      .join(", ") + (labels.length > 5 ? ` and ${labels.length - 5} more` : "")
  );
}

function notIn(labels: Labels, others: Labels): Labels {
  return labels.filter((label) => !placesOfLabels(others).has(label));
}

function repeated(labels: Labels): string | undefined {
  return labels.find((label) => placesOfLabels(labels).get(label) === -1);
}

/** The places in `own` of each of the `wanted` labels. `table` and `reference` name the two in messages. */
export function alignTo(own: Labels, wanted: Labels, table: string, reference: string, span: Span): Places {
  if (sameLabels(own, wanted)) return undefined;
  const [missing, extra, twice] = [notIn(wanted, own), notIn(own, wanted), repeated(own) ?? repeated(wanted)];
  const faults = [
    ...(missing.length > 0 ? [`it lacks ${listLabels(missing)}`] : []),
    ...(extra.length > 0 ? [`it has the extra ${listLabels(extra)}`] : []),
    ...(twice === undefined ? [] : [`"${twice}" stands twice`]),
  ];
  if (faults.length > 0) {
    const hint = "tables that share a dimension are aligned by name, so they need the same labels, each once";
    fail(
      "label-mismatch",
      span,
      `the labels of ${table} differ from those of ${reference}: ${faults.join(", and ")}`,
      hint,
    );
  }
  return wanted.map((label) => placesOfLabels(own).get(label) as number);
}

/** Puts tables with no declared dimension in the order of the first table that had the same labels. */
export class LabelOrders {
  private readonly seen: { readonly labels: Labels; readonly table: string }[] = [];

  constructor(private readonly scope: Scope) {}

  /** `isDeclared` tells, for the rows and the columns, whether a dimension has set the order already. */
  align(data: Data, isDeclared: readonly boolean[], table: string, span: Span): Data {
    const [rows, columns] = [data.rowLabels, data.columnLabels].map((labels, axis) =>
      labels && labels.length > 1 ? this.placesOf(labels, isDeclared[axis], table, span) : undefined,
    );
    return rows || columns ? (select(data, rows, columns, span) as Data) : data;
  }

  private placesOf(labels: Labels, isDeclared: boolean, table: string, span: Span): Places {
    const rivals = this.seen.filter((earlier) => earlier.labels.length === labels.length);
    const twin = rivals.find(
      (earlier) => notIn(labels, earlier.labels).length + notIn(earlier.labels, labels).length === 0,
    );
    if (twin && !isDeclared) return alignTo(labels, twin.labels, table, twin.table, span);
    if (twin && !sameLabels(labels, twin.labels)) {
      const message = `${table} has the labels of ${twin.table} in another order, but under another dimension, so they are not aligned`;
      this.scope.report(
        warning("label-mismatch", span, message, "give both the same dimension to have them aligned by name"),
      );
    }
    if (twin) return undefined;
    const near = !isDeclared && rivals.find((earlier) => notIn(labels, earlier.labels).length <= labels.length / 2);
    if (near) {
      const message = `${table} has ${listLabels(notIn(labels, near.labels))}, which ${near.table} lacks, so they are matched by position`;
      this.scope.report(
        warning("label-mismatch", span, message, "give both the same labels to have them aligned by name"),
      );
    }
    this.seen.push({ labels, table });
    return undefined;
  }
}
