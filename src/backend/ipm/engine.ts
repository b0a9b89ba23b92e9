import { kernels, realsAt, Region } from "../../linalg/heap.js";
import type { Address } from "../../linalg/kernels.js";
import { planFor, type PlanCache } from "../../linalg/plan-cache.js";
import { copyMatrix } from "../../linalg/transfer.js";
import { triangleSize } from "../../linalg/triangle.js";
import { total } from "../../linalg/vector.js";
import type { ScsPoint, ScsProblem } from "../problem.js";

/** The exports of assembly/index.ts. */
interface Method {
  describeCones(
    zero: number,
    nonnegative: number,
    secondOrder: number,
    lengths: Address,
    semidefinite: number,
    orders: Address,
    exponential: number,
    power: number,
    alphas: Address,
  ): Address;
  layOutKkt(n: number, m: number, P: Address, c: Address, A: Address, b: Address, cones: Address): Address;
  kktMatrix(pattern: Address): Address;
  startEngine(pattern: Address, plan: Address, spareWork: number): Address;
  measureEngine(engine: Address): Address;
  advanceEngine(engine: Address): 0 | 1;
  restEngine(engine: Address): void;
  readEngine(engine: Address): Address;
}

/** The multiplications of an iteration that may go to a more accurate Schur complement. */
const SPARE_WORK = { usual: 1e7, retry: 1e9 };

function method(): Method {
  return kernels() as unknown as Method;
}

/** How near a point is to an optimum, and to each kind of certificate. */
export interface Measures {
  /** ½x'Px + c'x at x/τ. */
  readonly objective: number;
  /** Relative to the largest term of the equation, or to 1. */
  readonly primalResidual: number;
  readonly dualResidual: number;
  /** The absolute difference of the primal and dual objectives. */
  readonly gap: number;
  /** ‖A'y‖∞ / (−b'y) if b'y < 0, else Infinity. */
  readonly infeasibility: number;
  /** max(‖Px‖∞, ‖Ax + s‖∞) / (−c'x) if c'x < 0, else Infinity. */
  readonly unboundedness: number;
  readonly tau: number;
  readonly kappa: number;
  /** s'z + τκ */
  readonly complementarity: number;
}

export type InteriorCache = PlanCache;

/** `other` is the one that is not the usual choice, unless it costs far more. It rounds differently, and spends more on accuracy, so it suits a retry. */
export type Form = "primal" | "dual" | "other";

export interface InteriorOptions {
  /** Which of the two the engine works on, where there is a semidefinite cone. Iterates are those of the primal in either case. */
  readonly form?: Form;
  readonly cache?: InteriorCache;
  readonly shouldStop?: () => boolean;
}

/** The kernels check no bounds, so sizes that disagree must not reach them. */
function assertSizes({ P, c, A, b, cones }: ScsProblem): void {
  const triples = cones.exponential + cones.power.length;
  const lengths = cones.secondOrder.concat(cones.semidefinite.map(triangleSize));
  const rows = cones.zero + cones.nonnegative + 3 * triples + total(lengths);
  const fits = P.cols === c.length && A.cols === c.length && A.rows === b.length && rows === b.length;
  if (!fits || lengths.includes(0)) throw new Error("the matrices and the cones of a problem differ in size");
}

function layOutKkt(region: Region, { P, c, A, b, cones }: ScsProblem): Address {
  const { zero, nonnegative, secondOrder, semidefinite, exponential, power } = cones;
  const sizes = method().describeCones(
    zero,
    nonnegative,
    secondOrder.length,
    region.copyInts(secondOrder),
    semidefinite.length,
    region.copyInts(semidefinite),
    exponential,
    power.length,
    region.copyReals(power),
  );
  return method().layOutKkt(
    c.length,
    b.length,
    copyMatrix(region, P),
    region.copyReals(c),
    copyMatrix(region, A),
    region.copyReals(b),
    sizes,
  );
}

/** One run of the method in ./assembly, from its starting point. It lives in `region`. */
export class Engine {
  private readonly address: Address;

  constructor(
    private readonly region: Region,
    private readonly problem: ScsProblem,
    private readonly options: InteriorOptions,
  ) {
    assertSizes(problem);
    region.belongTo(this);
    this.address = region.lend(() => {
      const pattern = layOutKkt(region, problem);
      const plan = planFor(region, method().kktMatrix(pattern), problem.cones.semidefinite.length, options.cache ?? {});
      return method().startEngine(pattern, plan, SPARE_WORK[options.form === "other" ? "retry" : "usual"]);
    }, options.shouldStop);
  }

  measure(): Measures {
    const fields = realsAt(method().measureEngine(this.live()), 9);
    return {
      objective: fields[0],
      primalResidual: fields[1],
      dualResidual: fields[2],
      gap: fields[3],
      infeasibility: fields[4],
      unboundedness: fields[5],
      tau: fields[6],
      kappa: fields[7],
      complementarity: fields[8],
    };
  }

  /** Takes a step from the point just measured. False if it cannot. */
  advance(): boolean {
    return this.region.lend(() => method().advanceEngine(this.live()), this.options.shouldStop) === 1;
  }

  /** Frees the vectors that only a step needs, until the next one. */
  rest(): void {
    this.region.lend(() => method().restEngine(this.live()));
  }

  /** In new arrays, or in those of an earlier point. */
  point(reused?: ScsPoint): ScsPoint {
    const [n, m] = [this.problem.c.length, this.problem.b.length];
    const values = realsAt(method().readEngine(this.live()), n + 2 * m);
    const point = reused ?? { x: new Float64Array(n), y: new Float64Array(m), s: new Float64Array(m) };
    point.x.set(values.subarray(0, n));
    point.y.set(values.subarray(n, n + m));
    point.s.set(values.subarray(n + m));
    return point;
  }

  private live(): Address {
    if (this.region.isEmpty) throw new Error("this run of the interior-point method has ended");
    return this.address;
  }
}
