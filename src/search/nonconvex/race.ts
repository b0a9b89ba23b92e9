import type { Box } from "../box.js";
import { Tree, type Relaxation, type Searched, type SearchSettings } from "../tree.js";
import type { Frame } from "./frame.js";
import type { LinearRelaxation } from "./linear/relaxation.js";
import type { Points } from "./points.js";
import type { QuadraticProgram } from "./program.js";
import { SemidefiniteRelaxation } from "./semidefinite/relaxation.js";

/** The most products that the linear program takes, and the most variables that the semidefinite one does, with rows and without. */
const MOST_PRODUCTS = 50_000;
const SEMIDEFINITE_ORDERS = { least: 10, withRows: 400, most: 1500 };
/** The linear relaxation has this much work to itself first. After that, the one with the weaker bound gets a share. */
const HEAD_START = 3e7;
const TRAILING_SHARE = 0.1;
/** Where a factor has no bound, the search is given up if so many nodes in a row have not raised the bound. */
const PATIENCE = 2000;

function freeCount({ box }: QuadraticProgram): number {
  return box.lower.filter((lower, j) => lower < box.upper[j]).length;
}

function suitsSemidefinite(program: QuadraticProgram): boolean {
  const { box, rows, cones } = program;
  const { least, withRows, most } = SEMIDEFINITE_ORDERS;
  const isBoxed = box.lower.every((lower, j) => box.upper[j] - lower < Infinity);
  return (
    isBoxed &&
    cones.length === 0 &&
    freeCount(program) >= least &&
    freeCount(program) <= (rows.length > 0 ? withRows : most)
  );
}

/** With bounds alone, the semidefinite relaxation is the stronger by far, and no dearer. */
export function suitsOnlySemidefinite(program: QuadraticProgram): boolean {
  return program.rows.length === 0 && suitsSemidefinite(program);
}

export function suitsLinear({ objective, rows }: QuadraticProgram): boolean {
  const longest = rows.reduce((most, { body }) => Math.max(most, body.weights.length), objective.weights.length);
  return longest <= MOST_PRODUCTS;
}

interface Runner {
  readonly relaxation: Relaxation<unknown> & { readonly work: number };
  readonly tree: Tree<unknown>;
  last?: Searched;
}

/**
 * Branch and bound on each relaxation that suits the program, in turns and with one incumbent. Which is the better one
 * is hard to foresee, so most of the work goes to the one whose bound is higher, and either may finish the search.
 */
export async function race(
  { frame, points, linear, box }: { frame: Frame; points: Points; linear?: LinearRelaxation; box: Box },
  settings: SearchSettings,
): Promise<Searched & { readonly iterations: number }> {
  const { incumbent, clock } = settings;
  const size = frame.units.length;
  const program = { ...frame.program, box: { lower: box.lower.slice(0, size), upper: box.upper.slice(0, size) } };
  const runners: Runner[] = [];
  const known = (): number =>
    runners.reduce((bound, { tree }) => Math.max(bound, tree.bound), settings.bound ?? -Infinity);
  const nodes = (): number => runners.reduce((count, { last }) => count + (last?.nodes ?? 0), 0);
  // Progress is that of all trees together.
  const shared = Object.assign(Object.create(clock) as typeof clock, {
    report: () => undefined,
    pause: () => undefined,
  });
  const enter = (relaxation: Runner["relaxation"], root: Box): void =>
    void runners.push({ relaxation, tree: new Tree(relaxation, root, { ...settings, clock: shared }) });
  if (linear) enter(linear, box);
  if (suitsSemidefinite(program)) enter(new SemidefiniteRelaxation(program, frame.units, points), program.box);

  const isOpen = linear?.factors.some((j) => box.upper[j] - box.lower[j] === Infinity);
  let [ending, risen]: [Searched["ending"], { bound: number; nodes: number }] = [
    "nodes",
    { bound: -Infinity, nodes: 0 },
  ];
  for (let active = runners; active.length > 0 && incumbent.roundUp(known()) < incumbent.cutoff;) {
    const dueAt = ({ relaxation, tree, last }: Runner): number =>
      !last && relaxation !== linear ? HEAD_START : relaxation.work / (tree.bound < known() ? TRAILING_SHARE : 1);
    const runner = active.reduce((a, b) => (dueAt(b) < dueAt(a) ? b : a));
    runner.last = await runner.tree.run((runner.last?.nodes ?? 0) + 1);
    ({ ending } = runner.last);
    if (ending !== "nodes") active = active.filter((each) => each !== runner);
    if (known() > risen.bound) risen = { bound: known(), nodes: nodes() };
    if (isOpen && nodes() > risen.nodes + PATIENCE) break;
    await points.report(known(), nodes());
  }
  return {
    bound: known(),
    nodes: nodes(),
    ending,
    iterations: runners.reduce((count, { relaxation }) => count + relaxation.iterations, 0),
  };
}
