import type { Span } from "../../diagnostics/span.js";
import { add, combine, joinLists, scale, subtract, withConstant, ZERO } from "../../ir/affine.js";
import type { ConeBuilder } from "../../ir/atom.js";
import { formsOfTerm } from "../../ir/forms.js";
import type { Affine } from "../../ir/model.js";
import { Partition } from "./blocks.js";
import { expand, type Expansion, type Weighted } from "./expand.js";
import type { Factorizer, MatrixFactor } from "../reduction/1-factor.js";
import { formPart, squaresPart, vectorOf, type ConvexPart } from "./parts.js";

/** A term that is convex by itself. Without a `source`, it stands on stand-ins and may not be multiplied out. */
export interface SourcedPart extends ConvexPart {
  readonly source?: Weighted;
}

/** The terms of a quadratic, sorted by whether each is convex by itself. */
export interface SortedTerms {
  readonly convex: readonly SourcedPart[];
  readonly mixed: readonly Weighted[];
}

/** Σ parts + linear, plus the indefinite blocks of `expanded` if it has any. */
export interface Detection {
  readonly parts: readonly ConvexPart[];
  readonly linear: Affine;
  readonly expanded?: {
    readonly terms: readonly Weighted[];
    readonly expansion: Expansion;
    readonly factor: MatrixFactor;
  };
}

export function isConvex({ expanded }: Detection): boolean {
  return !expanded || expanded.factor.indefinite.length === 0;
}

/** The convex parts that share variables with the mixed terms, directly or through each other. */
function entangled({ convex, mixed }: SortedTerms): Set<SourcedPart> {
  if (convex.length === 0) return new Set();
  const terms = [...mixed, ...convex.map(({ source }) => source)];
  const partition = new Partition(terms.length);
  const firstUser = new Map<number, number>();
  terms.forEach((item, k) => {
    if (k < mixed.length) partition.join(0, k);
    for (const { columns } of item ? formsOfTerm(item.term) : []) {
      for (const column of columns) {
        if (firstUser.has(column)) partition.join(firstUser.get(column) as number, k);
        else firstUser.set(column, k);
      }
    }
  });
  return new Set(convex.filter((_, k) => partition.find(mixed.length + k) === 0));
}

/** A negative square over more variables than this is taken off a diagonal without multiplying it out. */
const WIDE = 50;

/**
 * ‖u‖² − t², where each uⱼ has its own variable and t = w'u + t₀ with ω = ‖w‖² ≤ 1, as in x'x − sum(x)²/n.
 * With m = w'u and γ = (1 − √(1 − ω))/ω, ‖u‖² − m² = ‖u − γmw‖². A new variable for m keeps the rows short.
 */
function downdate({ convex, mixed }: SortedTerms, builder: ConeBuilder): Detection | undefined {
  const [{ term, weight }] = mixed;
  const isWideSquare =
    term.kind === "product" && term.left === term.right && term.left.length === 1 && term.left[0].columns.length > WIDE;
  if (mixed.length > 1 || !isWideSquare || convex.some(({ source, excess }) => !source || excess.length > 0))
    return undefined;
  const t = scale(term.left[0], Math.sqrt(-weight));
  const rows = joinLists(convex.map((part) => part.triangle().rows));
  const rowOfColumn = new Map(rows.flatMap(({ columns }, k) => (columns.length === 1 ? [[columns[0], k]] : [])));
  if (!t.columns.every((column) => rowOfColumn.has(column))) return undefined;
  const w = new Float64Array(rows.length);
  t.columns.forEach((column, p) => {
    const k = rowOfColumn.get(column) as number;
    w[k] = t.weights[p] / rows[k].weights[0];
  });
  const omega = w.reduce((total, entry) => total + entry * entry, 0);
  const rounding = 1e-15 * rows.length;
  if (omega > 1 + rounding) return undefined;
  const gamma = (1 - Math.sqrt(omega > 1 - rounding ? 0 : 1 - omega)) / omega;
  const [m, projection] = [builder.variable(), combine(rows, w)];
  builder.zero(subtract(m, projection));
  const gap = t.constant - projection.constant;
  const offset = Math.abs(gap) > rounding * Math.abs(t.constant) ? gap : 0;
  const parts = [
    squaresPart(
      rows.map((row, k) => (w[k] === 0 ? row : add(row, m, -gamma * w[k]))),
      1,
    ),
  ];
  return { parts, linear: withConstant(scale(m, -2 * offset), -offset * offset) };
}

/** Multiplies out the mixed terms together with the `absorbed` convex ones. */
export function detectExpanded(
  { convex, mixed }: SortedTerms,
  absorbed: ReadonlySet<SourcedPart>,
  factorizer: Pick<Factorizer, "factor">,
  span: Span,
): Detection {
  const terms = [...mixed, ...[...absorbed].map(({ source }) => source as Weighted)];
  const expansion = expand(terms, span);
  const factor = factorizer.factor(expansion.matrix, 1);
  const parts = [formPart(vectorOf(expansion), factor, 1), ...convex.filter((part) => !absorbed.has(part))];
  return { parts, linear: expansion.linear, expanded: { terms, expansion, factor } };
}

/** Smaller sets of convex parts that may be enough to make the mixed terms convex, and so spare the others their factors. */
function* cheaperTries({ convex, mixed }: SortedTerms): Generator<ReadonlySet<SourcedPart>> {
  // A product of sums, such as x'(Qx), may be convex by itself; a negative square or a lone product is not.
  const mayStandAlone = mixed.every(
    ({ term }) => term.kind === "product" && term.left !== term.right && term.left.length > 1,
  );
  if (mayStandAlone && convex.length > 0) yield new Set();
  const narrow = convex.filter(
    ({ source }) => !source || formsOfTerm(source.term).every(({ columns }) => columns.length <= 2),
  );
  if (narrow.length > 0 && narrow.length < convex.length) yield entangled({ convex: narrow, mixed });
}

/** Judges a quadratic by its numbers. Only terms of mixed sign, and then those tied to them, are multiplied out. */
export function detect(sorted: SortedTerms, factorizer: Factorizer, builder: ConeBuilder, span: Span): Detection {
  const { convex, mixed } = sorted;
  if (mixed.length === 0) return { parts: convex, linear: ZERO };
  const structured = downdate(sorted, builder);
  if (structured) return structured;
  for (const absorbed of cheaperTries(sorted)) {
    const detection = detectExpanded(sorted, absorbed, factorizer, span);
    if (isConvex(detection) && detection.parts[0].excess.length === 0) return detection;
  }
  return detectExpanded(sorted, entangled(sorted), factorizer, span);
}
