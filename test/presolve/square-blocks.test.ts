import { expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";
import { expectClose, randomMatrix, seeded, solved, valueOf } from "../helpers.js";

const n = 32;
const random = seeded(3);
const [A, B, C] = [0, 1, 2].map(() => randomMatrix(n, n, random));
const model = "var X[n, n]\nminimize sum_squares(X) st c: A X B == C";

test("the inner product of A X B == C is solved for, and the duals come back", async () => {
  const data = { n, A, B, C };
  expect(compile(model).toScs(data).data.n).toBe(n * n);
  const { variables, constraints } = await solved(model, data);
  expectClose(variables.X, valueOf("inv(A) C inv(B)", data));
  expectClose(constraints.c.dual, valueOf("2 inv(A)' inv(A) C inv(B) inv(B)'", data), 1e-5);
});

test("so it is where only the first factor is square", () => {
  const [tall, right] = [randomMatrix(40, 30, random), randomMatrix(40, 30, random)];
  expect(compile(model).toScs({ n: 40, A: randomMatrix(40, 40, random), B: tall, C: right }).data.n).toBe(1600);
});

test("a singular block is left to the engine", async () => {
  const singular = B.map((row) => [...row.slice(1), row[1]]);
  expect((await solve(model, { n, A, B: singular, C }, { conflict: false })).status).toBe("infeasible");
});
