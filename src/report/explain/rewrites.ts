import { excerpt } from "../../diagnostics/span.js";
import { groupBy } from "../group.js";
import { counted } from "../text.js";
import type { Trace } from "./trace.js";
import { indent, prose, spaced } from "./words.js";

const MOST_PARTS = 20;
const LONGEST_SOURCE = 80;

/** The parts that were convex only in another spelling, each with what was done to it. */
export function describeRewrites({ notes = [] }: Trace): string[] {
  const parts = [...groupBy(notes, ({ span }) => span)];
  return spaced([
    ...parts
      .slice(0, MOST_PARTS)
      .map(([span, own]) => [excerpt(span, LONGEST_SOURCE), ...indent(own.flatMap(({ says }) => prose(says)))]),
    parts.length > MOST_PARTS ? [`and ${counted(parts.length - MOST_PARTS, "more part")}`] : [],
  ]);
}

/** The parts that are not convex, each with its relaxation. */
export function describeRelaxations(trace: Trace): string[] {
  const method =
    "The rest of this explanation is of that relaxation, whose new variables are _w; it is what relax solves. " +
    "One quadratic constraint is solved exactly. Otherwise a search narrows the bounds, adds cuts or a semidefinite " +
    "bound, and splits the ranges of the factors until the relaxation meets the best point.";
  return spaced([describeRewrites({ ...trace, notes: trace.relaxations }), prose(method)]);
}
