import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, compile, ModelError, solve } from "../../src/index.js";
import { FUNCTIONS } from "../../src/ir/functions/registry.js";
import { expectClose, faultsOf, solved } from "../helpers.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 1);
const DATA = {
  A: [
    [1, 2],
    [3, 4],
    [5, 7],
  ],
  Q: [
    [2, 1],
    [1, 3],
  ],
  S: { rows: 2, cols: 2, i: [0], j: [1], v: [3] },
  b: [1, 2, 3],
  c: [1, -1],
  k: 2,
};

const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const any = tie("expression");
  const leaf = fc.constantFrom(
    ...'x x x y y X t A Q S b c k n i r 0 1 2 -1 0.5 1e308 1e-320 inf [] "a" __proto__ zeros(0) c[2..1] x[2..1] zeros(0,2)'.split(
      " ",
    ),
  );
  const pattern = fc.constantFrom(
    "# + #",
    "# - #",
    "# * #",
    "(#)(#)",
    "#/#",
    "# .* #",
    "# ./ #",
    "(#)^(#)",
    "(#)^2",
    "(#)'",
    "(#)'(#)",
    "-#",
    "(#)[#]",
    "(#)[#, :]",
    "(#)[#..#]",
    "[#, #]",
    "[#; #]",
    "[(#) (#)]",
    "||#||",
    "sum(# for i in 1..#)",
    "max(# for i in # if # < #)",
    "[# for i in 1..2]",
    ...[...FUNCTIONS.values()].flatMap(({ name, arity: [least, most] }) =>
      [least, Math.min(most, least + 1)].map((count) => `${name}(${Array(count).fill("#").join(", ")})`),
    ),
  );
  const filled = fc
    .tuple(pattern, any, any, any, any)
    .map(([text, ...parts]) => text.replace(/#/g, () => parts.pop() as string));
  return { expression: fc.oneof({ maxDepth: 3, depthSize: "small" }, leaf, filled) };
});

const statement = fc
  .tuple(
    fc.constantFrom(
      "minimize #",
      "maximize sum(#)",
      "minimize sum(#)",
      "st # <= #",
      "st # == #",
      "st # <= # <= #",
      "st #, # >= # for i in 1..2",
      "let r = #",
      "param p[#] = #",
      "var z[#]",
      "var # <= u <= #",
    ),
    expression,
    expression,
    expression,
  )
  .map(([text, ...parts]) => text.replace(/#/g, () => parts.pop() as string));

const model = fc
  .tuple(
    fc.constantFrom("", "var x[2], y, t, X[2, 2]", "var x[n], y, t, X"),
    fc.array(statement, { minLength: 1, maxLength: 2 }),
  )
  .map(([head, lines]) => [head, ...lines].join("\n"));

async function expectResultOrDiagnostics(source: string) {
  const faults = check(source, DATA);
  expect(
    faults.filter(
      ({ code, message }) => code === "internal" || /undefined is|is undefined$|NaN|\[object/.test(message),
    ),
  ).toEqual([]);
  const outcome = await solve(source, DATA, { timeLimit: 1, conflict: false }).catch((fault) => fault);
  if (faults.some(({ severity }) => severity === "error")) expect(outcome).toBeInstanceOf(ModelError);
  else expect(outcome).toHaveProperty("status");
}

describe("any text gives a result or diagnostics", () => {
  test("well-formed statements over values of every shape", async () => {
    await fc.assert(fc.asyncProperty(model, expectResultOrDiagnostics), { seed: ROUNDS, numRuns: 800 * ROUNDS });
  });

  test("the same with a piece cut out or put in", async () => {
    const mutated = fc
      .tuple(model, fc.nat(), fc.nat(3), fc.string({ maxLength: 2 }))
      .map(
        ([text, place, cut, piece]) =>
          text.slice(0, place % text.length) + piece + text.slice((place % text.length) + cut),
      );
    await fc.assert(fc.asyncProperty(mutated, expectResultOrDiagnostics), { seed: ROUNDS, numRuns: 300 * ROUNDS });
  });
});

describe("what is past a limit is refused", () => {
  test.each([
    "var x[1e12]",
    "var X[1e6, 1e6]",
    "var x[4e6], y[4e6]",
    "minimize sum(ones(1e6, 1e6)) + x",
    "minimize sum(zeros(1e6, 1e6) + 1) + x",
    "minimize sum(eye(1e9)) + x",
    "minimize sum(ones(1e6) ones(1e6)') + x",
    "minimize sum(inv(eye(1e5))) + x",
    "param A[1e6, 1e6] = 0\nminimize x",
    "var x[1e5]\nminimize sum(x x')",
    "var x[1e5]\nminimize sum(diag(x))",
    "var x[3]\nminimize sum(x[1..1e12])",
    "minimize sum(x for i in 1..1e12)",
    "minimize x st x >= i for i in 1..1e9",
    "minimize x st x >= i for i in 1..6e6",
    "minimize x st x >= i + j for i in 1..1e5, j in 1..1e5 if i != j",
    "minimize x st x >= i + j for i in 1..1e5, j in i..1e5",
    "minimize sum(sum(sum(i j k x for k in 1..1e3) for j in 1..1e3) for i in 1..1e3)",
    "minimize sum(sum(i j x for j in 1..i) for i in 1..1e6)",
    "minimize x + sum([ones(1e6) i for i in 1..1e6])",
    "var x[1e5]\nminimize sum(x) st x >= i for i in 1..1e5",
  ])("%s", (source) => expect(faultsOf(source)).toMatchObject([{ code: "too-large" }]));
});

describe("large models that are sparse stay so", () => {
  const n = 100_000;
  const coefficientsOf = (source: string, data = {}) => compile(source).toScs({ n, ...data }).data.A_x.length;

  test("a flat sum of 100,000 terms", async () => {
    const source = `minimize ${Array.from({ length: n }, (_, k) => (k % 2 === 0 ? "3x" : "-x")).join(" + ")} st x >= 1`;
    expectClose((await solved(source)).objective, n);
  });

  test.each([
    "minimize sum(x)^2 + x'x - x[1]",
    "minimize sum(x)^2 + x'x - x[1] x[2] - x[3]^2/2",
    "maximize x[1] st x'x - sum(x)^2/n <= 1, sum(x) == 0",
    "maximize sum(x) st x'F F'x + x'diag(d)x <= 1",
    "let S = F F' + diag(d)\nmaximize sum(x) st sqrt(x'Sx) <= 1",
    "let S = F [2 1; 1 2] F' + diag(d)\nminimize quad_form(x, 2S) - sum(x)",
  ])("%s", (rest) => {
    const F = Array.from({ length: n }, (_, i) => [1 + (i % 3), (i % 5) - 2.5]);
    expect(coefficientsOf(`var x[n]\n${rest}`, { F, d: new Float64Array(n).fill(2) })).toBeLessThan(6 * n);
  });

  test("a long run of lets after the objective", async () => {
    const lets = Array.from({ length: 1000 }, (_, k) => `let a${k + 1} = a${k} + 1`);
    expectClose((await solved(`var x[1]\nminimize a1000^2\nlet a0 = x\n${lets.join("\n")}`)).variables.x, -1000);
  });

  test("a let that doubles at every step is lowered once", () => {
    const lets = Array.from({ length: 60 }, (_, k) => `let a${k + 1} = (a${k} + 1)^2 + sqrt(a${k}^2 + 1)`);
    expect(check(`var x\nlet a0 = x^2\n${lets.join("\n")}\nminimize a60`)).toEqual([]);
  });
});
