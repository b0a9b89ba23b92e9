import { expect, test } from "vitest";
import { EXPONENTIAL_CONE } from "../../../src/cones/exponential.js";
import { powerCone } from "../../../src/cones/power.js";
import { rotatedCone } from "../../../src/cones/rotated.js";
import { secondOrderCone } from "../../../src/cones/second-order.js";
import { semidefiniteCone } from "../../../src/cones/semidefinite.js";
import { dot } from "../../../src/linalg/vector.js";
import { project } from "../../../src/search/nonconvex/local/projection.js";
import { expectClose, seeded } from "../../helpers.js";

const CONES = [secondOrderCone(4), rotatedCone(4), EXPONENTIAL_CONE, powerCone(0.3), semidefiniteCone(3)];

// Moreau: p is the projection of v exactly if p is in the cone, p − v is in its dual, and the two are orthogonal.
test.each(CONES.map((cone) => [cone.family.name, cone] as const))("the projection onto the %s cone", (_, cone) => {
  const random = seeded(1);
  for (let trial = 0; trial < 200; trial++) {
    const v = Float64Array.from({ length: cone.size }, () => 4 * random() - 2);
    const p = project(cone, v);
    const normal = p.map((entry, k) => entry - v[k]);
    const [inside, dual] = [p.slice(), normal.slice()];
    cone.moveInside(inside, 0);
    cone.moveIntoDual(dual, 0);
    expectClose([1, ...inside, ...dual], [1, ...p, ...normal], 1e-7, `${v}`);
    expect(dot(p, normal)).toBeCloseTo(0, 9);
  }
});
