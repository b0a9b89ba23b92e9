import { isComplexModel } from "../../ir/complex/mentions.js";
import { asDeclared } from "../../ir/complex/parts.js";
import type { Constraint, Model } from "../../ir/model.js";
import { layoutOf, shapeOf } from "../../ir/values/value.js";
import type {
  Claim,
  ConstraintStatement,
  Expression,
  Statement,
  VarDeclaration,
  VariableKind,
} from "../../parser/syntax.js";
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

type Kinds = ReadonlyMap<string, readonly VariableKind[]>;

function setTex(lengths: readonly number[], kinds: readonly VariableKind[]): string {
  const has = (kind: VariableKind): boolean => kinds.includes(kind);
  const entries = has("binary") ? "\\{0, 1\\}" : `\\mathbf{${has("integer") ? "Z" : has("complex") ? "C" : "R"}}`;
  const general = entries + (lengths.length > 0 ? `^{${lengths.join(" \\times ")}}` : "");
  if (!has("symmetric") && !has("hermitian") && !has("psd")) return general;
  const letter = has("hermitian") || has("complex") ? "H" : "S";
  const square = `\\mathbf{${letter}}^{${lengths[0] ?? 1}}${has("psd") ? "_{+}" : ""}`;
  return has("binary") || has("integer") ? `${square} \\cap ${general}` : square;
}

function variablesLine(model: Model, kinds: Kinds): Line {
  const variables = asDeclared(model.variables);
  const domain = (k: number): string => {
    const {
      name,
      layout: { lengths },
      isSymmetric,
    } = variables[k];
    return `${nameTex(name).tex} \\in ${setTex(lengths, kinds.get(name) ?? (isSymmetric ? ["symmetric"] : []))}`;
  };
  return { tex: shortened(variables.length, MOST_VARIABLES, domain, "\\dots").join(",\\ ") };
}

function program(
  model: Model,
  objective: string | undefined,
  constraints: readonly Line[],
  definitions: readonly Line[],
  kinds: Kinds = new Map(),
): string {
  const variables = variablesLine(model, kinds);
  return aligned([
    model.objective && objective
      ? { heading: model.objective.sense, tex: objective }
      : { ...variables, heading: "find" },
    ...under("subject to", constraints),
    ...under("where", definitions),
    ...(model.objective ? [{ ...variables, heading: "over" }] : []),
  ]);
}

function claimTex(claim: Claim, setter: Typesetter): string {
  const list = (nodes: readonly Expression[]): string => setter.list(nodes, (node) => setter.tex(node));
  if (claim.form === "or") {
    const alternative = (k: number): string => claimTex(claim.alternatives[k], setter);
    return shortened(claim.alternatives.length, MOST_LINES, alternative, "\\cdots").join(" \\quad\\text{or}\\quad ");
  }
  if (claim.form === "one-of") {
    const values = setter.list(claim.values, (value) =>
      value.kind === "range" ? `${setter.tex(value.from)}, \\dots, ${setter.tex(value.to)}` : setter.tex(value),
    );
    return `${list(claim.subjects)} \\in \\{${values}\\}`;
  }
  const { sides, relations } = claim;
  const side = (k: number): string => (k === 0 ? "" : `${COMPARATORS[relations[k - 1]]} `) + list(sides[k]);
  return shortened(sides.length, MOST_LINES, side, "\\cdots").join(" ");
}

function constraintLine(line: ConstraintStatement, setter: Typesetter): Line {
  const { name, clause } = line;
  const claim = claimTex(line, setter);
  return { tex: clause ? `${claim}, \\quad ${setter.clause(clause).join(",\\ ")}` : claim, name: name?.name };
}

function boundsLine({ name, lower, upper, oneOf }: VarDeclaration, setter: Typesetter): Line {
  if (oneOf) return { tex: claimTex(oneOf, setter) };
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
  for (const { name, layout } of asDeclared(model.variables)) shapes.set(name, layout.lengths);
  const isComplex = isComplexModel(statements, parameters);
  const setter = (): Typesetter => new Typesetter(shapes, isComplex);
  const objective = statements.find((line) => line.kind === "objective");
  const declarations = statements.flatMap((line) => (line.kind === "var" ? line.declarations : []));
  const bounds = declarations.filter(({ lower, upper, oneOf }) => lower ?? upper ?? oneOf);
  const constraints = [...statements.filter((line) => line.kind === "constraint"), ...bounds];
  const definitions = statements.filter((line) => line.kind === "let");
  return program(
    model,
    objective && setter().tex(objective.value),
    firstLines(constraints, "constraint", (line) => [
      "form" in line ? constraintLine(line, setter()) : boundsLine(line, setter()),
    ]),
    firstLines(definitions, "definition", ({ name, value }) => [
      { tex: `${nameTex(name.name).tex} = ${setter().tex(value)}` },
    ]),
    new Map(declarations.map(({ name, kinds }) => [name.name, kinds])),
  );
}

function fromFile(model: Model): string {
  const setter = new FormSetter(model, FILE_DIGITS);
  const linesOf = (constraint: Constraint): Line[] => {
    if (constraint.kind === "membership")
      return someRows(constraint.name, 1, () => setter.cone(constraint.cone, constraint.members.toArray()));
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
