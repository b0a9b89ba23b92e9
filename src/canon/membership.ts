import { powerCone } from "../cones/power.js";
import { boundByMean } from "../ir/functions/power.js";
import type { Affine, Membership } from "../ir/model.js";
import type { ProgramBuilder, RowHandle } from "./builder.js";

/** ‖rest‖ ≤ Π vᵢ^wᵢ as a chain of three-dimensional cones. */
function lowerPower(members: readonly Affine[], weights: readonly number[], builder: ProgramBuilder): void {
  const rest = members.slice(weights.length);
  if (weights.length === 1) return void builder.secondOrder(members[0], rest);
  const target = rest.length === 1 ? rest[0] : builder.variable();
  if (rest.length !== 1) builder.secondOrder(target, rest);
  let [mean, share] = [members[0], weights[0]];
  for (let k = 1; k < weights.length; k++) {
    const next = k === weights.length - 1 ? target : builder.variable();
    boundByMean(mean, members[k], next, share / (share + weights[k]), builder);
    [mean, share] = [next, share + weights[k]];
  }
}

/** A cone constraint of a file. It has a first row only if it becomes one cone with the same members. */
export function lowerCone({ cone, members }: Membership, builder: ProgramBuilder): RowHandle | undefined {
  if (cone.weights) {
    if (cone.weights.length === 2 && members.length === 3)
      return builder.storedCone(powerCone(cone.weights[0]), members);
    return void lowerPower(members.toArray(), cone.weights, builder);
  }
  // Of one member, a cone says only that it is nonnegative.
  return members.length === 1 ? builder.nonnegative(members.at(0)) : builder.storedCone(cone, members);
}
