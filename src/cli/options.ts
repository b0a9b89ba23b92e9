import { Option } from "commander";
import { DEFAULT_STEPS } from "../api/sweep-range.js";
import { MOST_JOBS } from "../worker/in-order.js";
import { failUsage } from "./faults.js";

export const TARGETS = ["scs", "mps", "lp", "cbf", "sdpa"] as const;

function choice(flags: string, description: string, choices: readonly string[]): Option {
  const option = new Option(flags, `${description}: ${choices.join(", ")}`);
  return option.argParser((text) =>
    choices.includes(text)
      ? text
      : failUsage(`${option.long} takes one of ${choices.join(", ")}, but it is given "${text}"`),
  );
}

function numeric(flags: string, description: string, expected: string, accepts: (value: number) => boolean): Option {
  const option = new Option(flags, description);
  return option.argParser((text) =>
    text.trim() !== "" && accepts(Number(text))
      ? Number(text)
      : failUsage(`${option.long} takes ${expected}, but it is given "${text}"`),
  );
}

function seconds(flags: string, description: string): Option {
  return numeric(flags, description, "a number of seconds", (value) => value >= 0);
}

const reduction = choice("--reduction <name>", "how quadratics become cones", ["auto", "textbook"]);
const json = new Option("--json", "print the result, or the errors, as JSON");
const full = new Option("--full", "print long vectors and matrices whole");

const nonconvex = new Option("--nonconvex", "allow a model that is not convex, and seek its global optimum");
const relax = new Option("--relax", "take the convex relaxation of an integer or nonconvex model");
const reading = [reduction, nonconvex, relax];

const solver = [
  choice("--solver <name>", "the engine", ["auto", "scs", "ipm", "highs"]),
  ...reading,
  numeric(
    "--gap <number>",
    "the relative gap at which a search is optimal (default: 1e-4)",
    "a number from 0 to 1",
    (value) => value >= 0 && value <= 1,
  ),
  new Option("--start <file>", "values of variables to begin a search from, such as a saved result"),
  numeric(
    "--tolerance <number>",
    "the relative accuracy of an optimal answer (default: 1e-6)",
    "a number between 0 and 1",
    (value) => value > 0 && value < 1,
  ),
  seconds("--time-limit <seconds>", "stop a solve after this long"),
];

const conflict = [
  new Option("--no-conflict", "do not search an infeasible model for a conflict"),
  seconds("--conflict-time <seconds>", "the longest search for a conflict (default: 3)"),
];

const jobs = numeric(
  "--jobs <count>",
  "how many scenarios to solve at a time (default: one for each core)",
  `a whole number from 1 to ${MOST_JOBS}`,
  (value) => Number.isInteger(value) && value >= 1 && value <= MOST_JOBS,
);

const QUEUE = "--queue <redis://host:port>";

export const INPUT_OPTIONS = [
  new Option("-e, --eval <text>", "the text of the model, in place of a file"),
  choice("--format <name>", "the model's format, if its file name does not show it", [
    "qcqp",
    "mps",
    "lp",
    "cbf",
    "sdpa",
  ]),
  new Option("--data <[name=]file>", "all of a JSON, .xlsx, .npz or .mat file, or one named table; may be repeated"),
  new Option("--set <name=expression>", "one value of data; may be repeated"),
];

/** The options of each command, besides those for its input. */
export const OPTIONS = {
  solve: [json, full, new Option("--out <file>", "also save the solution, as .csv or .json"), ...solver, ...conflict],
  check: [json, ...reading],
  emit: [
    choice("--to <format>", "what to write", TARGETS),
    new Option("--out <file>", "write to this file, not to standard output"),
    ...reading,
  ],
  explain: [new Option("--latex", "print the model and its cone form as LaTeX"), ...reading],
  sweep: [
    new Option("--vary <name=from..to>", "the parameter and its range").makeOptionMandatory(),
    numeric(
      "--steps <count>",
      "the number of values, both ends included",
      "a whole number from 2",
      (value) => Number.isInteger(value) && value >= 2,
    ).default(DEFAULT_STEPS),
    new Option("--out <file.csv>", "write the table to this file, not to standard output"),
    new Option("--plot <file.svg>", "draw the objective and the variables"),
    ...solver,
  ],
  batch: [
    new Option(
      "--scenarios <file>",
      "a CSV file of scalar parameters, or JSON Lines of any data",
    ).makeOptionMandatory(),
    new Option("--out <file>", "the rows, as .csv or .jsonl").makeOptionMandatory(),
    jobs,
    new Option(QUEUE, "leave the solves to the qcqp work processes of this Redis"),
    ...solver,
  ],
  work: [new Option(QUEUE, "the Redis that batches are sent to").makeOptionMandatory(), jobs],
  repl: [full, ...solver, ...conflict],
};
