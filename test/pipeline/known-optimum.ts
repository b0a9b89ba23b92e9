/** Random QCQPs built around a point that meets the optimality conditions, in any units. */

export function generator(seed) {
  let state = seed >>> 0;
  const uniform = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const whole = (least, most) => least + Math.floor(uniform() * (most - least + 1));
  const vector = (length) => Array.from({ length }, normal);
  return { uniform, normal, whole, vector };
}

export const dot = (a, b) => a.reduce((total, entry, k) => total + entry * b[k], 0);
const times = (matrix, x) => matrix.map((row) => dot(row, x));

function semidefinite(random, size, rank) {
  const factor = Array.from({ length: size }, () => random.vector(rank));
  return factor.map((a) => factor.map((b) => dot(a, b)));
}

/**
 * Every variable, every constraint and the objective gets its own factor between 10^−decades and 10^decades.
 * With `isUnique`, the first quadratic is definite and active, and few constraints are, so x and the duals are unique.
 */
export function knownOptimum(seed, { decades = 0, isUnique = false, largest = 12 } = {}) {
  const random = generator(seed);
  const unit = () => 10 ** (decades * (2 * random.uniform() - 1));
  const n = random.whole(2, largest);
  const x = random.vector(n);
  const units = x.map(unit);
  const inUnits = (row, factor) => row.map((entry, j) => entry * units[j] * factor);
  const objectiveUnit = unit();
  const [data, lines, duals] = [{}, [], {}];
  let [gradient, room] = [x.map(() => 0), isUnique ? n : Infinity];

  const addConstraint = (name, relation, Q, isActive) => {
    const [q, factor] = [random.vector(n), unit()];
    const size = isActive ? 0.2 + random.uniform() : 0;
    const multiplier = relation === "==" && random.uniform() < 0.5 ? -size : size;
    const curve = Q ? times(Q, x) : x.map(() => 0);
    gradient = gradient.map((entry, j) => entry + multiplier * (q[j] + 2 * curve[j]));
    data[`q_${name}`] = inUnits(q, factor);
    data[`b_${name}`] = factor * (dot(q, x) + dot(curve, x) + (isActive ? 0 : 0.1 + random.uniform()));
    if (Q) data[`Q_${name}`] = Q.map((row, i) => inUnits(row, factor * units[i]));
    lines.push(`${name}: ${Q ? `x'Q_${name} x + ` : ""}q_${name}'x ${relation} b_${name}`);
    duals[name] = (-multiplier * objectiveUnit) / factor;
    if (isActive) room -= 1;
  };
  const rank = () => (random.uniform() < 0.4 ? random.whole(1, n) : n + 1);
  for (let k = 0, count = random.whole(1, 3); k < count; k++) {
    addConstraint(
      `cap${k}`,
      "<=",
      semidefinite(random, n, isUnique && k === 0 ? n + 2 : rank()),
      k === 0 || (room > 1 && random.uniform() < 0.5),
    );
  }
  for (let k = 0, count = random.whole(0, n >> 2); k < count && room > 1; k++)
    addConstraint(`fix${k}`, "==", undefined, true);
  for (let k = 0, count = random.whole(0, n); k < count; k++)
    addConstraint(`row${k}`, "<=", undefined, room > 1 && random.uniform() < 0.3);

  const P = random.uniform() < 0.4 ? semidefinite(random, n, rank()) : undefined;
  const curve = P ? times(P, x) : x.map(() => 0);
  const c = gradient.map((entry, j) => -entry - 2 * curve[j]);
  data.c = inUnits(c, objectiveUnit);
  if (P) data.P = P.map((row, i) => inUnits(row, objectiveUnit * units[i]));
  return {
    source: `var x[${n}]\nminimize ${P ? "x'P x + " : ""}c'x\nsubject to\n${lines.join("\n")}`,
    data,
    x: x.map((entry, j) => entry / units[j]),
    units,
    duals,
    objective: objectiveUnit * (dot(c, x) + dot(curve, x)),
  };
}
