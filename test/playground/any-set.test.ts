import { expect, test } from "vitest";
import { curveOf, patchesOf, surveyAny } from "../../playground/analysis/any-set.js";
import { inBox } from "../../playground/analysis/convex-set.js";

const BOX = { centre: [0, 0], half: [3, 3] } as const;
const inRing = ([x, y]) => Math.hypot(x, y) >= 1 && Math.hypot(x, y) <= 2;

test("the patches of a ring have its area", () => {
  const cells = 48;
  const values = Array.from({ length: (cells + 1) ** 2 }, (_, k) =>
    inRing(inBox(BOX, [(k % (cells + 1)) / cells, Math.floor(k / (cells + 1)) / cells])) ? 1 : -1,
  );
  const areaOf = (patch) =>
    patch.reduce((sum, [x, y], k) => sum + (patch.at(k - 1)[0] * y - patch.at(k - 1)[1] * x) / 2, 0);
  expect(patchesOf({ cells, values }, inRing, BOX).reduce((sum, patch) => sum + areaOf(patch), 0)).toBeCloseTo(
    3 * Math.PI,
    1,
  );
});

test("both branches of a hyperbola are drawn from the size of its residual", () => {
  const ends = curveOf(([x, y]) => -Math.abs(x * y - 1), BOX, 48).flat();
  for (const [x, y] of ends) expect(x * y).toBeCloseTo(1, 1);
  expect(new Set(ends.map(([x]) => Math.sign(x))).size).toBe(2);
});

test("the box shows the far side of the set too", () => {
  const { centre, half } = surveyAny({ contains: inRing, equalities: [] }, [2, 0]);
  expect(centre[0] - half[0]).toBeLessThan(-2);
  expect(half[1]).toBeLessThan(4);
});
