import type { Cone, ConeFamily, ConeSizes, MemberSetter } from "./cone.js";
import { NormBound, sharedBySize, tooFew } from "./norm-bound.js";

const AXIS = [0];

/** v₁ ≥ ‖rest‖. It is its own dual. */
class SecondOrderCone extends NormBound {
  readonly family: ConeFamily = SECOND_ORDER;
  readonly symbol: string = `\\mathcal{Q}^{${this.size}}`;

  protected radius(v: ArrayLike<number>, at: number): number {
    return v[at];
  }

  protected weightOf(): number {
    return 1;
  }

  countIn(sizes: ConeSizes): void {
    sizes.secondOrder.push(this.size);
  }

  typeset(tex: MemberSetter): string {
    return `${tex.norm(1)} \\le ${tex.member(0)}`;
  }
}

export const secondOrderCone: (size: number) => Cone = sharedBySize((size) => new SecondOrderCone(size, AXIS));

export const SECOND_ORDER: ConeFamily = {
  name: "second-order",
  isQuadratic: true,
  cbf: ["Q"],
  mps: ["QUAD"],
  sizeFault: (size) => tooFew(size, 1),
  ofSize: secondOrderCone,
};
