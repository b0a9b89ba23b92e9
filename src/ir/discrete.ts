import type { Span } from "../diagnostics/span.js";
import type { Affine, Layout } from "./model.js";

/** A demand that no convex set describes. The other constraints of a model, without these, are a relaxation of it. */
export type Discrete = Integrality | Choice | OrderedSet;

interface Named {
  readonly name: string;
  readonly span: Span;
}

/** These variables are whole numbers. A binary variable also has the bounds 0 and 1, among the constraints. */
export interface Integrality extends Named {
  readonly kind: "integer";
  readonly columns: readonly number[];
}

/** lower ≤ body ≤ upper */
export interface Condition {
  readonly body: Affine;
  readonly lower: number;
  readonly upper: number;
  /** As in a row. */
  readonly isImaginary?: boolean;
}

/** Conditions that hold together. */
export type Alternative = readonly Condition[];

/** In each entry at least one alternative holds: `or`, `in {…}`, a semicontinuous variable or an indicator. */
export interface Choice extends Named {
  readonly kind: "choice";
  readonly layout: Layout;
  readonly entries: readonly (readonly Alternative[])[];
  /** As in a comparison. */
  readonly indices?: readonly (readonly number[])[];
}

/** A special ordered set of a file: all its variables are 0 but for `order` neighbours. They are listed by rising weight. */
export interface OrderedSet extends Named {
  readonly kind: "ordered-set";
  readonly order: 1 | 2;
  readonly columns: readonly number[];
  readonly weights: readonly number[];
}
