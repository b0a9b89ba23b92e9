import { fail } from "../../diagnostics/diagnostic.js";
import { subtract } from "../affine.js";
import type { Atom } from "../atom.js";
import type { Affine } from "../model.js";
import { broadcast, mapEntries } from "../values/entrywise.js";
import { fromAffine, type Operand, type Value } from "../values/value.js";
import { nonEmptyEntries, type CallSite, type FunctionDefinition } from "./definition.js";

export const MAX: Atom = {
  name: "max",
  curvature: "convex",
  sign: (args) => ({
    nonnegative: args.some((arg) => arg.nonnegative),
    nonpositive: args.every((arg) => arg.nonpositive),
  }),
  monotonicity: () => "increasing",
  value: (args) => args.reduce((a, b) => Math.max(a, b), -Infinity),
  lower(args, builder) {
    const bound = builder.variable();
    for (const arg of args) builder.nonnegative(subtract(bound, arg));
    return bound;
  },
};

/** The largest or smallest of all the entries of one argument, or of several arguments at each place. */
export function extremum(atom: Atom, args: readonly Operand[], isWhole: boolean, { terms, span }: CallSite): Value {
  if (args.length === 0)
    fail("bad-argument", span, `${atom.name} needs at least one value, and this clause gives none`);
  const neutral = atom.value([]);
  const pick = (entries: readonly Affine[]): Affine => {
    const rivals = entries.filter((entry) => entry.constant !== neutral);
    return rivals.length === 1 ? rivals[0] : terms.atom(atom, rivals, span);
  };
  return isWhole ? fromAffine(pick(nonEmptyEntries(args[0]))) : mapEntries(broadcast(args, terms), pick);
}

export const max: FunctionDefinition = {
  name: "max",
  usage: "max(v), max(a, b, …), max(… for i in 1..n)",
  help: "The largest entry of one argument; of several, the largest at each place.",
  group: "Piecewise linear",
  curvature: "convex",
  arity: [1, Infinity],
  shape: "reduction",
  apply: (args, site) => extremum(MAX, args, args.length === 1, site),
  applyOverClause: (values, site) => extremum(MAX, values, false, site),
};
