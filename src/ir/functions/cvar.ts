import { fail } from "../../diagnostics/diagnostic.js";
import { scaleValue } from "../values/entrywise.js";
import { numberOf } from "../values/value.js";
import { nonEmptyEntries, type FunctionDefinition } from "./definition.js";
import { snappedToWhole } from "./on-data.js";
import { sumExtremes } from "./sum_largest.js";

export const cvar: FunctionDefinition = {
  name: "cvar",
  usage: "cvar(loss, level)",
  help: "The conditional value at risk of equally likely losses: at the level 0.95, the mean of the largest 5%.",
  group: "Piecewise linear",
  curvature: "convex",
  arity: [2, 2],
  shape: "scalar",
  apply([losses, confidence], site) {
    const level = numberOf(confidence, "the level of cvar");
    if (!(level >= 0 && level < 1)) {
      const message = `the level must be at least 0 and below 1, but it is ${level}`;
      fail("bad-argument", confidence.span, message, "write 0.95 for the worst 5%, and max(…) for the worst case");
    }
    const count = snappedToWhole((1 - level) * nonEmptyEntries(losses).length);
    return scaleValue(sumExtremes("cvar", 1, [losses, { ...confidence, value: count }], site), 1 / count, site.span);
  },
};
