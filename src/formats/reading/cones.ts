import type { ConeFamily } from "../../cones/cone.js";
import { FAMILIES } from "../../cones/registry.js";
import { combine } from "../../ir/affine.js";
import type { Membership } from "../../ir/model.js";
import type { FormList } from "../../ir/store.js";
import { total } from "../../linalg/vector.js";

/** A cone as a CBF or MPS file names it. Its weights, if it has any, are positive and in any scale. */
export interface FileCone {
  readonly kind: "cone";
  readonly family: ConeFamily;
  readonly isDual: boolean;
  readonly weights: readonly number[];
}

/** The cones of a format by their names, given those of each family and of its dual. They have no weights yet. */
export function conesByName(namesOf: (family: ConeFamily) => readonly (string | undefined)[]): Map<string, FileCone> {
  const cones = new Map<string, FileCone>();
  for (const family of FAMILIES)
    namesOf(family).forEach((name, k) => name && cones.set(name, { kind: "cone", family, isDual: k > 0, weights: [] }));
  return cones;
}

/** What is wrong with this number of members, if anything. */
export function sizeFault({ family, weights }: FileCone, size: number): string | undefined {
  return family.sizeFault(size, weights);
}

/** A dual cone is a linear image of its primal. Members that differ from those listed join their store. */
export function toPrimalCone(
  { family, isDual, weights }: FileCone,
  listed: FormList,
): Pick<Membership, "cone" | "members"> {
  const sum = total(weights);
  const shares = weights.map((weight) => weight / sum);
  const cone = family.ofSize(listed.length, shares);
  if (!(isDual && cone.fromDual) && !family.isReversedInFiles) return { cone, members: listed };
  const members = family.isReversedInFiles ? listed.toArray().reverse() : listed.toArray();
  return { cone, members: listed.store.addAll((isDual && cone.fromDual?.(members, combine)) || members) };
}
