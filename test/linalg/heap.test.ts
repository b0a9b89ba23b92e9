import { expect, test } from "vitest";
import { realsAt, Region } from "../../src/linalg/heap.js";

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
