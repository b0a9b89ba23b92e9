import { warning, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import type { Labels } from "../model.js";
import { timeOrder } from "./dates.js";
import { quote } from "./entries.js";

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
  /** Whether rows with missing cells were dropped, so that positions no longer tell the labels. */
  readonly isThinned?: boolean;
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
export function partOf(whole: Labels, part: Labels, how?: Pick<Provenance, "isSlice" | "isThinned">): Labels {
  const known = part.length > 1 && part !== whole ? provenances.get(whole) : undefined;
  if (known) provenances.set(part, { ...known, group: undefined, ...how });
  return part;
}

/** A warning if something that takes its rows in turn meets dates that do not rise. */
export function checkTimeOrder(labels: Labels | undefined, span: Span): void {
  const order = provenanceOf(labels)?.order;
  const run = order && timeOrder(labels!);
  if (!order || run === undefined || run === "rising") return;
  const how = run === "falling" ? `descend, with the newest first (${quote(labels![0])})` : "are not in order of time";
  const message = `the dates of ${order.table} ${how}, but the rows of ${excerpt(span)} are taken one after another`;
  order.report(warning("data-reading", span, message, "sort the file from the oldest date to the newest"));
}

export function markWarned(one: LabelOrder, other: LabelOrder): void {
  one.warnedOf.add(other);
  other.warnedOf.add(one);
}
