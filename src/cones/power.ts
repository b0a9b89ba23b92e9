import type { Boundary, Cone, ConeFamily, ConeSizes, MemberSetter } from "./cone.js";
import { NormBound, tooFew } from "./norm-bound.js";

const TWO_LEGS = [0, 1];

/**
 * Π vᵢ^wᵢ ≥ ‖rest‖, with those vᵢ ≥ 0; the weights are positive and add up to 1. Its dual is the same over vᵢ/wᵢ.
 * A file may give any such cone, and a program has only those with two legs and three members.
 */
class PowerCone extends NormBound {
  readonly family: ConeFamily = POWER;
  readonly symbol: string = "\\mathcal{K}_{\\mathrm{pow}}";

  constructor(
    size: number,
    readonly weights: readonly number[],
  ) {
    super(size, weights.length === 2 ? TWO_LEGS : [...weights.keys()]);
  }

  protected radius(v: ArrayLike<number>, at: number): number {
    let mean = 1;
    for (let k = 0; k < this.weights.length; k++) mean *= v[at + k] ** this.weights[k];
    return mean;
  }

  protected override dualRadius(y: Float64Array, at: number): number {
    let mean = 1;
    for (let k = 0; k < this.weights.length; k++) mean *= (y[at + k] / this.weights[k]) ** this.weights[k];
    return mean;
  }

  protected weightOf(leg: number): number {
    return this.weights[leg];
  }

  fromDual<T>(y: readonly T[], combine: (parts: readonly T[], weights: readonly number[]) => T): T[] {
    return y.map((member, k) => (k < this.weights.length ? combine([member], [1 / this.weights[k]]) : member));
  }

  boundary(v: Float64Array): Boundary {
    const [[a, b, c], [alpha, beta], mean] = [v, this.weights, this.radius(v, 0)];
    const root = Math.sqrt(alpha * beta * mean);
    return {
      value: mean - Math.abs(c),
      gradient: [(alpha * mean) / a, (beta * mean) / b, -Math.sign(c)],
      q: [root / a, -root / b, 0],
    };
  }

  countIn(sizes: ConeSizes): void {
    sizes.power.push(this.weights[0]);
  }

  typeset(tex: MemberSetter): string {
    const { weights } = this;
    const power = (k: number): string => `{${tex.factor(k)}}^{${tex.number(weights[k])}}`;
    return `${tex.norm(weights.length)} \\le ${tex.product(weights.length, power)}`;
  }
}

let last: PowerCone | undefined;

/** |v₃| ≤ v₁^α · v₂^(1 − α). A function of a long vector asks for one α many times in a row. */
export function powerCone(alpha: number): Cone {
  return last?.weights[0] === alpha ? last : (last = new PowerCone(3, [alpha, 1 - alpha]));
}

export const POWER: ConeFamily = {
  name: "power",
  hasOneSize: true,
  cbf: ["POW", "POW*"],
  mps: ["PPOW", "DPOW"],
  hasWeights: true,
  sizeFault: (size, weights) => tooFew(size, weights.length),
  ofSize: (size, weights) => new PowerCone(size, weights),
};
