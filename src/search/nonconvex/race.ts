import type { Box } from "../box.js";
import { Tree, type Relaxation, type Searched, type SearchSettings } from "../tree.js";

import type { LinearRelaxation } from "./linear/relaxation.js";
import type { Points } from "./points.js";
import type { QuadraticProgram } from "./program.js";
import { SemidefiniteRelaxation } from "./semidefinite/relaxation.js";
import type { Choice } from "./suits.js";

/** The relaxation that goes first has this much work to itself. After that, the one with the weaker bound gets a share. */
const HEAD_START = 3e7;
const TRAILING_SHARE = 0.1;
/** Where a factor has no bound, the search is given up if so many nodes in a row have not raised the bound. */
const PATIENCE = 2000;

/** The linear relaxation has more columns than the program, and `box` covers them. */
interface Field {
  readonly choice: Choice;
  readonly program: QuadraticProgram;
  readonly units: Float64Array;
  readonly points: Points;
  readonly linear?: LinearRelaxation;
  readonly box: Box;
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
  { choice, program, units, points, linear, box }: Field,
  settings: SearchSettings,
): Promise<Searched & { readonly iterations: number }> {
  const { incumbent, clock } = settings;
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
  if (choice !== "linear" && choice !== "none") enter(new SemidefiniteRelaxation(program, units, points), program.box);

  const isOpen = linear?.factors.some((j) => box.upper[j] - box.lower[j] === Infinity);
  let [ending, risen]: [Searched["ending"], { bound: number; nodes: number }] = [
    "nodes",
    { bound: -Infinity, nodes: 0 },
  ];
  for (let active = runners; active.length > 0 && incumbent.roundUp(known()) < incumbent.cutoff;) {
    const dueAt = ({ relaxation, tree, last }: Runner): number =>
      !last && (relaxation === linear) === (choice === "semidefinite first")
        ? HEAD_START / (relaxation === linear ? TRAILING_SHARE : 1)
        : relaxation.work / (tree.bound < known() ? TRAILING_SHARE : 1);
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
