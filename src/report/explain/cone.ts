import { match } from "ts-pattern";
import { columnsOf } from "../../canon/quadratic/expand.js";
import type { Reduction } from "../../canon/reduction/2-rotated-cone.js";
import { ROTATION } from "../../canon/reduction/4-rotation.js";
import type { Affine } from "../../ir/model.js";
import { counted } from "../text.js";
import { describeRank } from "./rank.js";
import { formMatrix, matrix, vector } from "./tables.js";
import { columnName, type Trace } from "./trace.js";
import { formula, indent, numeral, prose } from "./words.js";

export function rotationMatrix(name: string): string[] {
  return matrix(name, [ROTATION.slice(0, 2), ROTATION.slice(2)]);
}

/** `Ωx + h`, or `Ωx` if no row has a constant. */
export function bodyText(rows: readonly Affine[]): string {
  return rows.some(({ constant }) => constant !== 0) ? "Ωx + h" : "Ωx";
}

/** The rank of Q, and then Ω and h, for the rows Ωx + h. */
export function describeFactor(trace: Trace, rows: readonly Affine[]): string[] {
  const columns = [...columnsOf(rows)].sort((a, b) => a - b);
  const shifts = rows.map(({ constant }) => constant);
  return [
    `Q = Ω'Ω has rank ${describeRank(rows, columns)}, and x holds ${counted(columns.length, "variable")}.`,
    ...indent(formMatrix("Ω", rows, columns, (column) => columnName(trace, column))),
    ...indent(shifts.some((shift) => shift !== 0) ? [vector("h", shifts)] : []),
  ];
}

/** The two legs are scaled by different factors, which keeps their product and trades their sizes. */
function describeBalance({ lowered, steps, scaling }: Trace, { handle }: Reduction): string {
  const row = steps.rowOf(lowered.rowOf(handle));
  const trade = numeral(Math.sqrt(scaling.rows[row + 1] / scaling.rows[row]));
  return trade === "1" ? "" : `To give the legs one size, z₁ is divided by ${trade} and z₂ multiplied by it. `;
}

function describeLegs(trace: Trace, reduction: Reduction): string[] {
  const { kind, legs } = reduction;
  const [first, second] = legs.map((leg) => formula(leg, (column) => columnName(trace, column)));
  if (kind === "ball") {
    return [
      `The radius is r = ${first}, so the legs are z₁ = z₂ = r/√2 = ${numeral(legs[0].constant * ROTATION[0])}.`,
      ...prose("T turns them into the axis r of a plain cone and a 0, which is left out."),
      ...indent(rotationMatrix("T")),
    ];
  }
  if (legs.length === 1) return [`It is a plain cone already, with the axis ${first === "t" ? "t" : `t = ${first}`}.`];
  return [
    "The legs are",
    ...indent([`z₁ = ${first}`, `z₂ = ${second}`]),
    ...prose(
      `${describeBalance(trace, reduction)}T turns them into the axis and the first coordinate of a plain cone.`,
    ),
    ...indent(rotationMatrix("T")),
  ];
}

/** What an inequality that became a cone was found to be. */
export function describeShapeOf({ kind, legs, body }: Reduction): string {
  const u = `‖${bodyText(body)}‖`;
  return match(kind)
    .with("norm", () => `a bound on a norm, ${u} ≤ t`)
    .with("ball", () => `a convex quadratic with a constant bound, the ball ${u}² ≤ r²`)
    .with("paraboloid", () => `a convex quadratic, the rotated cone ${u}² ≤ 2·z₁·z₂`)
    .otherwise(
      () => `an indefinite quadratic, held to one sheet: ${legs.length === 1 ? `${u} ≤ t` : `${u}² ≤ 2·z₁·z₂`}`,
    );
}

export function describeCone(trace: Trace, reduction: Reduction): string[] {
  return [
    ...(reduction.body.length > 0 ? describeFactor(trace, reduction.body) : []),
    ...describeLegs(trace, reduction),
  ];
}
