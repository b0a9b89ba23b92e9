import { match } from "ts-pattern";
import type { Call, Declaration, Name, Statement } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import type { Surroundings } from "./rewrite.js";
import { findSplits, piecesOf } from "./split.js";

/** They yield to anything else of the same name. */
export const BUILT_IN_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["inf", Infinity],
]);

/**
 * The functions that win over data of the same name, and over a split. Any other yields to both, so that adding a
 * function never changes the reading of a model.
 */
export const CORE_FUNCTIONS: ReadonlySet<string> = new Set(
  `abs chol cov cumsum diag diff dot dropmissing entropy exp eye geo_mean harmonic_mean huber inv inv_pos log log_sum_exp
  logistic max mean min neg norm ones pos psd quad_form quad_over_lin rel_entropy reshape size sqrt std sum sum_largest
  sum_smallest sum_squares trace vec zeros`.split(/\s+/),
);

/** Names that other tools and papers give to the very same functions. */
export const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["var", "variance"],
  ["ln", "log"],
  ["Re", "real"],
  ["Im", "imag"],
  ["arg", "angle"],
  ["tr", "trace"],
  ["Tr", "trace"],
  ["entr", "entropy"],
  ["rel_entr", "rel_entropy"],
  ["logsumexp", "log_sum_exp"],
  ["maximum", "max"],
  ["minimum", "min"],
  ["pnorm", "norm"],
  ["convolve", "conv"],
  ["length", "size"],
  ["logdet", "log_det"],
  ["tr_inv", "trace_inv"],
]);

/** The name under which a function is registered. */
export function functionNamed(name: string): string | undefined {
  return FUNCTIONS.has(name) ? name : SYNONYMS.get(name);
}

const ANY_FUNCTION = { has: (name: string): boolean => functionNamed(name) !== undefined };

export function couldBeProduct({ args, clause, axis }: Call): boolean {
  return args.length === 1 && !clause && !axis;
}

export function namesDefinedBy(statement: Statement): readonly Name[] {
  return match(statement)
    .with({ kind: "param" }, { kind: "var" }, ({ declarations }) => declarations.map(({ name }) => name))
    .with({ kind: "let" }, ({ name }) => [name])
    .with({ kind: "broken" }, ({ defines }) => defines)
    .otherwise(() => []);
}

export function declarationsOf(statement: Statement): readonly Declaration[] {
  return statement.kind === "param" || statement.kind === "var" ? statement.declarations : [];
}

/** Whether a name has a value here, as data, a declaration, a dimension or an index. */
export function hasValue(name: string, known: ReadonlySet<string>, around: Surroundings): boolean {
  return known.has(name) || around.indices.has(name) || BUILT_IN_CONSTANTS.has(name);
}

/** `^T` is a transpose from LaTeX, unless T is known. The result is what follows the letter, as `Qx` does in `x^TQx`. */
export function afterTranspose(
  exponent: Name,
  known: ReadonlySet<string>,
  around: Surroundings,
  letters: string = "T",
): Name[] | undefined {
  const [letter, rest] = [exponent.name[0], exponent.name.slice(1)];
  if (!letters.includes(letter) || hasValue(letter, known, around)) return undefined;
  if (readingsOf(exponent.name, known, around).length > 0) return undefined;
  return rest === "" ? [] : /^\p{L}/u.test(rest) ? piecesOf(exponent, [letter, rest]).slice(1) : undefined;
}

/** Up to two readings of a name as known names side by side. A known name has one reading: itself. */
export function readingsOf(name: string, known: ReadonlySet<string>, around: Surroundings, call?: Call): string[][] {
  const among = (functions: Pick<ReadonlySet<string>, "has">): string[][] => {
    const accepts = (piece: string, isLast: boolean): boolean =>
      hasValue(piece, known, around) || (isLast && call !== undefined && functions.has(piece));
    if (accepts(name, true)) return [[name]];
    return functions.has(name) ? [] : findSplits(name, accepts);
  };
  if (!call) return among(CORE_FUNCTIONS);
  const readings = couldBeProduct(call) || !ANY_FUNCTION.has(name) ? among(CORE_FUNCTIONS) : [];
  return readings.length === 1 ? readings : among(ANY_FUNCTION);
}
