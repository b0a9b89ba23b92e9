import { countColumns } from "../../ir/layout.js";
import type { Comparison, Layout, Variable } from "../../ir/model.js";

const GREEK = (
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma " +
  "tau upsilon phi chi psi omega"
).split(" ");

function spellGreek(letter: string): string {
  const lower = letter.toLowerCase();
  const name = GREEK[lower.charCodeAt(0) - "α".charCodeAt(0)];
  return lower === letter ? name : name[0].toUpperCase() + name.slice(1);
}

/** With room for a suffix under the 255 characters that solvers take. */
const LONGEST_NAME = 200;

/** A name in characters that every MPS and LP reader takes: `Σ[a b,2]` becomes `Sigma(a_b,2)`. */
export function plainName(name: string): string {
  if (/^[A-Za-z_][\w().,]*$/.test(name)) return name.slice(0, LONGEST_NAME);
  return name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[α-ωΑ-ΡΣ-Ω]/g, spellGreek)
    .replace(/^#(?=\d)/, "c")
    .replaceAll("[", "(")
    .replaceAll("]", ")")
    .replace(/[^\w().,]/gu, "_")
    .replace(/^(?![A-Za-z_])/, "_")
    .slice(0, LONGEST_NAME);
}

/** Hands out names that are legal and distinct. */
export class Namer {
  /** Each name in use, with the last suffix that was tried on it. */
  private readonly taken: Map<string, number> = new Map();

  constructor(private readonly isReserved: (name: string) => boolean) {}

  claim(wanted: string): string {
    const plain = plainName(wanted);
    const base = this.isReserved(plain) ? `_${plain}` : plain;
    let name = base;
    while (this.taken.has(name)) {
      const suffix = this.taken.get(base)! + 1;
      this.taken.set(base, suffix);
      name = `${base}_${suffix}`;
    }
    this.taken.set(name, 1);
    return name;
  }
}

/** `x`, `x[3]`, `w[AAPL]` or `X[1,2]`. A `for` clause gives the first subscript. */
export function entryName(
  name: string,
  { lengths, labels }: Layout,
  entry: number,
  indices?: Comparison["indices"],
): string {
  if (lengths.length === 0) return name;
  const subscripts: (string | number)[] = [];
  for (let axis = lengths.length - 1, rest = entry; axis >= 0; axis--) {
    const place = rest % lengths[axis];
    subscripts.unshift(labels?.[axis]?.[place] ?? (axis === 0 ? indices?.[place]?.join(",") : undefined) ?? place + 1);
    rest = Math.floor(rest / lengths[axis]);
  }
  return `${name}[${subscripts.join(",")}]`;
}

/** For a format without names, such as `x: variables 0 to 2`, where the first of all has the number `base`. */
export function describeColumns(variable: Variable, base: number): string {
  const [first, count] = [base + variable.offset, countColumns(variable)];
  const range = count === 1 ? `variable ${first}` : `variables ${first} to ${first + count - 1}`;
  return `${plainName(variable.name)}: ${range}${variable.isSymmetric ? ", the upper triangle row by row" : ""}`;
}
