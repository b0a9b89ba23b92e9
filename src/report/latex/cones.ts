import type { ConeProgram } from "../../canon/program.js";
import type { Cone } from "../../cones/cone.js";
import { forEachCone } from "../../cones/product.js";
import { column } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { denseRows, isSmall } from "../explain/matrices.js";
import { countRows, runsOf, type Run } from "../explain/placement.js";
import { rowsOf, withoutRounding } from "../explain/tables.js";
import { ownerName, type Trace } from "../explain/trace.js";
import { shortened } from "../explain/words.js";
import { groupBy } from "../group.js";
import { FormSetter } from "./forms.js";
import { aligned, matrixTex, under, type Line } from "./layout.js";
import { firstLines, someRows } from "./model.js";

const DIGITS = 4;
const MOST_CONES = 8;

/** One linear row, or one cone, of the lowered program. */
interface Block {
  readonly start: number;
  readonly end: number;
  readonly cone?: Cone;
}

function blocksOf({ cones }: ConeProgram): Block[] {
  const blocks: Block[] = Array.from({ length: cones.zero + cones.nonnegative }, (_, row) => ({
    start: row,
    end: row + 1,
  }));
  forEachCone(cones, (cone, start, end) => blocks.push({ start, end, cone }));
  return blocks;
}

function objectiveTex({ P, c, offset }: ConeProgram, setter: FormSetter): string {
  const columns = [...c.keys()].filter((j) => c[j] !== 0);
  const linear: Affine = { columns, weights: columns.map((j) => c[j]), constant: offset };
  return setter.affine(linear, P.values.length > 0 ? setter.quadratic(P, Array.from(c.keys(), column), 0.5) : []);
}

/** The cones over the model's own variables and in its own units. */
function loweredLines(trace: Trace, setter: FormSetter): Line[] {
  const { program, owners } = trace.lowered;
  const blockTex = ({ start, end, cone }: Block): string => {
    const rows = rowsOf(program, start, end);
    return cone ? setter.cone(cone, rows) : setter.linear(rows[0], start < program.cones.zero);
  };
  const groups = [...groupBy(blocksOf(program), ({ start }) => owners[start])].sort(([a], [b]) => a - b);
  const isDefinition = ([owner]: [number, Block[]]): boolean => trace.model.constraints[owner]?.role === "shared";
  const linesOf = ([owner, blocks]: [number, Block[]]): Line[] =>
    someRows(ownerName(trace, owner), blocks.length, (k) => blockTex(blocks[k]));
  const lines = firstLines(
    groups.filter((group) => !isDefinition(group)),
    "constraint",
    linesOf,
  );
  return [
    { heading: "minimize", tex: objectiveTex(program, setter) },
    ...under("subject to", lines),
    ...under("where", groups.filter(isDefinition).flatMap(linesOf)),
  ];
}

function coneTex(runs: readonly Run[]): string {
  const [{ kind, cone }] = runs;
  if (!cone) return `${kind === "zero" ? "\\{0\\}" : "\\mathbf{R}_{+}"}^{${countRows(runs)}}`;
  return runs.length > 1 ? `(${cone.symbol})^{${runs.length}}` : cone.symbol;
}

/** The product of the cones, in which like cones that follow each other are one power. */
function productTex(runs: readonly Run[]): string {
  const isLike = (a: Run, b: Run): boolean => a.kind === b.kind && a.cone?.size === b.cone?.size;
  const groups: Run[][] = [];
  runs.forEach((run, k) =>
    k > 0 && isLike(runs[k - 1], run) ? groups[groups.length - 1].push(run) : groups.push([run]),
  );
  return (
    shortened(groups.length, MOST_CONES, (k) => coneTex(groups[k]), "\\cdots").join(" \\times ") || "\\mathbf{R}^{0}"
  );
}

/** The SCS matrices, whose variable is called x̂ to tell it from any x of the model. */
function scsLines(trace: Trace, setter: FormSetter): Line[] {
  const { P, c, A, b } = trace.scs;
  const hasP = P.values.length > 0;
  const entries = (name: string, rows: readonly number[][]): string =>
    `${name} = ${matrixTex(rows, (entry) => setter.number(entry), Infinity)}`;
  const numbers =
    isSmall(trace) && A.rows > 0
      ? [
          `${entries("A", denseRows(A))}, \\quad ${entries(
            "b",
            Array.from(b, (entry) => [entry]),
          )}`,
          `${entries("c^{\\top}", [withoutRounding([...c])])}${hasP ? `, \\quad ${entries("P", denseRows(P, true))}` : ""}`,
        ]
      : [`A \\in \\mathbf{R}^{${A.rows} \\times ${A.cols}}`];
  return [
    { heading: "SCS minimizes", tex: `${hasP ? "\\frac{1}{2} \\hat{x}^{\\top} P \\hat{x} + " : ""}c^{\\top} \\hat{x}` },
    { heading: "subject to", tex: `A \\hat{x} + s = b, \\quad s \\in ${productTex(runsOf(trace))}` },
    ...under(
      "where",
      numbers.map((tex) => ({ tex })),
    ),
  ];
}

/** The model as a cone program, and then as SCS is given it. */
export function conesInLatex(trace: Trace): string {
  const setter = new FormSetter(trace.model, DIGITS);
  return aligned([...loweredLines(trace, setter), { tex: "" }, ...scsLines(trace, setter)]);
}
