import type { ConeProgram, Point } from "../../canon/program.js";
import { intsAt, kernels, realsAt, Region } from "../../linalg/heap.js";
import type { Address } from "../../linalg/kernels.js";
import { planFor, type PlanCache } from "../../linalg/plan-cache.js";

/** The exports of assembly/index.ts. */
interface Method {
  startPolish(
    n: number,
    m: number,
    zero: number,
    secondOrder: number,
    cones: number,
    indices: Address,
    values: Address,
    point: Address,
    boundaries: Address,
  ): Address;
  measurePolish(polisher: Address): number;
  sizeOfPolish(polisher: Address): number;
  layOutNewton(polisher: Address, included: Address): Address;
  planNewton(system: Address, plan: Address): void;
  assembleNewton(system: Address): 0 | 1;
  isNewtonWasteful(system: Address): 0 | 1;
  stepPolish(polisher: Address, system: Address): 0 | 1;
}

/** The unknowns of the last system, beside its symbolic analysis. */
export interface PolishCache extends PlanCache {
  included?: Int32Array;
}

/** The numbers of a `Boundary` in three dimensions. */
const BOUNDARY = 7;

function copyJoined<List extends Int32Array | Float64Array>(
  region: Region,
  viewAt: (address: Address, count: number) => List,
  lists: readonly List[],
): Address {
  const count = lists.reduce((sum, { length }) => sum + length, 0);
  const address = region.take(count * lists[0].BYTES_PER_ELEMENT);
  const view = viewAt(address, count);
  lists.reduce((at, list) => (view.set(list, at), at + list.length), 0);
  return address;
}

/** One run of the method in ./assembly, on a scaled program. It must be released. */
export class Newton {
  private readonly method: Method = kernels() as unknown as Method;
  private readonly region: Region = new Region();
  /** Holds the system, which is laid out anew when the active set outgrows it. */
  private readonly room: Region = new Region();
  private readonly coneStart: Int32Array;
  private readonly secondOrder: number = 0;
  private address: Address = 0;
  private state: Address = 0;
  private boundaries: Address = 0;
  private included: Address = 0;
  private system?: Address;

  constructor(
    private readonly program: ConeProgram,
    private readonly cache: PolishCache,
    private readonly shouldStop: () => boolean,
  ) {
    const { zero, nonnegative, curved } = program.cones;
    this.coneStart = new Int32Array(curved.length + 1).fill(zero + nonnegative);
    for (let k = 0; k < curved.length; k++) {
      this.coneStart[k + 1] = this.coneStart[k] + curved[k].size;
      if (!curved[k].boundary) this.secondOrder = k + 1;
    }
  }

  start({ x, y, s }: Point): void {
    const { region, coneStart, secondOrder } = this;
    const { P, c, rows, h, cones } = this.program;
    const [n, m, count] = [c.length, h.length, cones.curved.length];
    // The kernels check no bounds.
    if (P.cols !== n || x.length !== n || [rows.cols, coneStart[count], y.length, s.length].some((size) => size !== m))
      throw new Error("a program and its point differ in size");
    const indices = copyJoined(region, intsAt, [
      P.start,
      P.index.subarray(0, P.start[n]),
      rows.start,
      rows.index.subarray(0, rows.start[m]),
      coneStart,
    ]);
    const values = copyJoined(region, realsAt, [
      P.values.subarray(0, P.start[n]),
      rows.values.subarray(0, rows.start[m]),
      c,
      h,
    ]);
    this.state = copyJoined(region, realsAt, [x, y, s]);
    this.boundaries = region.take(8 * BOUNDARY * (count - secondOrder));
    this.address = region.lend(() =>
      this.method.startPolish(n, m, cones.zero, secondOrder, count, indices, values, this.state, this.boundaries),
    );
  }

  /** Finds the active set. The residual is how far the point is from an optimum, and `size` its largest entry. */
  measure(): { readonly residual: number; readonly size: number } {
    const { c, h, cones } = this.program;
    for (let k = this.secondOrder; k < cones.curved.length; k++) {
      const members = realsAt(this.state + 8 * (c.length + h.length + this.coneStart[k]), 3);
      const { value, gradient, q } = cones.curved[k].boundary!(members);
      realsAt(this.boundaries + 8 * BOUNDARY * (k - this.secondOrder), BOUNDARY).set([value, ...gradient, ...q]);
    }
    return { residual: this.method.measurePolish(this.address), size: this.method.sizeOfPolish(this.address) };
  }

  /** Takes a step from the point just measured. False if it cannot. */
  advance(): boolean {
    const { method } = this;
    const hasRoom = this.system !== undefined && method.assembleNewton(this.system) === 1;
    let system = hasRoom ? (this.system as Address) : this.layOut(this.cache.included);
    if (method.isNewtonWasteful(system)) system = this.layOut(undefined);
    if (system !== this.system) this.plan(system);
    return this.room.lend(() => method.stepPolish(this.address, system), this.shouldStop) === 1;
  }

  point(): Point {
    const [n, m] = [this.program.c.length, this.program.h.length];
    const values = realsAt(this.state, n + 2 * m).slice();
    return { x: values.subarray(0, n), y: values.subarray(n, n + m), s: values.subarray(n + m) };
  }

  release(): void {
    this.room.release();
    this.region.release();
  }

  private get slots(): number {
    const { c, h, cones } = this.program;
    return c.length + h.length + 3 * cones.curved.length;
  }

  private layOut(earlier: Int32Array | undefined): Address {
    const { room, slots } = this;
    room.release();
    this.system = undefined;
    this.included = room.copyInts(earlier?.length === slots ? earlier : new Int32Array(slots));
    return room.lend(() => this.method.layOutNewton(this.address, this.included));
  }

  private plan(system: Address): void {
    const { cache, room } = this;
    this.system = system;
    if (intsAt(system, 1)[0] === 0) return;
    cache.included = intsAt(this.included, this.slots).slice();
    room.lend(() => this.method.planNewton(system, planFor(room, system, 0, cache)));
  }
}
