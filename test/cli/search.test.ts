import { beforeEach, expect, test } from "vitest";
import { describeSolve } from "../../src/cli/progress.js";
import { marketSplit } from "../search/models.js";
import { qcqp, read, solveJson, useScratchFolder, write } from "./support.js";

useScratchFolder();
beforeEach(() =>
  write({ "lots.qcqp": "var k[2] >= 0 integer\nmaximize 5k[1] + 4k[2] st 6k[1] + 4k[2] <= 25, k[1] + 2k[2] <= 6.5" }),
);

test("the report and the saved solution have the bound and the gap", async () => {
  const { stdout } = await qcqp(["solve", "lots.qcqp", "--out", "best.csv"]);
  expect(stdout).toMatch(/^optimal: objective 20\nbound 20, gap 0%\n[^]*solver highs, \d+ nodes?, /);
  expect(read("best.csv")).toContain("bound,bound,,,20,,\ngap,gap,,,0,,\n");
});

test.each(["best.csv", "best.json"])("%s starts the next search, which may save to it again", async (file) => {
  await qcqp(["solve", "lots.qcqp", "--out", file]);
  expect(await solveJson("lots.qcqp", "--start", file, "--out", file)).toMatchObject({
    objective: 20,
    diagnostics: [],
  });
  write({ [file]: "[1, 2]" });
  expect((await solveJson("lots.qcqp", "--start", file)).diagnostics[0].message).toContain("holds no values");
});

test("--relax solves and exports what the SCS matrices cannot otherwise hold", async () => {
  expect((await solveJson("lots.qcqp", "--relax")).objective).toBeCloseTo(22);
  expect((await qcqp(["emit", "lots.qcqp", "--to", "scs"])).stderr).toContain("add --relax");
  expect((await qcqp(["emit", "lots.qcqp", "--to", "lp", "--relax"])).stdout).not.toContain("Generals");
});

test("--gap ends a search early, with a bound that says how early", async () => {
  write({ "split.qcqp": `${marketSplit(5, 45)} + 1e6` });
  const { status, gap } = await solveJson("split.qcqp", "--gap", "0.5");
  expect([status, gap > 0, gap <= 0.5]).toEqual(["optimal", true, true]);
});

test("the line of progress shows the point and the bound", () => {
  const progress = { stage: "solve", solver: "search", iteration: 9, residual: 0.1, seconds: 2, nodes: 1200 } as const;
  expect(describeSolve({ ...progress, objective: 50, bound: 45 }, 2)).toContain(
    "best 50, bound 45, gap 10%, 1,200 nodes",
  );
  expect(describeSolve({ ...progress, bound: 45 }, 2)).toContain("no point yet, bound 45,");
});
