/**
 * One cone that is not linear, of one size. It holds no members, so one object serves any number of like cones.
 * Methods that take `at` work in place on the entries from `at` on, and the others on a vector of the cone's size.
 */
export interface Cone {
  readonly family: ConeFamily;
  /** The number of members. */
  readonly size: number;
  /** Of a cone of symmetric matrices, their number of rows. Its members are laid out as in linalg/triangle.ts. */
  readonly order?: number;
  /** What tells it from other cones of its family and size. */
  readonly weights?: readonly number[];
  /** The places of the members that are never negative. */
  readonly legs: readonly number[];
  /** A point strictly inside. Entries past the end are 0. */
  readonly interior: readonly number[];

  /** How far inside v is, in the units of its members: 0 on the boundary, and negative outside. */
  slack(v: ArrayLike<number>): number;
  /** Moves a vector into the cone, by little if it is nearly inside. A vector inside stays as it is. */
  moveInside(values: Float64Array, at: number): void;
  /** The same for the dual cone, {y : y'v ≥ 0 for all v in the cone}. */
  moveIntoDual(values: Float64Array, at: number): void;
  /** A linear map from the dual cone onto the cone. A self-dual cone has none. */
  fromDual?<T>(y: readonly T[], combine: (parts: readonly T[], weights: readonly number[]) => T): T[];
  /** Outer approximation: vectors y of the dual cone, so that y'w ≥ 0 on the whole cone, with y'v < 0. None if v is inside. */
  cuts(v: ArrayLike<number>): Float64Array[];
  /** Whether a dual vector says more than that a leg is nonnegative. */
  isEngaged(y: Float64Array, at: number): boolean;
  /** The linear face, if any, that is left when some members are 0: for each member, 1 for ≥ 0, −1 for ≤ 0, or 0. */
  faceWithout?(isZero: (member: number) => boolean): readonly number[] | undefined;
  /** The boundary near v, where it is smooth, for Newton's method. */
  boundary?(v: Float64Array): Boundary;

  /** How its rows may be scaled: `tie` is told of each row whose factor must be first^share · second^(1 − share). */
  tieFactors(at: number, tie: (row: number, first: number, second: number, share: number) => void): void;
  /** If such factors alone would change the cone: the multiple of its second row that its first must then gain. */
  shear?(factors: Float64Array, at: number): number;
  /** Changes the factors so that the legs are about equal at a primal and dual pair. `limit` bounds a ratio. */
  balance?(factors: Float64Array, at: number, pair: Pair, limit: (ratio: number) => number): void;
  /** Raises the size of each row to that of the rows in the same unit, against which its residual is measured. */
  widen(sizes: Float64Array, at: number): void;

  /** Adds itself to the sizes that the engines read. */
  countIn(sizes: ConeSizes): void;
  /** Its symbol in LaTeX. */
  readonly symbol: string;
  /** The inequality that defines it, in LaTeX. */
  typeset(tex: MemberSetter): string;
}

/** The cones of one kind. */
export interface ConeFamily {
  /** As in "3 second-order cones". */
  readonly name: string;
  /** Whether it bounds the norm of the members after its legs by a quadratic in the legs. */
  readonly isQuadratic?: boolean;
  /** Whether all its cones have one size. */
  readonly hasOneSize?: boolean;
  /** Its name in CBF and in the CSECTION of MPS, and that of its dual if that is another cone. */
  readonly cbf: readonly [primal: string, dual?: string];
  readonly mps?: readonly [primal: string, dual?: string];
  /** Whether files give it weights, and whether they list its members backwards. */
  readonly hasWeights?: boolean;
  readonly isReversedInFiles?: boolean;
  /** What is wrong with this number of members, if anything. */
  sizeFault(size: number, weights: readonly number[]): string | undefined;
  ofSize(size: number, weights: readonly number[]): Cone;
}

/** Such as "a power cone". */
export function oneCone({ name }: ConeFamily): string {
  return `${/^[aeiou]/.test(name) ? "an" : "a"} ${name} cone`;
}

/** For the concave, homogeneous φ whose zero set is the boundary: its value, its gradient, and q with −∇²φ = qq'. */
export interface Boundary {
  readonly value: number;
  readonly gradient: readonly number[];
  readonly q: readonly number[];
}

export interface Pair {
  readonly s: Float64Array;
  readonly y: Float64Array;
}

/** The cones of SCS, in the order of their rows. */
export interface ConeSizes {
  zero: number;
  nonnegative: number;
  /** The length of each cone s₁ ≥ ‖rest‖. */
  secondOrder: number[];
  /** The order of each matrix. */
  semidefinite: number[];
  /** How many triples have s₂·exp(s₁/s₂) ≤ s₃. */
  exponential: number;
  /** α for each triple with |s₃| ≤ s₁^α · s₂^(1 − α). */
  power: number[];
}

export function linearSizes(zero: number, nonnegative: number): ConeSizes {
  return { zero, nonnegative, secondOrder: [], semidefinite: [], exponential: 0, power: [] };
}

/** The members of one cone in LaTeX. */
export interface MemberSetter {
  member(k: number, divisor?: number): string;
  /** A square matrix, with gaps if it is large. */
  matrix(order: number, entryAt: (i: number, j: number) => string): string;
  /** In brackets, unless it needs none as a factor. */
  factor(k: number): string;
  /** The norm of the members from this one on. */
  norm(from: number): string;
  number(value: number): string;
  bracketed(tex: string): string;
  /** A product, with a gap if it is long. */
  product(count: number, factorAt: (k: number) => string): string;
}
