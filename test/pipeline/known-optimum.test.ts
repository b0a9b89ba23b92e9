import { describe, expect, test } from "vitest";
import { solve } from "../../src/index.js";
import { knownOptimum } from "./known-optimum.js";

const seeds = (count, first = 1) => Array.from({ length: count }, (_, k) => first + k);

describe.each(["auto", "scs", "ipm"])("with the solver %s", (solver) => {
  test("a problem built around an optimum returns it, with its duals to 1e-9", async () => {
    for (const seed of seeds(40)) {
      const problem = knownOptimum(seed, { isUnique: true });
      const result = await solve(problem.source, problem.data, { solver });
      expect(result.status, `seed ${seed}`).toBe("optimal");
      problem.x.forEach((entry, j) => expect(result.variables.x[j]).toBeCloseTo(entry, 8));
      for (const [name, dual] of Object.entries(problem.duals)) {
        expect(Math.abs(result.constraints[name].dual - dual), `seed ${seed}, ${name}`).toBeLessThanOrEqual(
          1e-9 * Math.abs(dual),
        );
      }
    }
  });

  test("in units between 1e-6 and 1e6, at least 99% are optimal and none is false", async () => {
    const tried = seeds(solver === "auto" ? 400 : 100, 1000);
    let right = 0;
    for (const seed of tried) {
      const problem = knownOptimum(seed, { decades: 6, largest: seed % 10 === 0 ? 40 : 12 });
      const { status, objective } = await solve(problem.source, problem.data, { solver });
      if (status === "inaccurate") continue;
      expect(status, `seed ${seed}`).toBe("optimal");
      expect(Math.abs(objective / problem.objective - 1), `seed ${seed}`).toBeLessThanOrEqual(1e-6);
      right += 1;
    }
    expect(right).toBeGreaterThanOrEqual(0.99 * tried.length);
  });
});

test("a cut below the optimum is infeasible in any units", async () => {
  for (const seed of seeds(60)) {
    const { source, data, objective } = knownOptimum(seed, { decades: 6 });
    const cut = `${source}\n${source.match(/minimize (.*)/)[1]} <= level`;
    const result = await solve(cut, { ...data, level: objective - 0.01 * Math.abs(objective) }, { conflict: false });
    expect(result.status, `seed ${seed}`).toBe("infeasible");
  }
});
