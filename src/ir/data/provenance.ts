import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { excerpt, joinSpans, type Span } from "../../diagnostics/span.js";
import type { Labels } from "../model.js";
import { timeOrder } from "./dates.js";
import { quote } from "./entries.js";
import { commonKeys, sameLabels } from "./matching.js";

/** An order of labels that one or more tables of a model share. */
export interface LabelOrder {
  readonly labels: Labels;
  /** The first table that had it. */
  readonly table: string;
  readonly report: (diagnostic: Diagnostic) => void;
  /** The orders whose difference from this one has been reported. */
  readonly warnedOf: Set<LabelOrder>;
}

/** Where a list of labels comes from. Values pass their lists on untouched, so the list itself is the key. */
export interface Provenance {
  readonly order: LabelOrder;
  /** Whether the model picked these by index, and so means their positions. */
  readonly isSlice?: boolean;
  /** The columns under one name of a header with several rows: their places, and the labels that are left to them. */
  readonly group?: (name: string, span: Span) => { places: readonly number[]; labels: Labels } | undefined;
}

const provenances = new WeakMap<Labels, Provenance>();

export function provenanceOf(labels: Labels | undefined): Provenance | undefined {
  return labels && provenances.get(labels);
}

export function setProvenance(labels: Labels, provenance: Provenance): void {
  provenances.set(labels, provenance);
}

/** Records that `part` is taken from `whole`, and returns it. */
export function partOf(whole: Labels, part: Labels, isSlice: boolean = false): Labels {
  const known = part.length > 1 && part !== whole ? provenances.get(whole) : undefined;
  if (known) provenances.set(part, { order: known.order, isSlice: isSlice || known.isSlice });
  return part;
}

/** A warning if something that takes its rows in turn meets dates that do not rise. */
export function checkTimeOrder(labels: Labels | undefined, span: Span): void {
  const order = provenanceOf(labels)?.order;
  const run = order && timeOrder(labels!);
  if (!order || run === undefined || run === "rising") return;
  const how = run === "falling" ? `descend, with the newest first (${quote(labels![0])})` : "are not in order of time";
  const message = `the dates of ${order.table} ${how}, and ${excerpt(span)} takes them as they stand`;
  order.report(warning("data-reading", span, message, "sort the file from the oldest date to the newest"));
}

/** One axis of an operand. `entries` identifies a vector of variables. */
export interface Axis {
  readonly labels: Labels | undefined;
  readonly entries?: object;
  readonly span: Span;
}

/** A variable without labels pairs the tables that it meets, so it stands for the first of them. */
const adopted = new WeakMap<object, Labels>();

function labelsOn({ labels, entries }: Axis, other: Labels | undefined): Labels | undefined {
  if (labels || !entries) return labels;
  if (!adopted.has(entries) && provenanceOf(other)) adopted.set(entries, other!);
  return adopted.get(entries);
}

/** A warning if two axes that are paired by position have different labels from tables. */
export function checkPairing(left: Axis, right: Axis): void {
  if (left.labels === right.labels) return;
  const [a, b] = [labelsOn(left, right.labels), labelsOn(right, left.labels)];
  const [first, second] = [provenanceOf(a), provenanceOf(b)];
  if (!a || !b || !first || !second || first.order.warnedOf.has(second.order) || sameLabels(a, b)) return;
  const span = left.span.start <= right.span.start ? joinSpans(left.span, right.span) : right.span;
  if (first.order === second.order && (first.isSlice || second.isSlice)) {
    // A table against itself one row on, as in P[2..T] ./ P[1..T-1].
    if (a[0] === b[1] || a[1] === b[0]) checkTimeOrder(a, span);
    return;
  }
  const [own, others] = commonKeys(a, b);
  const place = own.findIndex((key, k) => key !== others[k]);
  if (place < 0) return;
  markWarned(first.order, second.order);
  const [one, other] = [first, second].map(({ order }) => (first.order === second.order ? "" : ` of ${order.table}`));
  const message = `labels differ, so ${quote(a[place])}${one} is paired by position with ${quote(b[place])}${other}`;
  first.order.report(
    warning("label-mismatch", span, message, "give both the same labels to have them aligned by name"),
  );
}

export function markWarned(one: LabelOrder, other: LabelOrder): void {
  one.warnedOf.add(other);
  other.warnedOf.add(one);
}
