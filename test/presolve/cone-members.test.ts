import { expect, test } from "vitest";
import { Front } from "../../src/api/front.js";
import { lower } from "../../src/canon/lower.js";
import { slackAt } from "../../src/canon/program.js";
import { Factorizer } from "../../src/canon/reduction/1-factor.js";
import { Clock } from "../../src/pipeline/clock.js";
import { sidePlan, solveProgram } from "../../src/pipeline/strategy.js";
import { substituteMembers } from "../../src/presolve/cone-members.js";
import { plainFrame } from "../../src/presolve/frame/frame.js";
import { assessInfeasibility } from "../../src/verify/certificates.js";
import { assessOptimality } from "../../src/verify/optimality.js";
import { expectClose } from "../helpers.js";

function programOf(text) {
  const { model } = new Front(`var t, u, v, x, y\n${text}`, {}).build(new Map(), new Map());
  return lower(model, { factorizer: new Factorizer() }).program;
}

const solved = (program) => solveProgram(program, sidePlan(1e-8, new Clock({}), false));
const DEFINED = "||[2u + 1, v]|| <= 3, 4u == x - 2y + 5, x + y - 2v == 1";

test("an optimum comes back with the duals of the definitions", async () => {
  const program = programOf(`minimize 3u - v + x + y^2 + t st ${DEFINED}, t >= 0`);
  const step = substituteMembers(program, 1);
  expect([step.program.c.length, step.program.cones.zero]).toEqual([program.c.length - 2, 0]);
  const { verdict } = (await solved(step.program)).best;
  const { primal, dual, error, objective } = assessOptimality(plainFrame(program), step.back(verdict.point, 1));
  expect(Math.max(primal, dual, error)).toBeLessThan(1e-8);
  expectClose(objective, verdict.objective, 1e-10);
  expectClose(objective, (await solved(program)).best.verdict.objective, 1e-7);
});

test("a certificate and a direction come back without the constants", async () => {
  const program = programOf(`minimize u st ${DEFINED}, x >= 50, y <= 0`);
  const step = substituteMembers(program, 1);
  const { certificate } = await solved(step.program);
  const x = Float64Array.from(step.program.c, (_, j) => j + 1);
  const back = step.back({ x, y: certificate, s: slackAt(step.program, x, 0) }, 0);
  expect(assessInfeasibility(plainFrame(program), back.y).flaw).toBeLessThan(1e-9);
  expectClose([...slackAt(program, back.x, 0)], [...back.s], 1e-12);
});

test("a substituted variable has the size of its largest part, and its row is gone", () => {
  const step = substituteMembers(programOf(DEFINED), 1);
  const ones = ({ length }) => new Float64Array(length).fill(1);
  const { x, y } = step.backSizes({ x: ones(step.program.c), y: ones(step.program.h) });
  expect([x[1], x[2], y[0], y[1]]).toEqual([0.5, 0.5, 0.5, 0.5]);
  expect([0, 1, 2].map(step.rowOf)).toEqual([-1, -1, 0]);
});

test.each([
  ["is in the quadratic objective", "minimize u^2 st ||[u, v]|| <= 3, u == x + y"],
  ["is in a third row", "||[u, v]|| <= 3, u == x + y, u <= 1"],
  ["is only part of a member", "||[u + t, v]|| <= 3, u == x + y"],
])("a variable stays if it %s", (_, text) => {
  expect(substituteMembers(programOf(text), 1)).toBeUndefined();
});

test("of two members in one equality, one goes", () => {
  const program = programOf("||[u, v]|| <= 3, u == v + x");
  expect(substituteMembers(program, 1).program.c).toHaveLength(program.c.length - 1);
});
