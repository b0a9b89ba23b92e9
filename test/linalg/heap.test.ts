import { expect, test } from "vitest";
import { kernels, realsAt, Region, trimHeap } from "../../src/linalg/heap.js";

test("what lies between two marks is freed early and once, and its neighbours stay", () => {
  const [region, other] = [new Region(), new Region()];
  const before = region.copyReals([1]);
  const [from, scratch, to] = [region.mark(), region.zeros(1000), region.mark()];
  const after = region.copyReals([2]);
  region.giveBack(from, to);
  expect(other.copyReals(new Float64Array(1000).fill(3))).toBe(scratch);
  expect([realsAt(before, 1)[0], realsAt(after, 1)[0]]).toEqual([1, 2]);
  region.release();
  region.zeros(1001);
  expect(realsAt(scratch, 1000).every((value) => value === 3)).toBe(true);
  region.release();
  other.release();
});

test("a large memory is dropped once nothing is in it, and a small one is kept", () => {
  const region = new Region();
  const first = kernels();
  const address = region.copyReals([7]);
  region.take(2 ** 28);
  trimHeap();
  expect(realsAt(address, 1)[0]).toBe(7);
  region.release();
  trimHeap();
  const second = kernels();
  expect(second === first).toBe(false);
  expect(second.largest(region.copyReals([1, -5]), 2)).toBe(5);
  region.release();
  trimHeap();
  expect(kernels() === second).toBe(true);
});
