import { fail, warning } from "../../diagnostics/diagnostic.js";
import type { Span } from "../../diagnostics/span.js";
import type { Scope } from "../build/scope.js";
import type { Labels } from "../model.js";
import { placesOfLabels } from "../values/labels.js";
import { select, type Places } from "../values/selection.js";
import type { Data } from "../values/value.js";
import { commonKeys, sameLabels } from "./matching.js";
import { markWarned, provenanceOf, setProvenance, type LabelOrder, type Provenance } from "./provenance.js";
import type { Table } from "./table.js";

function listLabels(labels: Labels): string {
  return (
    labels
      .slice(0, 5)
      .map((label) => `"${label}"`)
      .join(", ") + (labels.length > 5 ? ` and ${labels.length - 5} more` : "")
  );
}

/** The labels of each list that the other does not match. */
function unmatched(a: Labels, b: Labels): [Labels, Labels] {
  const [own, others] = commonKeys(a, b);
  return [
    a.filter((_, k) => !placesOfLabels(others).has(own[k])),
    b.filter((_, k) => !placesOfLabels(own).has(others[k])),
  ];
}

function repeated(labels: Labels): string | undefined {
  return labels.find((label) => placesOfLabels(labels).get(label) === -1);
}

/** The places in `own` of each of the `wanted` labels. `table` and `reference` name the two in messages. */
export function alignTo(own: Labels, wanted: Labels, table: string, reference: string, span: Span): Places {
  const [keys, wantedKeys] = commonKeys(own, wanted);
  if (sameLabels(keys, wantedKeys)) return undefined;
  const [[extra, missing], twice] = [unmatched(own, wanted), repeated(own) ?? repeated(wanted)];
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
  return wantedKeys.map((key) => placesOfLabels(keys).get(key) as number);
}

interface Placement {
  readonly order: LabelOrder;
  readonly places?: Places;
}

/** Puts tables with no declared dimension in the order of the first table that had the same labels. */
export class LabelOrders {
  private readonly seen: LabelOrder[] = [];

  constructor(private readonly scope: Scope) {}

  /** `isDeclared` tells, for the rows and the columns, whether a dimension has set the order already. */
  align(data: Data, isDeclared: readonly boolean[], table: string, span: Span): Data {
    const placements = [data.rowLabels, data.columnLabels].map((labels, axis) =>
      labels && labels.length > 1 ? this.place(labels, isDeclared[axis], table, span) : undefined,
    );
    const [rows, columns] = placements.map((placement) => placement?.places);
    const aligned = rows || columns ? (select(data, rows, columns, span) as Data) : data;
    [aligned.rowLabels, aligned.columnLabels].forEach((labels, axis) => {
      const order = placements[axis]?.order;
      if (labels && order) setProvenance(labels, { ...provenanceOf(labels), order });
    });
    return aligned;
  }

  /** Lets a name on any row of a table's header pick the columns under it. */
  addLevels(
    { columnLabels: labels }: Data,
    { columnLabels: written, columnLevels }: Table,
    table: string,
    span: Span,
  ): void {
    if (!labels || !written || !columnLevels || labels.length !== written.length || labels.length < 2) return;
    const columns = alignTo(written, labels, table, table, span) ?? labels.map((_, k) => k);
    const levels = columnLevels.map((level) => columns.map((column) => level[column]));
    const group: Provenance["group"] = (name, use) => {
      const level = levels.find((names) => names.includes(name));
      if (!level) return undefined;
      const places = level.flatMap((own, k) => (own === name ? [k] : []));
      const rest = places.map((k) => levels.flatMap((other) => (other === level ? [] : [other[k]])).join(" "));
      if (rest.length === 1) return { places, labels: rest };
      const { order, places: moves = rest.map((_, k) => k) } = this.place(rest, false, table, use);
      const moved = moves.map((k) => rest[k]);
      setProvenance(moved, { order });
      return { places: moves.map((k) => places[k]), labels: moved };
    };
    setProvenance(labels, { ...provenanceOf(labels)!, group });
  }

  private place(labels: Labels, isDeclared: boolean, table: string, span: Span): Placement {
    const rivals = this.seen.filter((earlier) => earlier.labels.length === labels.length);
    const strangers = rivals.map((earlier) => unmatched(labels, earlier.labels));
    const twin = rivals.find((_, k) => strangers[k].flat().length === 0);
    if (twin && !isDeclared) return { order: twin, places: alignTo(labels, twin.labels, table, twin.table, span) };
    if (twin && sameLabels(...commonKeys(labels, twin.labels))) return { order: twin };
    const order: LabelOrder = { labels, table, report: (found) => this.scope.report(found), warnedOf: new Set() };
    const warn = (other: LabelOrder, message: string, hint: string): void => {
      markWarned(order, other);
      this.scope.report(warning("label-mismatch", span, message, `${hint} to have them aligned by name`));
    };
    if (twin) {
      const message = `${table} has the labels of ${twin.table} in another order, but under another dimension, so they are not aligned`;
      warn(twin, message, "give both the same dimension");
      return { order };
    }
    const near = isDeclared ? -1 : strangers.findIndex(([own]) => own.length <= labels.length / 2);
    if (near >= 0) {
      const [own, others] = strangers[near].map(listLabels);
      const message = `${table} has ${own}, which ${rivals[near].table} lacks${others && ` (it has ${others})`}, so they are matched by position`;
      warn(rivals[near], message, "give both the same labels");
    }
    this.seen.push(order);
    return { order };
  }
}
