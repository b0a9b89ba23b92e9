import type { Cone, ConeFamily, MemberSetter } from "./cone.js";
import { NormBound, sharedBySize, tooFew } from "./norm-bound.js";

const LEGS = [0, 1];

/** 2·v₁·v₂ ≥ ‖rest‖², with v₁, v₂ ≥ 0. It is its own dual. */
class RotatedCone extends NormBound {
  readonly family: ConeFamily = ROTATED;
  readonly symbol: string = `\\mathcal{Q}_{r}^{${this.size}}`;

  protected radius(v: ArrayLike<number>, at: number): number {
    return Math.sqrt(2 * v[at] * v[at + 1]);
  }

  protected weightOf(): number {
    return 0.5;
  }

  countIn(): never {
    throw new Error("a rotated cone must be turned into a plain one before it reaches an engine");
  }

  typeset(tex: MemberSetter): string {
    return `${tex.norm(2)}^{2} \\le 2 \\cdot ${tex.factor(0)} \\cdot ${tex.factor(1)}`;
  }
}

export const rotatedCone: (size: number) => Cone = sharedBySize((size) => new RotatedCone(size, LEGS));

export const ROTATED: ConeFamily = {
  name: "rotated",
  isQuadratic: true,
  cbf: ["QR"],
  mps: ["RQUAD"],
  sizeFault: (size) => tooFew(size, 2),
  ofSize: rotatedCone,
};
