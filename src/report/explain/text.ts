import { printable } from "../text.js";
import { describeMatrices, describeSteps } from "./matrices.js";
import { describeParts } from "./parts.js";
import { runsOf } from "./placement.js";
import { describeReading } from "./reading.js";
import { describeRelaxations, describeRewrites } from "./rewrites.js";
import { describeSearch } from "./search.js";
import { describeTextbook } from "./textbook.js";
import type { Trace } from "./trace.js";
import { indent, spaced } from "./words.js";

function section(title: string, lines: readonly string[]): string[] {
  return [title, "─".repeat(title.length), ...indent(lines)];
}

function describeDiscrete({ search, lowered: { program } }: Trace): string[] {
  const isLinear = program.cones.curved.length === 0 && program.P.values.length === 0;
  return search ? section("Whole numbers and choices", describeSearch(search, isLinear)) : [];
}

function describeReduction(trace: Trace): string[] {
  if (!trace.isTextbook) return section("On the way to SCS", describeSteps(trace));
  const side = trace.lowered.sides.find(({ reduction }) => reduction.kind !== "linear");
  return side && trace.change
    ? section("The textbook reduction, step by step", describeTextbook(trace, trace.change, side.reduction))
    : [];
}

/** How a model was read and what the reduction made of it, in plain text that is safe for a terminal. */
export function explainInText(trace: Trace): string {
  const runs = runsOf(trace);
  const lines = spaced([
    section("How the model was read", describeReading({ ...trace, model: trace.text ?? trace.model })),
    trace.notes?.length ? section("How it was rewritten", describeRewrites(trace)) : [],
    trace.relaxations ? section("What is not convex, and how it is relaxed", describeRelaxations(trace)) : [],
    describeDiscrete(trace),
    section("What each part became", describeParts(trace, runs)),
    describeReduction(trace),
    section("The SCS matrices", describeMatrices(trace, runs)),
  ]);
  return lines.map((line) => `${printable(line)}\n`).join("");
}
