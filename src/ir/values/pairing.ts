import { warning } from "../../diagnostics/diagnostic.js";
import { joinSpans, type Span } from "../../diagnostics/span.js";
import { quote } from "../data/entries.js";
import { commonKeys, sameLabels } from "../data/matching.js";
import { checkTimeOrder, markWarned, provenanceOf } from "../data/provenance.js";
import type { Labels } from "../model.js";
import { isSymbolic, shapeOf, type Operand, type Shape, type Symbolic, type Value } from "./value.js";

/** One axis of an operand. `entries` identifies a vector of variables. */
interface Axis {
  readonly labels: Labels | undefined;
  readonly entries?: object;
  readonly span: Span;
}

/** A variable without labels pairs the tables that it meets, so it stands for the first of them. */
const adopted = new WeakMap<object, Labels>();

/** The labels of the first table that a vector of variables has met. */
export function adoptedLabels(value: Value): Labels | undefined {
  return isSymbolic(value) ? adopted.get(value.entries) : undefined;
}

function labelsOn({ labels, entries }: Axis, other: Labels | undefined): Labels | undefined {
  if (labels || !entries) return labels;
  if (!adopted.has(entries) && provenanceOf(other)) adopted.set(entries, other!);
  return adopted.get(entries);
}

/** A warning if two axes that are paired by position have different labels from tables. */
function checkPairing(left: Axis, right: Axis): void {
  const [a, b] = [labelsOn(left, right.labels), labelsOn(right, left.labels)];
  const [first, second] = [provenanceOf(a), provenanceOf(b)];
  if (!a || !b || !first || !second || first.order.warnedOf.has(second.order) || sameLabels(a, b)) return;
  const span = left.span.start <= right.span.start ? joinSpans(left.span, right.span) : right.span;
  if (first.order === second.order && (first.isSlice || second.isSlice) && first.isThinned === second.isThinned) {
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

type Side = "rowLabels" | "columnLabels";

function checkAlong(
  left: Operand<number | Shape>,
  leftSide: Side,
  right: Operand<number | Shape>,
  rightSide: Side,
): void {
  if (shapeOf(left.value)[leftSide] === shapeOf(right.value)[rightSide]) return;
  const axisOf = ({ value, span }: Operand<number | Shape>, side: Side): Axis => {
    const { rows, cols, entries, [side]: labels } = shapeOf(value) as Symbolic;
    return { labels, span, entries: (side === "rowLabels" ? cols : rows) === 1 ? entries : undefined };
  };
  checkPairing(axisOf(left, leftSide), axisOf(right, rightSide));
}

/** For the operands of a sum, a comparison or anything else that works entry by entry. */
export function checkSideBySide(left: Operand<number | Shape>, right: Operand<number | Shape>): void {
  checkAlong(left, "rowLabels", right, "rowLabels");
  checkAlong(left, "columnLabels", right, "columnLabels");
}

/** For the factors of a matrix product. */
export function checkInner(left: Operand<number | Shape>, right: Operand<number | Shape>): void {
  checkAlong(left, "columnLabels", right, "rowLabels");
}
