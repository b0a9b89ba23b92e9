import { fail, ModelError, error } from "../diagnostics/diagnostic.js";
import { NOWHERE } from "../diagnostics/span.js";
import { didYouMean } from "../ir/names/suggestion.js";
import { OutOfMemory } from "../linalg/heap.js";
import type { Data } from "../types.js";

type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

const oneOf = (...choices: string[]): Rule => [
  choices.map((choice) => `"${choice}"`).join(" or "),
  (value) => choices.includes(value as string),
];
const BOOLEAN: Rule = ["true or false", (value) => typeof value === "boolean"];
const FUNCTION: Rule = ["a function", (value) => typeof value === "function"];

const RULES: ReadonlyMap<string, Rule> = new Map([
  ["solver", oneOf("auto", "scs", "ipm", "highs")],
  ["gap", ["a number from 0 to 1", (value) => typeof value === "number" && value >= 0 && value <= 1]],
  ["relax", BOOLEAN],
  ["nonconvex", BOOLEAN],
  [
    "start",
    [
      "an object of values of variables",
      (value) => typeof value === "object" && value !== null && !Array.isArray(value),
    ],
  ],
  ["reduction", oneOf("auto", "textbook")],
  ["format", oneOf("qcqp", "mps", "lp", "cbf", "sdpa")],
  ["tolerance", ["a number between 0 and 1", (value) => typeof value === "number" && value > 0 && value < 1]],
  ["timeLimit", ["a number of seconds that is not negative", (value) => typeof value === "number" && value >= 0]],
  [
    "conflict",
    [
      "true, false or a number of seconds",
      (value) => typeof value === "boolean" || (typeof value === "number" && value >= 0),
    ],
  ],
  ["signal", ["an AbortSignal", (value) => typeof (value as AbortSignal | null)?.aborted === "boolean"]],
  ["file", ["a string", (value) => typeof value === "string"]],
  ["readFile", FUNCTION],
  ["onProgress", FUNCTION],
  ["onPoint", FUNCTION],
]);

/** A caller's own `tag` or `stats` is no misspelling of `gap` or `start`. */
const DISTINCTIVE = [...RULES.keys()].filter((name) => name !== "gap" && name !== "start");

export function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, 40));
  if (Array.isArray(value)) return "an array";
  return typeof value === "function"
    ? "a function"
    : typeof value === "object" && value !== null
      ? "an object"
      : String(value);
}

export function failOption(name: string, expected: string, value: unknown): never {
  return fail("bad-option", NOWHERE, `${name} must be ${expected}, but it is ${describeValue(value)}`);
}

/** An unknown option is refused if it looks like a misspelling, and is otherwise left alone. */
export function checkOptions<Options extends object>(options: Options): Options {
  if (typeof options !== "object" || options === null) failOption("options", "an object", options);
  for (const [name, value] of Object.entries(options)) {
    const rule = RULES.get(name);
    if (rule && value !== undefined && !rule[1](value)) failOption(name, rule[0], value);
    const hint = rule ? undefined : didYouMean(name, DISTINCTIVE);
    if (hint) fail("bad-option", NOWHERE, `there is no option ${name}`, hint);
  }
  return options;
}

export function entriesOfData(data: Data | undefined): Map<string, unknown> {
  if (data === undefined || data === null) return new Map();
  if (typeof data !== "object" || Array.isArray(data) || ArrayBuffer.isView(data))
    failOption("data", "an object of named values", data);
  const entries: [string, unknown][] = data instanceof Map ? [...data] : Object.entries(data);
  return new Map(entries.filter(([name, value]) => typeof name === "string" && value !== undefined));
}

/** Running out of memory or stack is the size of the input, not a fault of ours, and becomes a diagnostic. */
export function asModelError(fault: unknown): unknown {
  if (!(fault instanceof RangeError)) return fault;
  if (/call stack/i.test(fault.message))
    return new ModelError([error("too-large", NOWHERE, "the model nests its definitions too deeply")]);
  if (!(fault instanceof OutOfMemory) && !/alloc|array length|string length|maximum size|memory/i.test(fault.message))
    return fault;
  const hint =
    "WebAssembly has at most 4 GB; a sparser formulation, such as a factor in place of a dense matrix, needs less";
  return new ModelError([
    error("out-of-memory", NOWHERE, "the problem is too large for the memory that is available", hint),
  ]);
}

export function guarded<Value>(work: () => Value): Value {
  try {
    return work();
  } catch (fault) {
    throw asModelError(fault);
  }
}
