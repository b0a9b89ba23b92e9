import type { Constraint, Model } from "../../ir/model.js";
import { layoutOf, shapeOf } from "../../ir/values/value.js";
import type { ConstraintStatement, Statement, VarStatement } from "../../parser/syntax.js";
import type { Trace } from "../explain/trace.js";
import { shortened } from "../explain/words.js";
import { counted } from "../text.js";
import { COMPARATORS, Typesetter } from "./expression.js";
import { FormSetter } from "./forms.js";
import { aligned, under, type Line } from "./layout.js";
import { nameTex, textTex } from "./names.js";

const MOST_LINES = 30;
const MOST_ROWS = 4;
const MOST_VARIABLES = 8;
const FILE_DIGITS = 7;

/** The lines of the first of many items, and one that says how many are left out. */
export function firstLines<Item>(items: readonly Item[], noun: string, linesOf: (item: Item) => Line[]): Line[] {
  const lines: Line[] = [];
  let shown = 0;
  while (shown < items.length && lines.length < MOST_LINES) lines.push(...linesOf(items[shown++]));
  return shown < items.length
    ? [...lines, { tex: textTex(`and ${counted(items.length - shown, `more ${noun}`)}`) }]
    : lines;
}

/** A few lines of one constraint, with its name beside the first. */
export function someRows(name: string, count: number, tex: (row: number) => string): Line[] {
  return shortened(count, MOST_ROWS, tex, "\\quad\\vdots").map((row, k) =>
    k === 0 && !name.startsWith("#") ? { tex: row, name } : { tex: row },
  );
}

function variablesLine({ variables }: Model): Line {
  const domain = (k: number): string => {
    const {
      name,
      layout: { lengths },
    } = variables[k];
    return `${nameTex(name).tex} \\in \\mathbf{R}${lengths.length > 0 ? `^{${lengths.join(" \\times ")}}` : ""}`;
  };
  return { tex: shortened(variables.length, MOST_VARIABLES, domain, "\\dots").join(",\\ ") };
}

function program(
  model: Model,
  objective: string | undefined,
  constraints: readonly Line[],
  definitions: readonly Line[],
): string {
  const variables = variablesLine(model);
  return aligned([
    model.objective && objective
      ? { heading: model.objective.sense, tex: objective }
      : { ...variables, heading: "find" },
    ...under("subject to", constraints),
    ...under("where", definitions),
    ...(model.objective ? [{ ...variables, heading: "over" }] : []),
  ]);
}

function constraintLine({ name, sides, relations, clause }: ConstraintStatement, setter: Typesetter): Line {
  const side = (k: number): string =>
    (k === 0 ? "" : `${COMPARATORS[relations[k - 1]]} `) + setter.list(sides[k], (node) => setter.tex(node));
  const chain = shortened(sides.length, MOST_LINES, side, "\\cdots").join(" ");
  return { tex: clause ? `${chain}, \\quad ${setter.clause(clause).join(",\\ ")}` : chain, name: name?.name };
}

function boundsLine({ declarations: [{ name }], lower, upper }: VarStatement, setter: Typesetter): Line {
  const [variable, low, high] = [name, lower, upper].map((node) => node && setter.tex(node));
  if (low === high) return { tex: `${variable} = ${low}` };
  return {
    tex:
      high === undefined
        ? `${variable} \\ge ${low}`
        : `${low === undefined ? "" : `${low} \\le `}${variable} \\le ${high}`,
  };
}

function fromText({ model, parameters }: Trace, statements: readonly Statement[]): string {
  const shapes = new Map([...parameters].map(([name, value]) => [name, layoutOf(shapeOf(value)).lengths]));
  for (const { name, layout } of model.variables) shapes.set(name, layout.lengths);
  const setter = (): Typesetter => new Typesetter(shapes);
  const objective = statements.find((line) => line.kind === "objective");
  const bounds = statements.filter((line) => line.kind === "var").filter(({ lower, upper }) => lower ?? upper);
  const constraints = [...statements.filter((line) => line.kind === "constraint"), ...bounds];
  const definitions = statements.filter((line) => line.kind === "let");
  return program(
    model,
    objective && setter().tex(objective.value),
    firstLines(constraints, "constraint", (line) => [
      line.kind === "var" ? boundsLine(line, setter()) : constraintLine(line, setter()),
    ]),
    firstLines(definitions, "definition", ({ name, value }) => [
      { tex: `${nameTex(name.name).tex} = ${setter().tex(value)}` },
    ]),
  );
}

function fromFile(model: Model): string {
  const setter = new FormSetter(model, FILE_DIGITS);
  const linesOf = (constraint: Constraint): Line[] => {
    if (constraint.kind === "membership")
      return someRows(constraint.name, 1, () => setter.cone(constraint.cone, constraint.members));
    const { name, rows } = constraint;
    return someRows(name, rows.length, (k) => setter.bounded(rows[k].body, rows[k].lower, rows[k].upper));
  };
  return program(
    model,
    model.objective && setter.affine(model.objective.value),
    firstLines(model.constraints, "constraint", linesOf),
    [],
  );
}

/** The model as it would stand on paper. */
export function modelInLatex(trace: Trace): string {
  return trace.program ? fromText(trace, trace.program.statements) : fromFile(trace.model);
}
