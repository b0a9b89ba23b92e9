import { ZERO } from "../../ir/affine.js";
import { copyBox, type Box } from "../box.js";
import { reportSearch, type SearchSettings } from "../tree.js";
import { Propagation } from "./bounds/propagation.js";
import type { Best, Frame } from "./frame.js";
import { CoordinateSearch } from "./local/coordinates.js";
import { LocalSolver } from "./local/solver.js";
import { clamp, linearBody, quadraticAt } from "./program.js";

/** Local solves take at most this share of the work of the relaxations, or that share while there is no point. */
const SHARE = { improving: 0.15, seeking: 1 };
const MOST_STEPS = 400;
const LEAST_WORK = 4e7;
const LARGEST_REFINED = 300;
/** The range of violations that is worth a repair. */
const NEARLY = [1e-10, 0.05];
const REPAIR = { rho: 1e4, mostSteps: 30, ignoresObjective: true };
/** Where a variable has no bound, a local solve may take it this many units out. */
export const REACH = 2 ** 14;

/** The variables that have gone at least half their reach in a direction in which they have no bound. */
export function farColumns({ program: { box }, units }: Frame, x: Float64Array, reach: number): number[] {
  return [...units.keys()].filter(
    (j) => Math.abs(x[j]) > (reach / 2) * units[j] && (x[j] > 0 ? box.upper[j] : -box.lower[j]) === Infinity,
  );
}

/** Looks for feasible points, and gives the incumbent those that pass the check. */
export class Points {
  readonly incumbent: Best;
  readonly isOver: () => boolean;
  /** Points at which a local solve ran into the edge of its reach. */
  readonly runaways: Float64Array[] = [];
  private readonly local: LocalSolver;
  private readonly propagation: Propagation;
  private readonly coordinates?: CoordinateSearch;
  private otherWork: number = 0;
  private calls: number = 0;

  constructor(
    private readonly frame: Frame,
    private readonly settings: SearchSettings & { readonly incumbent: Best },
    readonly random: () => number,
  ) {
    const { program, units } = frame;
    [this.incumbent, this.isOver] = [settings.incumbent, settings.clock.isOver];
    this.local = new LocalSolver(program, units);
    this.propagation = new Propagation(program);
    const isBoxed = program.box.lower.every((lower, j) => program.box.upper[j] - lower < Infinity);
    if (isBoxed && program.rows.length + program.cones.length === 0)
      this.coordinates = new CoordinateSearch(program, random);
  }

  get work(): number {
    return this.local.work + this.otherWork;
  }

  offer(x: Float64Array): boolean {
    return this.incumbent.take(this.frame.check(x));
  }

  /** Offers the point of a relaxation, and searches from it if `work`, that of the relaxations so far, has earned it. */
  explore(x: Float64Array, box: Box, work: number): void {
    const isBetter = this.offer(x);
    if (isBetter || this.work <= work * (this.incumbent.x ? SHARE.improving : SHARE.seeking)) this.searchFrom(x, box);
  }

  /** Rounds the whole numbers within `box`, and solves locally for the rest. */
  searchFrom(point: Float64Array, box: Box = this.frame.program.box, reach: number = REACH): Float64Array | undefined {
    const { frame, coordinates } = this;
    const { isInteger } = frame.program;
    const size = isInteger.length;
    let x: Float64Array = point.slice(0, size);
    // Every other time, the pieces of abs and max are those of the point itself, and not the rounded ones.
    if (
      frame.lifted.notes.length > 0 &&
      frame.lifted.variables.some(({ isBinary }) => isBinary) &&
      this.calls % 2 === 0
    ) {
      frame.restore(x);
      x = frame.completed(frame.uncentred(x), x);
    }
    const within = this.rounded(x, { lower: box.lower.slice(0, size), upper: box.upper.slice(0, size) });
    this.calls += 1;
    if (!within) return undefined;
    x = x.map((entry, j) => clamp(entry, within.lower[j], within.upper[j]));
    if (coordinates) {
      x = coordinates.search(x, frame.program.box, 20 + 4 * size);
      this.otherWork += (20 + 4 * size) * 8 * size;
      // Newton steps on a dense matrix of thousands would outlast the rest of the search.
      if (!this.offer(x) || size > LARGEST_REFINED) return x;
    }
    // The node's box only guides the rounding: a local minimum outside it is as welcome.
    const { lower, upper } = copyBox(frame.program.box);
    isInteger.forEach((isWhole, j) => {
      const far = reach * frame.units[j];
      if (isWhole) lower[j] = upper[j] = x[j];
      else
        [lower[j], upper[j]] = [
          lower[j] > -Infinity ? lower[j] : Math.min(0, upper[j]) - far,
          upper[j] < Infinity ? upper[j] : Math.max(0, lower[j]) + far,
        ];
    });
    if (lower.some((bound, j) => bound < upper[j])) {
      // One solve may take as long as all before it, so a large model has a point early and a good one later.
      const limit = this.local.work + Math.max(LEAST_WORK, this.local.work);
      const isOver = (): boolean => this.isOver() || this.local.work > limit;
      const options = {
        rho: this.calls % 2 === 1 ? 10 : 300,
        mostSteps: MOST_STEPS,
        cutoff: this.incumbent.value,
        isOver,
      };
      const solution = this.local.solve(x, { lower, upper }, options);
      ({ x } = solution);
      // A solve that is still drifting has not yet met the rows, but a point nearby may.
      const isPromising = quadraticAt(frame.program.objective, x) < this.incumbent.cutoff;
      if (isPromising && solution.violation > NEARLY[0] && (solution.violation < NEARLY[1] || this.local.work > limit))
        ({ x } = this.local.solve(x, { lower, upper }, { ...REPAIR, isOver: this.isOver }));
    }
    if (reach === REACH && farColumns(frame, x, reach).length > 0) this.runaways.push(x);
    this.offer(x);
    return x;
  }

  /** Seeks any feasible point near the centre. Without the objective, the Newton system is as sparse as the rows. */
  meetRows(): void {
    const { program, units } = this.frame;
    const x = program.box.lower.map((lower, j) => clamp(0, lower, program.box.upper[j]));
    const local = new LocalSolver({ ...program, objective: linearBody(ZERO) }, units);
    try {
      this.offer(local.solve(x, program.box, { ...REPAIR, isOver: this.isOver }).x);
    } finally {
      local.dispose();
    }
  }

  /** A random point of the box; where that has no end, one within a few units. */
  randomPoint(): Float64Array {
    const { program, units } = this.frame;
    return units.map((unit, j) => {
      const middle = clamp(0, program.box.lower[j], program.box.upper[j]);
      const [low, high] = [
        Math.max(program.box.lower[j], middle - 2 * unit),
        Math.min(program.box.upper[j], middle + 2 * unit),
      ];
      return low + this.random() * (high - low);
    });
  }

  /** Lets progress be shown, and an abort through, in the middle of long work. */
  async report(bound: number, nodes: number = 0): Promise<void> {
    reportSearch(this.settings, { bound: Math.min(bound, this.incumbent.value), nodes, iteration: nodes });
    await this.settings.clock.pause();
  }

  dispose(): void {
    this.local.dispose();
  }

  /** Fixes the whole numbers one by one, the surest first, and lets each narrow the others. */
  private rounded(x: Float64Array, start: Box): Box | undefined {
    const { isInteger, rows } = this.frame.program;
    let box = start;
    const doubt = (j: number): number =>
      Math.abs(x[j] - Math.round(x[j])) + (Math.round(x[j]) > box.lower[j] ? 0 : 0.5);
    const open = [...isInteger.keys()].filter((j) => isInteger[j] && box.lower[j] < box.upper[j]);
    for (const j of open.sort((a, b) => doubt(a) - doubt(b))) {
      if (box.lower[j] === box.upper[j]) continue;
      const nearest = clamp(Math.round(x[j]), Math.ceil(box.lower[j]), Math.floor(box.upper[j]));
      if (rows.length === 0) {
        box.lower[j] = box.upper[j] = nearest;
        continue;
      }
      const other = nearest === box.lower[j] || (x[j] > nearest && nearest < box.upper[j]) ? nearest + 1 : nearest - 1;
      const next = this.fixed(box, j, nearest) ?? this.fixed(box, j, other);
      if (!next) return undefined;
      box = next;
    }
    return box;
  }

  private fixed(box: Box, j: number, value: number): Box | undefined {
    const next = copyBox(box);
    next.lower[j] = next.upper[j] = value;
    this.otherWork += 2000 + 2 * box.lower.length;
    return this.propagation.narrow(next, Infinity, [j]) ? next : undefined;
  }
}
