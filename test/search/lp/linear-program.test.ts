import loadHighs from "highs";
import { expect, test } from "vitest";
import { activityOf } from "../../../src/search/box.js";
import { LinearProgram } from "../../../src/search/lp/linear-program.js";
import { generator } from "../../linalg/support.js";

const highs = await loadHighs();

/** The optimum by HiGHS: +∞ if there is no point, and −∞ if there is no bound. */
function reference(cost, box, rows) {
  const model = highs.createModel();
  model.options.set({ output_flag: false, presolve: "off" });
  model.addVars(box.lower, box.upper);
  cost.forEach((entry, j) => model.changeColCost(j, entry));
  for (const { lower, upper, columns, weights } of rows)
    model.addRow(lower, upper, { indices: columns, values: weights });
  const { modelStatus } = model.run();
  const { optimal, infeasible } = highs.constants.modelStatus;
  const value = modelStatus === optimal ? model.getObjectiveValue() : modelStatus === infeasible ? Infinity : -Infinity;
  model.dispose();
  return value;
}

test("agrees with HiGHS through changes of bounds, rows, cuts, objective and basis", () => {
  const seen = new Set();
  for (let seed = 1; seed <= 120; seed++) {
    const random = generator(seed);
    const whole = (most) => Math.round((2 * random() - 1) * most);
    const size = 2 + Math.floor(random() * 30);
    const point = Array.from({ length: size }, () => whole(3));
    const interval = (at) => [
      random() < 0.25 ? -Infinity : at - Math.abs(whole(3)),
      random() < 0.25 ? Infinity : at + Math.abs(whole(3)),
    ];
    const newRow = () => {
      const columns = point.map((_, j) => j).filter((j) => j === seed % size || random() < 0.3);
      const weights = columns.map(() => whole(4) || 1);
      const [lower, upper] = interval(activityOf({ columns, weights }, point) + (random() < 0.05 ? 9 : 0));
      return { columns, weights, lower, upper };
    };
    const bounds = point.map(interval);
    const box = { lower: Float64Array.from(bounds, (b) => b[0]), upper: Float64Array.from(bounds, (b) => b[1]) };
    const rows = Array.from({ length: 1 + Math.floor(random() * size) }, newRow);
    let [cost, cuts] = [point.map(() => whole(2)), []];
    const lp = new LinearProgram(cost, box, rows);
    const basis = (lp.solve(), lp.basis());
    for (let step = 0; step < 10; step++) {
      const [j, i] = [Math.floor(random() * size), Math.floor(random() * rows.length)];
      if (step % 5 === 0) lp.setColumn(j, ...([box.lower[j], box.upper[j]] = interval(point[j] + whole(1))));
      if (step % 5 === 1) lp.addCuts((cuts = [newRow(), newRow()]));
      if (step % 5 === 2) lp.replaceRow(i, (rows[i] = newRow()));
      if (step % 5 === 3) lp.setObjective((cost = point.map(() => whole(2))));
      if (step % 5 === 4) [cuts] = [[], lp.restore(basis)];
      lp.probe({ lower: Float64Array.from(point), upper: Float64Array.from(point, (entry) => entry + 1) }, Infinity, 5);
      const { status, bound, value } = lp.solve();
      const expected = reference(cost, box, [...rows, ...cuts]);
      seen.add(status);
      if (!Number.isFinite(expected)) expect(bound, `seed ${seed}, step ${step}`).toBe(expected);
      else for (const found of [bound, value]) expect(found, `seed ${seed}, step ${step}`).toBeCloseTo(expected, 5);
    }
  }
  expect([...seen].sort()).toEqual(["infeasible", "optimal", "unbounded"]);
});

test("a bound holds when the solve is cut short, and stops it at the cutoff", () => {
  const size = 12;
  const box = { lower: new Float64Array(size), upper: new Float64Array(size).fill(5) };
  const rows = Array.from({ length: size }, (_, j) => ({ columns: [j], weights: [2], lower: 2, upper: Infinity }));
  const open = () => new LinearProgram(new Array(size).fill(1), box, rows, { offset: 100 });
  expect(open().solve({ iterations: 3 })).toMatchObject({ status: "unfinished", bound: expect.closeTo(103) });
  expect(open().solve({ cutoff: 104.5 })).toMatchObject({ status: "cutoff", bound: expect.closeTo(105) });
  const lp = open();
  expect(lp.solve().bound).toBeCloseTo(112);
  expect([...lp.rowDuals()]).toEqual(rows.map(() => 0.5));
});
