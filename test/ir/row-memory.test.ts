import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { randomMatrix, seeded } from "../helpers.js";

const source = `param k = 2m
var z[m], x[n]
let u = a'x
minimize sum(w[i] abs(z[1]) for i in 1..m) + x'x
st a'x <= b, A x + z[1] <= 4, u >= -9
norm(x[1..i] - a[1..i]) <= 9b for i in 1..n if a[i] < 0.5
g log(z[1] + 1) + x[1] >= -k, exp(x[2]) <= 7, z >= -2`;

test("a compiled model gives the matrices of a fresh one, whichever data changes", () => {
  const random = seeded(1);
  const draw = (count: number) => randomMatrix(1, count, random)[0];
  const data = { m: 2, n: 3, w: [1, 1, 1], a: draw(3), b: 1, g: 1, A: randomMatrix(2, 3, random) };
  const changes = [
    () => undefined,
    () => (data.b += 1),
    () => (data.m = 5 - data.m),
    () => (data.g = 1 - data.g),
    () => (data.a[Math.floor(3 * random())] = random()),
    () => (data.A[1][2] = random()),
    () => (data.A = randomMatrix(2 + Math.floor(2 * random()), 3, random)),
  ];
  const model = compile(source);
  for (let step = 0; step < 80; step++) {
    changes[Math.floor(changes.length * random())]();
    expect(model.toScs(data), `step ${step}`).toEqual(compile(source).toScs(data));
  }
});
