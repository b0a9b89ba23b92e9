import { fail } from "../../diagnostics/diagnostic.js";
import { excerpt, type Span } from "../../diagnostics/span.js";
import { joinParts, mapParts, type AnyValue } from "../complex/value.js";
import type { Labels } from "../model.js";
import { indexValue, toPlaces, type Pick } from "./indexing.js";
import { checkComplete } from "./selection.js";
import { stackAsRows } from "./stacking.js";
import { isSymbolic, layoutOf, shapeOf, type Operand, type Shape, type Value } from "./value.js";

/** Matrices of data, whose shape is its own. A family is no value: it stands only before an index, or in `size`. */
export interface MatrixFamily extends Shape {
  readonly members: readonly AnyValue[];
  readonly labels?: Labels;
}

export function isFamily(value: number | Shape): value is MatrixFamily {
  return typeof value !== "number" && "members" in value;
}

/** The lengths of a parameter as they are reported, of which a family has three. */
export function lengthsOf(value: number | Shape): readonly number[] {
  return isFamily(value) ? [value.members.length, value.rows, value.cols] : layoutOf(shapeOf(value)).lengths;
}

export function failFamily({ members: { length } }: MatrixFamily, span: Span): never {
  const name = excerpt(span);
  const hint = `write ${name}[k] for one of them, as in x'${name}[k]x <= 1 for k in 1..${length}`;
  return fail("shape-mismatch", span, `${name} is a family of ${length} matrices, and needs an index`, hint);
}

function complete(value: Value, span: Span): Value {
  if (typeof value !== "number" && !isSymbolic(value)) checkComplete(value, span);
  return value;
}

/** `Q[k]` is a member. Of three indices one must be single, so that `Q[:, :, k]` is a matrix too. */
export function indexFamily(target: Operand<MatrixFamily>, picks: readonly Pick[], span: Span): AnyValue {
  const { members, labels } = target.value;
  const [first, ...rest] = picks;
  const name = excerpt(target.span);
  const isSingle = ({ value }: Pick): boolean => value?.length === 1;
  if ((rest.length !== 0 && rest.length !== 2) || !picks.some(isSingle)) {
    const hint = `write ${name}[k] for one matrix, or ${name}[k, i, j] for an entry`;
    fail("bad-index", span, `${name} is a family of matrices, and these indices pick no matrix, vector or entry`, hint);
  }
  const outside = first.value?.find(
    (index) => typeof index === "number" && !(index > 0.5 && index < members.length + 0.5),
  );
  if (outside !== undefined)
    fail("bad-index", first.span, `the index ${outside} is outside 1..${members.length}, the matrices of ${name}`);
  const places = toPlaces(first, members.length, labels, { value: 0, span: target.span })?.places;
  const chosen = places?.map((place) => members[place]) ?? members;
  if (rest.length === 0) return chosen[0];
  const within = (value: Value): Value => complete(indexValue({ value, span: target.span }, rest, span), span);
  const parts = chosen.map((member) => ({ value: mapParts(member, within), span }));
  return isSingle(first) ? parts[0].value : joinParts(parts, (rows) => stackAsRows(rows, span));
}
