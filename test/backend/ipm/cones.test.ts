import { describe, expect, it } from "vitest";
import { compileAssembly } from "../../../scripts/build-kernels.js";
import { expectNear, times, transposeTimes } from "./problems.js";

const WIDTH = 6;
let top = 2 ** 16;
const borrow = (bytes) => (top = 16 * Math.ceil(top / 16) + bytes) - bytes;
const host = { memory: { borrow, mark: () => 0, giveBack() {}, requireRoom() {}, shouldStop: () => false } };
const probe = (await WebAssembly.instantiate(await compileAssembly(["test/backend/ipm/probe.ts"], []), host)).instance
  .exports;

const view = (address, length) => new Float64Array(probe.memory.buffer, address, length);
function copied(values) {
  const address = borrow(8 * values.length);
  view(address, values.length).set(values);
  return address;
}

function written(write, length = 3) {
  const address = borrow(8 * length);
  write(address);
  return [...view(address, length)];
}

describe.each([
  ["exponential", probe.exponential(), [-0.7, 0.4, 1.5]],
  ["power", probe.power(0.3), [0.8, 1.1, -0.9]],
])("the %s barrier", (_, shape, z) => {
  const u = [0.3, -0.2, 0.5];
  const v = [-0.4, 0.1, 0.7];
  const shadow = (point) => written((result) => probe.shadow(shape, copied(point), result));
  function hessianTimesV(point) {
    const flat = written((F) => probe.factorHessian(shape, copied(point), F), 3 * WIDTH);
    const F = [0, 1, 2].map((i) => flat.slice(i * WIDTH, (i + 1) * WIDTH));
    return times(F, transposeTimes(F, v, WIDTH));
  }
  function derivative(f, direction) {
    const [ahead, behind] = [1e-5, -1e-5].map((h) => f(z.map((entry, i) => entry + h * direction[i])));
    return ahead.map((entry, i) => (entry - behind[i]) / 2e-5);
  }

  it("has a unit that is its own shadow", () => {
    const unit = written((result) => probe.unit(shape, result));
    expectNear(shadow(unit), unit, 1e-14);
  });

  it("has the derivatives that differences give", () => {
    expectNear(
      hessianTimesV(z),
      derivative(shadow, v).map((entry) => -entry),
      1e-8,
    );
    const third = written((result) => probe.third(shape, copied(z), copied(u), copied(v), result));
    expectNear(third, derivative(hessianTimesV, u), 1e-8);
  });

  it("finds a point again from its shadow", () => {
    expectNear(
      written((result) => probe.conjugate(shape, copied(shadow(z)), result)),
      z,
      1e-13,
    );
  });
});

it.each([1e-9, 1e-3, 0.5, 1.9, 2.1, 30, 1e6])(
  "finds the conjugate of an exponential slack with the margin %d",
  (margin) => {
    // s = (−margin, 1, 1) has z₀ = −1/y, where y + log(1 + y) = margin.
    const y = -1 / written((result) => probe.conjugate(probe.exponential(), copied([-margin, 1, 1]), result))[0];
    expect((y + Math.log1p(y)) / margin).toBeCloseTo(1, 14);
  },
);

it("keeps a pivot that forming F·F' would round to zero", () => {
  const [L, T, D] = [borrow(64), borrow(64), borrow(16)];
  probe.factorGram(copied([1, 1e-10, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0]), 2, L, T, D);
  expect(view(D, 2)[0] / 1e-20).toBeCloseTo(1, 12);
  expect(view(D, 2)[1]).toBe(4);
  expect([...view(L, 8)]).toEqual([1, 0.5, 0, 0, 0, 1, 0, 0]);
  expect([...view(T, 8)]).toEqual([1, -0.5, 0, 0, 0, 1, 0, 0]);
});
