import { lengthOf } from "../linalg/vector.js";
import type { Cone, ConeFamily, ConeSizes, MemberSetter, Pair } from "./cone.js";

export function tooFew(size: number, least: number): string | undefined {
  return size >= least ? undefined : `this cone needs at least ${least} members, but has ${size}`;
}

/**
 * What the cones ‖body‖ ≤ radius(legs) have in common, where the legs are the first members, the body is the rest,
 * and the radius is a multiple of a weighted geometric mean. Scaling knows of
 * one leg or two, since a cone with more is taken apart before it reaches a program.
 */
export abstract class NormBound implements Cone {
  abstract readonly family: ConeFamily;
  abstract readonly symbol: string;
  abstract countIn(sizes: ConeSizes): void;
  abstract typeset(tex: MemberSetter): string;
  /** Of nonnegative legs. */
  protected abstract radius(v: ArrayLike<number>, at: number): number;
  protected abstract weightOf(leg: number): number;

  constructor(
    readonly size: number,
    readonly legs: readonly number[],
  ) {}

  get interior(): readonly number[] {
    return this.legs.map(() => 1);
  }

  protected dualRadius(y: Float64Array, at: number): number {
    return this.radius(y, at);
  }

  slack(v: ArrayLike<number>): number {
    const count = this.legs.length;
    let least = 0;
    for (let k = 0; k < count; k++) least = Math.min(least, v[k]);
    const room = this.radius(least < 0 ? this.legs.map((k) => Math.max(0, v[k])) : v, 0) - lengthOf(v, count);
    return least < 0 ? Math.min(least, room) : room;
  }

  moveInside(values: Float64Array, at: number): void {
    this.raiseLegs(values, at);
    this.shrinkBody(values, at, this.radius(values, at));
  }

  moveIntoDual(values: Float64Array, at: number): void {
    this.raiseLegs(values, at);
    this.shrinkBody(values, at, this.dualRadius(values, at));
  }

  /**
   * The radius is concave and homogeneous, so it lies below its tangent Σ wᵢ·radius(p)·vᵢ/pᵢ at any positive p. That is
   * v itself, with the legs that are not positive raised until the radius is half the body's length.
   */
  cuts(v: ArrayLike<number>): Float64Array[] {
    const { legs, size } = this;
    const cuts = legs.filter((k) => v[k] < 0).map((k) => new Float64Array(size).fill(1, k, k + 1));
    const length = lengthOf(v, legs.length);
    const p = legs.map((k) => Math.max(0, v[k]));
    if (!(length > this.radius(p, 0))) return cuts;
    const flat = legs.filter((k) => p[k] === 0);
    for (const k of flat) p[k] = 1;
    const lift = (length / 2 / this.radius(p, 0)) ** (1 / flat.reduce((sum, k) => sum + this.weightOf(k), 0));
    for (const k of flat) p[k] = lift;
    const radius = this.radius(p, 0);
    const tangent = Float64Array.from(v, (entry, k) =>
      k < legs.length ? (this.weightOf(k) * radius) / p[k] : -entry / length,
    );
    return tangent.every(Number.isFinite) ? [...cuts, tangent] : cuts;
  }

  isEngaged(y: Float64Array, at: number): boolean {
    return this.legs.every((k) => y[at + k] !== 0);
  }

  faceWithout(isZero: (member: number) => boolean): readonly number[] | undefined {
    return this.legs.some(isZero) ? new Array<number>(this.size).fill(0).fill(1, 0, this.legs.length) : undefined;
  }

  /** Two legs may trade size. In a rotated cone, that is the choice of z₂. */
  tieFactors(at: number, tie: (row: number, first: number, second: number, share: number) => void): void {
    for (let i = at + this.legs.length, share = this.weightOf(0); i < at + this.size; i++) tie(i, at, at + 1, share);
  }

  /** On the boundary, s₁/s₂ is y₂/y₁, and both are used. */
  balance(factors: Float64Array, at: number, { s, y }: Pair, limit: (ratio: number) => number): void {
    if (this.legs.length === 1) return;
    const primal = (s[at] * factors[at]) / (s[at + 1] * factors[at + 1]);
    const dual = y[at + 1] / factors[at + 1] / (y[at] / factors[at]);
    const [ratio, share] = [limit(Math.sqrt(primal * dual)), this.weightOf(0)];
    factors[at] /= ratio ** (1 - share);
    factors[at + 1] *= ratio ** share;
  }

  widen(sizes: Float64Array, at: number): void {
    const isPlain = this.legs.length === 1;
    const body = isPlain ? at : at + 2;
    const share = this.weightOf(0);
    let largest = isPlain ? 0 : sizes[at] ** share * sizes[at + 1] ** (1 - share);
    for (let i = body; i < at + this.size; i++) largest = Math.max(largest, sizes[i]);
    for (let i = body; i < at + this.size; i++) sizes[i] = largest;
  }

  private raiseLegs(values: Float64Array, at: number): void {
    for (let i = at, end = at + this.legs.length; i < end; i++) values[i] = Math.max(0, values[i]);
  }

  private shrinkBody(values: Float64Array, at: number, allowed: number): void {
    const start = at + this.legs.length;
    const length = lengthOf(values, start, at + this.size);
    if (length > allowed) for (let i = start; i < at + this.size; i++) values[i] *= allowed / length;
  }
}

/** Small cones come in great numbers, so each size is made once. */
export function sharedBySize(make: (size: number) => Cone): (size: number) => Cone {
  const small = Array.from({ length: 32 }, (): Cone | undefined => undefined);
  return (size) => (size < small.length ? (small[size] ??= make(size)) : make(size));
}
