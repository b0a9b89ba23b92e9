import type { Affine, Membership } from "../../ir/model.js";

/** A cone as CBF and MPS files order its members. The weights of a power cone are positive, in any scale. */
export type FileCone =
  | { readonly kind: "second-order" | "rotated" | "exponential" | "dual-exponential" }
  | { readonly kind: "power" | "dual-power"; readonly weights: readonly number[] };

/** What is wrong with this number of members, if anything. */
export function sizeFault(cone: FileCone, size: number): string | undefined {
  if (cone.kind === "exponential" || cone.kind === "dual-exponential") {
    return size === 3 ? undefined : `an exponential cone has 3 members, but this one has ${size}`;
  }
  const least = "weights" in cone ? cone.weights.length : cone.kind === "rotated" ? 2 : 1;
  return size >= least ? undefined : `this cone needs at least ${least} members, but has ${size}`;
}

function scale({ columns, weights, constant }: Affine, factor: number): Affine {
  return { columns, weights: weights.map((weight) => weight * factor), constant: constant * factor + 0 };
}

function subtract(left: Affine, right: Affine): Affine {
  const sums = new Map(left.columns.map((column, k) => [column, left.weights[k]]));
  right.columns.forEach((column, k) => sums.set(column, (sums.get(column) ?? 0) - right.weights[k]));
  const entries = [...sums].filter(([, weight]) => weight !== 0).sort(([a], [b]) => a - b);
  return {
    columns: entries.map(([column]) => column),
    weights: entries.map(([, weight]) => weight),
    constant: left.constant - right.constant,
  };
}

/**
 * Files put the bound of an exponential cone first, and the IR last. A dual cone is a linear image of its primal:
 * x₁ ≥ −x₃·exp(x₂/x₃ − 1) is the exponential cone over (x₃ − x₂, −x₃, x₁), and Π (xᵢ/αᵢ)^αᵢ ≥ ‖rest‖ is the
 * power cone over xᵢ/αᵢ.
 */
export function toPrimalCone(cone: FileCone, members: readonly Affine[]): Pick<Membership, "cone" | "members"> {
  if ("weights" in cone) {
    const total = cone.weights.reduce((sum, weight) => sum + weight, 0);
    const weights = cone.weights.map((weight) => weight / total);
    const divided = cone.kind === "dual-power" ? weights.length : 0;
    return {
      cone: { kind: "power", weights },
      members: members.map((member, k) => (k < divided ? scale(member, 1 / weights[k]) : member)),
    };
  }
  if (cone.kind === "second-order" || cone.kind === "rotated") return { cone: { kind: cone.kind }, members };
  const [x1, x2, x3] = members;
  return {
    cone: { kind: "exponential" },
    members: cone.kind === "exponential" ? [x3, x2, x1] : [subtract(x3, x2), scale(x3, -1), x1],
  };
}
