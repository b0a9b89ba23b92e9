import { spawnSync } from "node:child_process";
import { normals } from "./problems.js";
import { figure, printTable } from "./report.js";

const [STATES, INPUTS, HORIZON] = [6, 3, 30];
/** The first solves compile the model, and are left out for each contender alike. */
const [SOLVES, LEFT_OUT] = [1100, 100];
const RIGHT = 1e-5;

const MODEL = `param A, B, x0
var x[${STATES}, ${HORIZON + 1}], u[${INPUTS}, ${HORIZON}]
minimize sum_squares(x) + 0.1 sum_squares(u)
st x[:, 1] == x0
   x[:, t + 1] == A x[:, t] + B u[:, t] for t in 1..${HORIZON}
   ||u[:, t]|| <= 1 for t in 1..${HORIZON}`;

/** A body in space, with its position and velocity as the state and a bounded thrust as the input, every 0.2 s. */
const STEP = 0.2;
const table = (cols: number, entry: (i: number, j: number) => number): number[][] =>
  Array.from({ length: STATES }, (_, i) => Array.from({ length: cols }, (_, j) => entry(i, j)));
const A = table(STATES, (i, j) => (i === j ? 1 : j === i + INPUTS ? STEP : 0));
const B = table(INPUTS, (i, j) => (i === j ? STEP ** 2 / 2 : i === j + INPUTS ? STEP : 0));

interface Loop {
  readonly milliseconds: number[];
  readonly optima: (number | null)[];
}

/** Each step applies the first input and a gust, and every 50th a blow that saturates the thrust for a while. */
async function closedLoop(): Promise<Loop & { readonly states: number[][] }> {
  const { compile } = (await import(
    new URL("../dist/index.js", import.meta.url).href
  )) as typeof import("../src/index.js");
  const [model, draw] = [compile(MODEL), normals(9)];
  const loop = { milliseconds: [] as number[], optima: [] as (number | null)[], states: [] as number[][] };
  let x0 = draw(STATES);
  for (let k = 1; k <= SOLVES; k++) {
    const start = performance.now();
    const { status, objective, variables } = await model.solve({ A, B, x0 });
    loop.milliseconds.push(performance.now() - start);
    loop.optima.push(status === "optimal" ? (objective as number) : null);
    loop.states.push(x0);
    const gust = draw(STATES);
    x0 = (variables.x as number[][]).map(([, next], i) => next + (k % 50 === 0 ? 1 : 0.1) * gust[i]);
  }
  return loop;
}

/** The peer is given the same states, so that the optima can be compared. */
export async function runController(python?: string): Promise<void> {
  const ours = await closedLoop();
  const loops: [string, Loop][] = [["qcqp", ours]];
  if (python) {
    const input = JSON.stringify({ A, B, T: HORIZON, states: ours.states });
    const peer = spawnSync(python, ["bench/cvxpy_peer.py", "controller", "CLARABEL"], { input, encoding: "utf8" });
    if (peer.status === 0) loops.push(["cvxpy-clarabel", JSON.parse(peer.stdout) as Loop]);
    else console.error(`CVXPY ended early: ${peer.stderr?.trim().split("\n").at(-1) ?? "it could not be started"}`);
  }
  const quantile = ({ milliseconds }: Loop, share: number): number =>
    milliseconds.slice(LEFT_OUT).sort((a, b) => a - b)[Math.ceil(share * (SOLVES - LEFT_OUT)) - 1];
  const agreeing = ({ optima }: Loop): number =>
    optima.filter((optimum, k) => Math.abs((optimum ?? NaN) / (ours.optima[k] ?? NaN) - 1) <= RIGHT).length;
  console.log(`\ncontroller: ${STATES} states, ${INPUTS} inputs and ${HORIZON} steps, re-solved in a closed loop`);
  printTable([
    ["", "agree", "median ms", "÷ qcqp", "99% ms", "÷ median", "first ms"],
    ...loops.map(([name, loop]) => {
      const [median, slow] = [quantile(loop, 0.5), quantile(loop, 0.99)];
      const figures = [median, median / quantile(ours, 0.5), slow, slow / median, loop.milliseconds[0]];
      return [name, `${agreeing(loop)}/${SOLVES}`, ...figures.map(figure)];
    }),
  ]);
}
