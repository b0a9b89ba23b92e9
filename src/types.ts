import type { ScsCone, ScsData } from "./backend/emit.js";
import type { Diagnostic, Place } from "./diagnostics/diagnostic.js";

/** A scalar, a vector, or a matrix as an array of rows. */
export type Shaped<Entry = number> = Entry | Entry[] | Entry[][];

/** A complex value, as its two parts. Each has the value's shape. */
export interface Complex<Entry = number> {
  re: Shaped<Entry>;
  im: Shaped<Entry>;
}

/** A sparse matrix, with indices from 0. Repeated entries add up. */
export interface Triplets {
  rows: number;
  cols: number;
  i: ArrayLike<number>;
  j: ArrayLike<number>;
  v: ArrayLike<number>;
}

/**
 * Named data: numbers, arrays, arrays of rows, typed arrays, mathjs matrices, `Triplets`, objects of numbers (whose keys
 * are labels), lists of labels, and what `readData` returns. It is checked when it is used, and never modified.
 */
export type Data = Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown> | object;

export type Format = "qcqp" | "mps" | "lp" | "cbf" | "sdpa";

/** Gives the content of a file that a model names. Only `solve` and `sweep` can wait for a promise. */
export type ReadFile = (path: string) => string | Uint8Array | Promise<string | Uint8Array>;

export interface SourceOptions {
  /** `"qcqp"` by default. */
  format?: Format;
  /** The model's file name. It stands in diagnostics, and paths in the model are taken relative to it. */
  file?: string;
  /** Without it, no file is read. */
  readFile?: ReadFile;
}

export interface ReductionOptions {
  reduction?: "auto" | "textbook";
  readFile?: ReadFile;
  /** Allows a model that is not convex, as the statement `nonconvex` does. */
  nonconvex?: boolean;
  /** Takes the convex relaxation of an integer or nonconvex model in its place. */
  relax?: boolean;
}

/** `"search"` is the search for whole numbers and global optima. */
export type SolverName = "scs" | "ipm" | "highs" | "search";

/** Values of some or all variables, keyed like the `variables` of a result, or a whole result. */
export type Start = Readonly<Record<string, Shaped | Complex>> | Pick<Result<Complex>, "status" | "variables">;

export interface Progress {
  stage: "solve" | "conflict";
  solver: SolverName;
  iteration: number;
  /** How far the present point is from passing the check, roughly; 0 while a conflict is sought. */
  residual: number;
  seconds: number;
  /** In a search: the best point's objective and the bound, once there are such, and the nodes so far. */
  objective?: number;
  bound?: number;
  nodes?: number;
}

export interface SolveOptions extends ReductionOptions {
  solver?: "auto" | "scs" | "ipm" | "highs";
  /** The relative gap at which a search is `optimal`; 1e-4 by default. */
  gap?: number;
  /** Where a search begins. */
  start?: Start;
  /** The relative accuracy that `optimal` promises; 1e-6 by default. */
  tolerance?: number;
  /** In seconds. */
  timeLimit?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Whether an infeasible model is searched for a conflict, or for how many seconds at most; 3 by default. */
  conflict?: boolean | number;
}

export type Status = "optimal" | "infeasible" | "unbounded" | "inaccurate" | "stopped";

export interface ConstraintResult<Other = never> {
  /** The rate at which the optimum changes as the constant side rises; null where that rate is infinite. */
  dual: Shaped<number | null> | Other;
  /** The distance to the nearest bound: exactly 0 where the constraint binds, and null where it has no finite bound. */
  slack: Shaped<number | null>;
  /** With a `for` clause, the values of its indices for each entry (or row) of `dual` and `slack`. */
  indices?: number[][];
}

/** Vectors have `rows` only. */
export interface Labels {
  rows?: string[];
  columns?: string[];
}

export interface ConflictMember extends Place {
  /** As in `conflict`. */
  name: string;
  /** The entry's labels, if it has any. */
  label?: string;
  /** In a small conflict: the bound that would have to move, and the nearest value at which the others can hold. */
  move?: {
    bound: "lower" | "upper";
    limit: number;
    attainable: number;
    /** Whether moving it that far makes the whole model feasible, and not just this conflict. */
    isEnough: boolean;
  };
}

/** That of a model with complex values is a `Result<Complex>`, to which any result can be assigned. */
export interface Result<Other = never> {
  status: Status;
  /** Absent when there is no point. For a model without an objective it is 0. */
  objective?: number;
  /** After a search: no point is better than this. Absent if nothing finite was proved. */
  bound?: number;
  /** The distance from `objective` to `bound`, relative to the objective. Absent where that is infinite. */
  gap?: number;
  /** This and the next two are empty when there is no point. */
  variables: Record<string, Shaped | Other>;
  constraints: Record<string, ConstraintResult<Other>>;
  expressions: Record<string, Shaped<number | null> | Other>;
  /** By the name of a variable, an expression or a constraint. */
  labels?: Record<string, Labels>;
  residuals?: { primal: number; dual: number; gap: number };
  /** `warmStart` is true if Newton steps from that engine's last solution gave the answer. */
  solver: { name: SolverName; iterations: number; seconds: number; warmStart?: boolean; nodes?: number };
  diagnostics: Diagnostic[];
  /** With `infeasible`: constraints that cannot hold together. */
  conflict?: string[];
  /** `isMinimal` is false if the search ended before it had shown that none can be dropped. */
  conflictDetails?: { isMinimal: boolean; members: ConflictMember[] };
  /** With `unbounded`: a direction that improves the objective for ever, with a largest entry of size 1. */
  ray?: Record<string, Shaped | Other>;
}

export type AnyResult = Result<Complex<number | null>>;
export type AnyConstraintResult = AnyResult["constraints"][string];

/**
 * The model's variables, one after the other and matrices row by row, are `offset + matrix · x` for SCS's `x`.
 * `start` counts from 0.
 */
export interface Recovery {
  variables: { name: string; shape: number[]; start: number }[];
  offset: number[];
  matrix: { rows: number; cols: number; i: number[]; j: number[]; v: number[] };
}

/** `data` and `cone` go unchanged into `scs-solver`. The model's objective is `scale * pobj + offset`. */
export interface ScsExport {
  data: ScsData;
  cone: ScsCone;
  objective: { scale: number; offset: number };
  recover: Recovery;
}

/** Evenly spaced values of one scalar parameter, both ends included. */
export interface SweepRange {
  name: string;
  from: number;
  to: number;
  /** The number of values; 20 by default. */
  steps?: number;
}

export interface SweepPoint {
  value: number;
  result: Result;
}

/** `timeLimit` holds for each point. After an abort, the sweep has the points that were finished. */
export interface SweepOptions extends SolveOptions {
  onPoint?: (point: SweepPoint, done: number, steps: number) => void;
}

export interface Evaluated {
  /** NaN outside the domain of its functions. */
  objective: number;
  /** The least slack of each constraint, which is negative where it is broken. */
  slacks: Record<string, number>;
}

/** What a model consists of, once its data is known. A shape is `[]`, `[n]` or `[rows, columns]`. */
export interface Inspection {
  /** Scalars have their `value`. A dimension sets the length of something. */
  parameters: { name: string; shape: number[]; value?: number; isDimension: boolean }[];
  variables: { name: string; shape: number[]; labels?: Labels; isComplex?: boolean; isInteger?: boolean }[];
  objective?: Place & { sense: "minimize" | "maximize" };
  constraints: (Place & { name: string; hasEquality: boolean })[];
  /** The model as written at any point, given like the `variables` of a result. */
  evaluate(variables: Readonly<Record<string, Shaped | Complex>>): Evaluated;
}

/** How a model was read and what the reduction made of it. */
export interface Explanation {
  text: string;
  /** Two pieces of display mathematics, without delimiters, for LaTeX with amsmath or for KaTeX. */
  latex: { model: string; cones: string };
}

/** A model that has been parsed once. It keeps what it can from each solve for the next. */
export interface Model {
  solve(data?: Data, options?: SolveOptions): Promise<Result>;
  sweep(data: Data | undefined, range: SweepRange, options?: SweepOptions): Promise<SweepPoint[]>;
  /** The SCS matrices, unsolved. */
  toScs(data?: Data, options?: ReductionOptions): ScsExport;
  /** The model as the text of an MPS, LP, CBF or SDPA file. */
  toFormat(format: "mps" | "lp" | "cbf" | "sdpa", data?: Data, options?: Omit<ReductionOptions, "reduction">): string;
  explain(data?: Data, options?: ReductionOptions): Explanation;
  inspect(data?: Data, options?: Pick<ReductionOptions, "readFile">): Inspection;
}
