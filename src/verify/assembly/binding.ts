import { Reals } from "../../linalg/assembly/memory";
import { Program } from "../../presolve/assembly/program";
import { BINDING, HOLDING } from "./rules";

/**
 * Turns a point and its units into the weights of the rows that it rests on, in place. `pulls` and `forces` come in as
 * x and the sizes of y. Rows before `equalities` always count, and a variable that a bound holds is left out.
 */
export function weighBinding(
  program: Program,
  equalities: i32,
  units: Reals,
  rowUnits: Reals,
  pulls: Reals,
  forces: Reals,
): void {
  const rows = program.rows;
  for (let j = 0; j < program.n; j++) pulls[j] = max(abs(pulls[j]), units[j]);
  for (let i = 0; i < program.m; i++) {
    const unit = rowUnits[i];
    if (i >= equalities && !(forces[i] > BINDING * unit)) rowUnits[i] = 0;
    if (!(forces[i] > HOLDING * unit)) forces[i] = 0;
    else if (unit > 0 && i < program.linear && rows.count(i) === 1) units[rows.index[rows.start[i]]] = 0;
  }
}
