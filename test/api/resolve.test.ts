import { describe, expect, test } from "vitest";
import { Front } from "../../src/api/front.js";
import { lower } from "../../src/canon/lower.js";
import { Factorizer } from "../../src/canon/reduction/1-factor.js";
import { Relowering } from "../../src/canon/relower/relowering.js";
import { compile, ModelError, solve } from "../../src/index.js";
import { seeded } from "../helpers.js";
import { MODELS, withBallast, type Draw } from "./resolve-models.js";

const mapNumbers = (value, change) =>
  typeof value === "number"
    ? change(value)
    : Array.isArray(value)
      ? value.map((entry) => mapNumbers(entry, change))
      : Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, mapNumbers(entry, change)]));

function overwrite(target, source) {
  for (const key of Object.keys(source))
    target[key] = typeof source[key] === "number" ? source[key] : overwrite(target[key], source[key]);
  return target;
}

/** One set of data after another. A change that may well be refused is taken back at the next step. */
function* changing({ data: makers }, seed, steps) {
  const random = seeded(seed);
  const draw: Draw = (length, ...rest) =>
    length === undefined ? 2 * random() - 1 : Array.from({ length }, () => draw(...rest));
  const pick = (list) => list[Math.floor(random() * list.length)];
  const inOne = (value, entry) => {
    let [count, place] = [0, 0];
    mapNumbers(value, () => count++);
    const chosen = Math.floor(random() * count);
    return mapNumbers(value, (own) => (place++ === chosen ? entry : own));
  };
  const usual = [
    (value) => value,
    (value) => mapNumbers(value, (own) => (Number.isInteger(own) ? own : own * 1.01)),
    (_, fresh) => fresh,
    (value, fresh) => (typeof value === "number" ? fresh : overwrite(value, fresh)),
  ];
  const drastic = [
    (value) => mapNumbers(value, () => 0),
    (value) => mapNumbers(value, (own) => -own),
    (value) => mapNumbers(value, (own) => -100 * own),
    (value) => inOne(value, 0),
    (value) => inOne(value, pick([NaN, Infinity, -Infinity])),
    (value) => (Array.isArray(value) ? value.slice(1) : [1, 2]),
    () => undefined,
  ];
  const names = Object.keys(makers);
  const data = Object.fromEntries(names.map((name) => [name, makers[name](draw)]));
  for (let step = 0; step < steps; step++) {
    for (const name of [pick(names), pick(names)].slice(0, pick([1, 1, 2])))
      data[name] = pick(usual)(data[name], makers[name](draw));
    const name = pick(names);
    const isDrastic = step > 2 && random() < 0.3;
    yield { isDrastic, data: isDrastic ? { ...data, [name]: pick(drastic)(data[name]) } : data };
  }
}

async function outcomeOf(work) {
  try {
    return await work();
  } catch (fault) {
    if (!(fault instanceof ModelError)) throw fault;
    return { refused: fault.diagnostics };
  }
}

const near = (value, tolerance) =>
  typeof value === "number"
    ? expect.closeTo(value, -Math.log10(2 * tolerance * Math.max(1, Math.abs(value))))
    : typeof value !== "object" || value === null
      ? value
      : Array.isArray(value)
        ? value.map((entry) => near(entry, tolerance))
        : Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, near(entry, tolerance)]));

const SEED = 1;

describe.each(Object.entries(MODELS))("%s", (_, model) => {
  const source = withBallast(model.source);

  test("has the cone program and the diagnostics of a fresh build, to the last digit", async () => {
    const programOf = (front, data, lowerModel) => {
      const supplied = new Map(Object.entries(data).filter(([, value]) => value !== undefined));
      const built = front.build(supplied, new Map()).model;
      const { program, sides, rowOf, owners } = lowerModel(built, { factorizer: new Factorizer() });
      const rows = sides.map(({ constraint, row: { body, lower, upper }, direction, reduction }) => ({
        ...{ constraint, body, lower, upper, direction, ...reduction, handle: rowOf(reduction.handle) },
      }));
      const { warnings, expressions, discrete } = built;
      const plain = (_, value) => (ArrayBuffer.isView(value) ? [...(value as Float64Array)] : _ === "span" ? 0 : value);
      return JSON.stringify({ program, owners, rows, warnings, expressions, discrete }, plain);
    };
    const [front, relowering] = [new Front(source, {}), new Relowering()];
    for (const { data } of changing(model, SEED, 30)) {
      const again = await outcomeOf(() => programOf(front, data, (built, options) => relowering.lower(built, options)));
      expect(again, JSON.stringify(data)).toEqual(await outcomeOf(() => programOf(new Front(source, {}), data, lower)));
    }
  });

  test("has the result of a fresh solve", async () => {
    const compiled = compile(source);
    let optima = 0;
    for (const { data, isDrastic } of changing(model, SEED + 1, 16)) {
      const summary = ({ refused, status, diagnostics, labels, conflict, ...numbers }) => ({
        exact: { refused, status, diagnostics, labels, hasConflict: conflict !== undefined },
        objective: status === "optimal" ? numbers.objective : undefined,
        // Zeros in the data leave the point and its duals open.
        point: isDrastic || status !== "optimal" ? {} : [numbers.variables, numbers.constraints, numbers.expressions],
      });
      const again = summary(await outcomeOf(() => compiled.solve(data)));
      const { exact, objective, point } = summary(await outcomeOf(() => solve(source, data)));
      expect(again, JSON.stringify(data)).toEqual({
        exact,
        objective: near(objective, 2e-6),
        point: near(point, 2e-3),
      });
      if (exact.status === "optimal") optima += 1;
    }
    expect(optima).toBeGreaterThan(4);
  });
});

describe("what a re-solve keeps", () => {
  const { source } = MODELS.controller;
  const A = [
    [1, 0.2],
    [0, 1],
  ];
  const data = { x0: [1, 2], A, w: [Array(6).fill(0), Array(6).fill(0)], r: 0, rho: 0.1, cap: 1 };

  /** The lowered models before and after a change. */
  function revised(text, before, change) {
    const [front, relowering] = [new Front(text, {}), new Relowering()];
    const [, first, second] = [before, before, { ...before, ...change }].map((own) => {
      const { model } = front.build(new Map(Object.entries(own)), new Map());
      return { model, ...relowering.lower(model, { factorizer: new Factorizer() }) };
    });
    const kept = second.model.constraints.map((constraint, id) => constraint === first.model.constraints[id]);
    const parts = Object.keys(second.program).filter((key) => second.program[key] !== first.program[key]);
    return { kept, parts: parts.sort() };
  }

  test("a new state rebuilds one constraint, and changes the constants alone", () => {
    expect(revised(source, data, { x0: [0, -1] })).toEqual({ kept: [false, true, true], parts: ["h"] });
  });

  test("a new right-hand side keeps the rows themselves", () => {
    const front = new Front("var x[2]\nminimize x'x st lo <= A x + 1 <= 3 hi", {});
    const [, before, after] = [1, 1, 2].map((hi) => {
      const [{ rows }] = front.build(new Map(Object.entries({ A, lo: [0, -1], hi })), new Map()).model.constraints;
      return rows[1];
    });
    expect(after).toMatchObject({ lower: -1, upper: 6 });
    expect(after.store).toBe(before.store);
  });

  test("a new disturbance changes the constants alone", () => {
    const w = data.w.map((row) => row.map((_, t) => t));
    expect(revised(source, data, { w })).toEqual({ kept: [true, false, true], parts: ["h"] });
  });

  test("a linear program whose vertex moves takes one Newton step", async () => {
    const model = compile("var x[2]\nmaximize x[1] + 1.0001 x[2] st x[1] + x[2] <= b, x[2] - x[1] <= c, x >= 0");
    await model.solve({ b: 4, c: 1 });
    expect((await model.solve({ b: 5, c: 2 })).solver).toMatchObject({ warmStart: true, iterations: 1 });
  });

  test("a new radius leaves the matrix alone", () => {
    expect(revised(source, data, { cap: 2 })).toEqual({ kept: [true, true, false], parts: ["h"] });
  });

  test("a new weight rebuilds no constraint", () => {
    expect(revised(source, data, { rho: 2 })).toEqual({ kept: [true, true, true], parts: ["P", "c", "h"] });
  });

  test("a constraint with shared sums stands while the prices change", async () => {
    const text = "var -1 <= u[600] <= 1\nminimize p'u + u'u st 0 <= cumsum(u) <= top";
    const prices = (phase) => Array.from({ length: 600 }, (_, t) => Math.sin(t / 3 + phase));
    const model = compile(text);
    for (const [phase, top] of [0, 1, 2, 2].map((own, k) => [own, k < 3 ? 2 : 1])) {
      const given = { p: prices(phase), top };
      expect((await model.solve(given)).objective).toEqual(near((await solve(text, given)).objective, 2e-6));
    }
  });

  test("a data file is compared too", async () => {
    let content = "";
    const model = compile('param a from "a.csv"\nvar x[2]\nminimize sum(x) st x >= a', { readFile: () => content });
    for (const [text, optimum] of Object.entries({ "1\n2": 3, "1\n3": 4, "2\n3": 5, "2\n7": 9 })) {
      content = text;
      expect((await model.solve()).objective).toBe(optimum);
    }
    content = "1\n2\n3";
    await expect(model.solve()).rejects.toThrow(ModelError);
  });

  test("solves that overlap do not disturb each other", async () => {
    const model = compile(source);
    const states = [1, 2, 3, 4, 5, 6].map((k) => ({ ...data, x0: [k, -k / 2] }));
    const fresh = await Promise.all(states.map(async (own) => (await solve(source, own)).objective));
    const again = await Promise.all(states.map(async (own) => (await model.solve(own)).objective));
    expect(again).toEqual(near(fresh, 1e-9));
  });

  test("Newton steps follow a blow that saturates the inputs", async () => {
    const model = compile(source);
    await model.solve({ ...data, x0: [0.01, 0.02] });
    const { solver, objective } = await model.solve({ ...data, x0: [6, -5] });
    expect(solver.warmStart).toBe(true);
    expect(objective).toEqual(near((await solve(source, { ...data, x0: [6, -5] })).objective, 1e-10));
  });
});
