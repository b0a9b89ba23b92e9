import { expect, test } from "vitest";
import { solve, type Result } from "../../src/index.js";
import { renderResult } from "../../src/report/result.js";
import { PLAIN, resultWith } from "./support.js";

const render = (result: Result, isFull = false) => renderResult(result, { style: PLAIN, isFull });
/** The report less its last line, which has the time. */
const reportOn = async (source: string) => render(await solve(source)).replace(/\nsolver .*\n$/, "");

test("labels, matrices, expressions and constraints", () => {
  const result = resultWith({
    objective: 24.999999999999996,
    variables: {
      w: [0.25, 1e-17, 12.5],
      t: -3,
      X: [
        [1, 2],
        [3, 4.5],
      ],
    },
    expressions: { risk: 0.04 },
    constraints: {
      cap: { dual: 0.5, slack: 0 },
      step: {
        dual: [0, -2],
        slack: [null, 0],
        indices: [
          [2, 5],
          [3, 5],
        ],
      },
    },
    labels: { w: { rows: ["Gold", "债券", "\x1b[2J"] }, X: { columns: ["in", "out"] } },
  });
  expect(render(result)).toMatchInlineSnapshot(`
    "optimal: objective 25

    variable  value
    w[Gold]    0.25
    w[债券]    0
    w[�[2J]   12.5
    t         -3

    X  in  out
    1   1  2
    2   3  4.5

    expression  value
    risk         0.04

    constraint  slack  dual
    cap             0   0.5  binding
    step[2,5]     inf   0
    step[3,5]       0  -2    binding

    solver ipm, 7 iterations, 0.012 s
    "
  `);
});

test("a long vector keeps its entries that are not zero, and a long constraint those that bind", () => {
  const spike = (at: number, height: number, rest: number) =>
    Array.from({ length: 1000 }, (_, k) => (k === at ? height : rest));
  const result = resultWith({
    variables: { x: spike(699, 1, 0) },
    constraints: { cap: { dual: spike(41, 3, 0), slack: spike(41, 0, 1) } },
  });
  expect(render(result)).toContain("x[700]        1\n… 999 more, all 0\n");
  expect(render(result)).toMatch(/cap\[42\] +0 +3 {2}binding\n… 999 more, none binding\n/);
  expect(render(result, true).split("\n").length).toBeGreaterThan(2000);
});

test.each([
  ["scalars", (k: number) => k + 1],
  ["vectors", (k: number) => [k, 1]],
  ["matrices", () => Array(20).fill(Array(20).fill(1))],
])("thousands of %s make a short report", (_, valueAt) => {
  const variables = Object.fromEntries(Array.from({ length: 2000 }, (_, k) => [`v${k}`, valueAt(k)]));
  expect(render(resultWith({ variables })).split("\n").length).toBeLessThan(120);
});

test("names of Object's own members are ordinary", () => {
  expect(render(resultWith({ variables: JSON.parse('{"constructor": [1], "__proto__": 2}'), labels: {} }))).toMatch(
    /constructor\[1\] +1\n__proto__ +2/,
  );
});

test("a point that failed the check is not passed off as an answer", () => {
  expect(render(resultWith({ status: "stopped", objective: 1 }))).toMatch(/^stopped: .* has not passed the check/);
});

test("a conflict shows its lines, and how far each is off", async () => {
  expect(await reportOn("var x[2]\nminimize sum(x)\nsubject to\n  ball: x'x <= 4\n  floor: x >= [0, 3]"))
    .toMatchInlineSnapshot(`
    "infeasible

    These 2 constraints cannot hold together:
      ball      line 4  | ball: x'x <= 4
      floor[2]  line 5  | floor: x >= [0, 3]

    How far each would have to move alone:
      ball: the least attainable is 9, and the limit is 4
      floor[2]: the most attainable is 2, and the limit is 3
    "
  `);
});

test("a ray shows only the variables that run away", async () => {
  expect(await reportOn("var x, y, z\nminimize x st x + 2y == 0, 0 <= z <= 1")).toMatchInlineSnapshot(`
    "unbounded

    The objective improves without end as these variables run away:

    variable  direction  rate
    x         falls      -1
    y         rises       0.5
    "
  `);
});
