import type { Cone } from "../cones/cone.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Span } from "../diagnostics/span.js";
import type { Matrix } from "../linalg/matrix.js";
import type { Atom } from "./atom.js";
import type { Discrete } from "./discrete.js";
import type { Remainders } from "./rounding.js";
import type { StoredRow } from "./rows.js";
import type { FormList } from "./store.js";

/**
 * The IR. Every scalar in a model is an affine form over *columns*. A column j ≥ 0 is the j-th scalar
 * variable; a column ~k (that is, −k − 1) is the value of `terms[k]`, something nonlinear whose own
 * arguments are affine forms over variables and earlier terms.
 */
export interface Model {
  /** The number of scalar variables. */
  readonly size: number;
  readonly variables: readonly Variable[];
  readonly terms: readonly Term[];
  readonly objective?: Objective;
  readonly constraints: readonly Constraint[];
  /** Whole numbers and choices; absent if there are none. */
  readonly discrete?: readonly Discrete[];
  /** Whether it has the statement `nonconvex`. */
  readonly isNonconvex?: boolean;
  /** Each `let` that depends on a variable. */
  readonly expressions: readonly NamedExpression[];
  readonly warnings: readonly Diagnostic[];
  /** The numbers in it that are what a cancelled sum left. */
  readonly remainders?: Remainders;
}

/** constant + Σ weights[k]·column(columns[k]). Columns rise strictly, so terms come first; no weight is 0. */
export interface Affine {
  readonly columns: readonly number[];
  readonly weights: readonly number[];
  readonly constant: number;
}

export type Labels = readonly string[];

/** How entries, stored row by row, are reported: `[]` is a scalar, `[n]` a vector and `[m, n]` a matrix. */
export interface Layout {
  readonly lengths: readonly number[];
  readonly labels?: readonly (Labels | undefined)[];
}

export interface Variable {
  readonly name: string;
  readonly layout: Layout;
  /** The column of its first entry. */
  readonly offset: number;
  /** It then has columns for its upper triangle alone; see `columnOfEntry`. */
  readonly isSymmetric?: boolean;
  readonly part?: Part;
  readonly span: Span;
}

/**
 * Marks one part of a complex variable or `let`. The real part comes first, and the other just after it. `skew` is the
 * imaginary part of a Hermitian variable, as the vector of its entries above the diagonal.
 */
export interface Part {
  readonly of: string;
  readonly kind: "real" | "imaginary" | "skew";
}

export type Term = ProductTerm | FormTerm | AtomTerm;

/** Σ left[i]·right[i]. If both are the same array, it is a sum of squares, and known to be one. */
export interface ProductTerm {
  readonly kind: "product";
  readonly left: readonly Affine[];
  readonly right: readonly Affine[];
  readonly span: Span;
}

/** v'Mv, where M is square but need not be symmetric. */
export interface FormTerm {
  readonly kind: "form";
  readonly vector: readonly Affine[];
  readonly matrix: Matrix;
  /** How M was written, for messages. */
  readonly matrixText?: string;
  readonly span: Span;
}

/** A convex or concave function with a scalar value. */
export interface AtomTerm {
  readonly kind: "atom";
  readonly atom: Atom;
  readonly args: readonly Affine[];
  readonly span: Span;
}

export interface Objective {
  readonly sense: "minimize" | "maximize";
  readonly value: Affine;
  readonly span: Span;
}

export type Constraint = Comparison | Membership;

interface ConstraintBase {
  /** As in the result: the user's name, `#k` or `x.bounds`. */
  readonly name: string;
  readonly span: Span;
  /**
   * Present if the user did not write it, so that results leave it out.
   * - `domain`: where a function with a weight of 0 is defined
   * - `shared`: the equalities that define the columns of shared sums; see `shared.ts`
   * - `choice`: what a search adds, to stand for whole numbers and choices or to fix them
   */
  readonly role?: "domain" | "shared" | "choice";
}

/** lower ≤ body ≤ upper, where an absent bound is infinite. Its dual is the rate as both bounds rise. */
export type Row = PlainRow | StoredRow;

/** A row with terms, or one that a rewrite or a search makes along the way. */
export interface PlainRow {
  readonly body: Affine;
  readonly lower: number;
  readonly upper: number;
  /** The entry of the constraint's layout under which the row is reported. A chain has several rows in one. */
  readonly entry: number;
  /** A link of a chain that touches neither end, and so adds nothing to the dual. */
  readonly inner?: boolean;
  /** The imaginary part of a complex equality, which gives that part of the dual. */
  readonly isImaginary?: boolean;
}

export interface Comparison extends ConstraintBase {
  readonly kind: "comparison";
  readonly layout: Layout;
  readonly rows: readonly Row[];
  /** With a `for` clause, the values of its indices for each step along the first length of the layout. */
  readonly indices?: readonly (readonly number[])[];
  /** With the role `shared`, what the sum of each row stands for. */
  readonly origins?: readonly SumOrigin[];
}

/** A shared sum is the `whole` of an entry of an expression, or its `linear` part, or a step `within` the expression. */
export interface SumOrigin {
  readonly kind: "whole" | "linear" | "within";
  readonly span: Span;
  /** The indices of the entry, counted from 1. */
  readonly entry: readonly number[];
  /** The indices of `for` clauses that the expression uses. */
  readonly clause: readonly (readonly [name: string, value: number])[];
}

/** A cone constraint from a file, or a matrix inequality. Its members are affine in the variables alone. */
export interface Membership extends ConstraintBase {
  readonly kind: "membership";
  readonly cone: Cone;
  readonly members: FormList;
  readonly link?: MatrixLink;
  /** The matrix is [Re M, −Im M; Im M, Re M] for a Hermitian M. */
  readonly isHermitian?: boolean;
}

/** One `>>` of a statement, which has several, all of one name, if it has a clause, a list or a chain. */
export interface MatrixLink {
  /** The side whose rise the dual follows. */
  readonly rises: "lesser" | "greater" | "neither";
  /** Those of the clause, and then the place in the list. */
  readonly indices: readonly number[];
}

export interface NamedExpression {
  readonly name: string;
  readonly layout: Layout;
  readonly entries: readonly Affine[];
  readonly part?: Part;
  readonly span: Span;
}
