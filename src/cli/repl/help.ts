import { CATALOGUE } from "../../diagnostics/catalogue.js";
import { FUNCTIONS } from "../../ir/functions/registry.js";
import { functionNamed } from "../../ir/names/known.js";
import { didYouMean } from "../../ir/names/suggestion.js";
import { renderTable } from "../../report/table.js";
import type { Style } from "../../report/text.js";
import { failUsage } from "../faults.js";

type Commands = ReadonlyMap<string, { readonly takes: string; readonly help: string }>;

/** Each statement's keywords, an example of it, and what it does. */
const STATEMENTS: readonly (readonly [keywords: string[], example: string, meaning: string])[] = [
  [["param"], "param c = [3, 4], b = 25", "data; a new definition replaces the old"],
  [["param", "from"], 'param R[days, assets] from "r.csv"', "one value from a file"],
  [["param", "family"], "param Q[m, n, n]", "a family of matrices, of which Q[k] is one"],
  [["data"], 'data "problem.json"', "every entry of a JSON, .xlsx, .npz or .mat file"],
  [["var"], "var 0 <= x[n] <= 1, t >= 0", "variables, each with a shape and bounds if wanted"],
  [["var", "binary", "integer"], "var z[n] binary, k >= 0 integer", "whole numbers"],
  [["var", "symmetric"], "var X[n, n] symmetric", "a matrix that equals its transpose"],
  [["var", "psd"], "var X[n, n] psd", "symmetric, and X >> 0"],
  [["var", "hermitian"], "var X[n, n] hermitian", "complex, with X == X'; also hermitian psd"],
  [["var", "complex", "im"], "var w[n] complex", "complex entries; 2im is imaginary"],
  [["param", "complex"], "param a[n] complex", "complex data, such as { re, im }"],
  [["let"], "let r = Ax - b", "a named expression"],
  [["minimize", "maximize", "min", "max"], "minimize ||r|| + x'Qx", "the objective; also maximize"],
  [["constraint"], "cap: x'x <= b", "a constraint; its name may be left out"],
  [["constraint", "in"], "x in [0, 1], s in {-1, 1}", "an interval or a set of values, for each entry"],
  [["constraint", "or"], "x == 0 or x >= 2", "at least one holds"],
  [["constraint", ">>", "<<"], "A >> B", "A - B is positive semidefinite"],
  [["for", "if"], "x[i] <= 1 for i in 1..n if i > 2", "one constraint for each index that passes"],
  [["st", "s.t.", "subject to"], "maximize c'x st x'x <= b", "replaces the objective and constraints, and solves"],
  [["nonconvex"], "nonconvex", "allows any quadratics, and seeks the global optimum"],
  [["expression", "end"], 'x[2..end], A[i, :], w["AAPL"]', "entries, counted from 1 or by label"],
  [["expression"], "|x|, ||x||_1, ||A||_F, <c, x>", "absolute values, norms and an inner product"],
  [["expression", "nnz"], "||w||_0", "the count of entries that are not zero"],
  [["expression", "axis"], "max(A, axis = 1)", "for each column; axis = 2 is for each row"],
  [["expression"], "c'x", "prints a value, at the last solution if it has variables"],
];

export const KEYWORDS = [
  "param",
  "data",
  "var",
  "let",
  "minimize",
  "maximize",
  "subject to",
  "from",
  "for",
  "binary",
  "integer",
  "symmetric",
  "hermitian",
  "complex",
  "nonconvex",
];

export function helpTopics(commands: Commands): string[] {
  const keywords = STATEMENTS.flatMap(([words]) => words);
  return [
    ...new Set([
      "language",
      "functions",
      ...keywords,
      ...FUNCTIONS.keys(),
      ...commands.keys(),
      ...Object.keys(CATALOGUE),
    ]),
  ];
}

function commandLines(commands: Commands, style: Style): string[] {
  const brief = (takes: string): string => (takes.length > 20 ? `${takes.split(" ")[0]} …` : takes);
  return renderTable(
    undefined,
    [...commands].map(([name, { takes, help }]) => [`:${name} ${brief(takes)}`, help]),
    style,
  );
}

function functionGroups(style: Style): string[] {
  const all = [...FUNCTIONS.values()];
  const groups = [...new Set(all.map(({ group }) => group))];
  return renderTable(
    undefined,
    groups.map((group) => [
      group,
      all
        .filter((item) => item.group === group)
        .map(({ name }) => name)
        .join(" "),
    ]),
    style,
  );
}

function functionLines(topic: string, style: Style): string[] {
  const definition = FUNCTIONS.get(functionNamed(topic) ?? "");
  if (!definition) return [];
  const { usage, curvature, help } = definition;
  return [`${style.bold(usage)}  (${curvature === "data" ? "on data only" : curvature})`, help];
}

function statementLines(topic: string, style: Style): string[] {
  const statements = STATEMENTS.filter(([keywords]) => topic === "language" || keywords.includes(topic));
  const rows = statements.map(([, example, meaning]) => [example, meaning]);
  return rows.length === 0 ? [] : renderTable(undefined, rows, style);
}

function commandHelp(name: string, commands: Commands, style: Style): string[] {
  const command = commands.get(name);
  return command ? [style.bold(`:${name} ${command.takes}`.trim()), command.help] : [];
}

function linesOn(topic: string, commands: Commands, style: Style): string[] {
  if (topic === "") {
    const opening = "Type statements to build a model, or an expression to see its value.";
    return [
      opening,
      "",
      ...commandLines(commands, style),
      "",
      "Try :help language, :help functions, :help norm or :help sweep.",
    ];
  }
  if (topic === "functions") return functionGroups(style);
  // A word may be several things: psd is a function and a kind of variable.
  const lines = [
    functionLines(topic, style),
    statementLines(topic, style),
    commandHelp(topic.replace(/^:/, ""), commands, style),
    Object.hasOwn(CATALOGUE, topic) ? [CATALOGUE[topic as keyof typeof CATALOGUE]] : [],
  ].flatMap((part) => (part.length === 0 ? [] : ["", ...part]));
  if (lines.length === 0)
    failUsage(
      `there is no help on ${topic}`,
      didYouMean(topic, helpTopics(commands)) ?? "try :help language or :help functions",
    );
  return lines.slice(1);
}

export function helpOn(topic: string, commands: Commands, style: Style): string {
  return `${linesOn(topic, commands, style).join("\n")}\n`;
}
