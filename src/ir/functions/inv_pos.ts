import type { Atom } from "../atom.js";
import { eachEntry, type FunctionDefinition } from "./definition.js";
import { powerAtom } from "./power.js";

const INV_POS: Atom = {
  ...powerAtom(-1),
  name: "inv_pos",
  needsNonnegative: () => true,
  assumesNonnegative: undefined,
};

export const invPos: FunctionDefinition = {
  name: "inv_pos",
  usage: "inv_pos(v)",
  help: "1/v for v > 0, entry by entry.",
  group: "Powers",
  curvature: "convex",
  arity: [1, 1],
  shape: "entrywise",
  apply: (args, site) => eachEntry(INV_POS, args, site),
};
