import { toConicForm } from "../canon/conic-form.js";
import type { LoweringOptions } from "../canon/convexity.js";
import { error, fail, ModelError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import { NOWHERE } from "../diagnostics/span.js";
import { writeCbf } from "../formats/cbf/write.js";
import { writeLp } from "../formats/lp/write.js";
import { writeMps } from "../formats/mps/write.js";
import { writeSdpa } from "../formats/sdpa/write.js";
import type { Model as Ir } from "../ir/model.js";
import { didYouMean } from "../ir/names/suggestion.js";
import { expandShared } from "../ir/shared.js";
import { Clock } from "../pipeline/clock.js";
import type { Solve } from "../pipeline/rewritten/inner.js";
import { solveInAnySpelling } from "../pipeline/rewritten/solve.js";
import { Solver } from "../pipeline/solver.js";
import { firstStages } from "../pipeline/stages.js";
import { withFileChoices } from "../search/choices/export.js";
import { convexOnly, relaxationOf, solveAny, traceSearch } from "../search/dispatch.js";
import { liftWhole, passRefusal, solveInAnyShape } from "../search/nonconvex/gate.js";
import type {
  Data,
  Explanation,
  Inspection,
  Model,
  ReadFile,
  ReductionOptions,
  Result,
  ScsExport,
  SolveOptions,
  SweepOptions,
  SweepPoint,
  SweepRange,
} from "../types.js";
import { explain } from "./explain.js";
import { exportScs } from "./export-scs.js";
import { isPending, settle, type Contents } from "./files.js";
import type { Built, Front } from "./front.js";
import { inspect } from "./inspect.js";
import { failConvexOnly, relaxedForm, scalarForm } from "./nonconvex.js";
import { asModelError, checkOptions, entriesOfData, failOption, guarded } from "./options.js";
import { convexForm, exportable, type ConvexForm } from "./spellings.js";
import { DEFAULT_STEPS, valueAtStep } from "./sweep-range.js";

const WRITERS = new Map([
  ["mps", writeMps],
  ["lp", writeLp],
  ["cbf", writeCbf],
  ["sdpa", writeSdpa],
]);
const MOST_STEPS = 100_000;

function sweepValues(range: SweepRange): number[] {
  if (typeof range?.name !== "string") failOption("the range of a sweep", "an object with name, from and to", range);
  const { from, to, steps = DEFAULT_STEPS } = range;
  for (const end of [from, to]) if (!Number.isFinite(end)) failOption("each end of a sweep", "a finite number", end);
  if (!Number.isInteger(steps) || steps < 2 || steps > MOST_STEPS)
    failOption("steps", `a whole number from 2 to ${MOST_STEPS}`, steps);
  return Array.from({ length: steps }, (_, step) => valueAtStep(range, step));
}

function checkSwept({ parameters }: Built, name: string): void {
  if (parameters.has(name)) return;
  const scalars = [...parameters].filter(([, value]) => typeof value === "number").map(([key]) => key);
  const hint =
    didYouMean(name, scalars) ??
    (scalars.length > 0 ? `its scalar parameters are ${scalars.slice(0, 12).join(", ")}` : undefined);
  fail("bad-option", NOWHERE, `the model has no parameter ${name}`, hint);
}

/** The warnings that came before a fault often explain it. Forgotten data that became a variable makes `c'x` indefinite. */
function withWarnings(fault: unknown, { model, program }: Built): unknown {
  if (!(fault instanceof ModelError)) return asModelError(fault);
  const doubted =
    model.warnings.some(({ code }) => code === "inferred-variables") && program?.inferred.map(({ name }) => name);
  const explained = fault.diagnostics.map((item) =>
    doubted && item.code === "not-convex"
      ? {
          ...item,
          hint: `if one of ${doubted.slice(0, 12).join(", ")} is meant as data, supply it; otherwise, ${item.hint}`,
        }
      : item,
  );
  return new ModelError([...explained, ...model.warnings]);
}

/** The textbook reduction works on the variables as they were declared. */
function forReduction(built: Built, { reduction }: Pick<ReductionOptions, "reduction">): Built {
  return reduction === "textbook" ? { ...built, model: expandShared(built.model, LIMITS.nonzeros) } : built;
}

export class CompiledModel implements Model {
  readonly #front: Front;
  readonly #readFile?: ReadFile;
  readonly #bound: ReadonlyMap<string, unknown>;
  readonly #solver: Solver = new Solver();

  /** `bound` is data that every call has, as the holes of a template are. */
  constructor(front: Front, readFile?: ReadFile, bound: ReadonlyMap<string, unknown> = new Map()) {
    this.#front = front;
    this.#readFile = readFile;
    this.#bound = bound;
  }

  async solve(data?: Data, options: SolveOptions = {}): Promise<Result> {
    const clock = new Clock(checkOptions(options));
    const [supplied, contents] = this.#gather(data, options);
    const settled = isPending(contents) ? await settle(contents) : contents;
    return this.#solve(
      guarded(() => this.#front.build(supplied, settled)),
      options,
      clock,
    );
  }

  async sweep(data: Data | undefined, range: SweepRange, options: SweepOptions = {}): Promise<SweepPoint[]> {
    const values = sweepValues(range);
    const [supplied, contents] = this.#gather(data, checkOptions(options));
    const settled = await settle(contents);
    const points: SweepPoint[] = [];
    const pacing = new Clock({ signal: options.signal, onProgress: options.onPoint && ((): void => undefined) });
    for (const value of values) {
      await pacing.pause();
      const clock = new Clock(options);
      const built = guarded(() => this.#front.build(supplied.set(range.name, value), settled));
      checkSwept(built, range.name);
      const result = await this.#solve(built, { conflict: false, ...options }, clock);
      if (clock.isCancelled && result.status === "stopped") break;
      points.push({ value, result });
      options.onPoint?.({ value, result }, points.length, values.length);
    }
    return points;
  }

  toScs(data?: Data, options: ReductionOptions = {}): ScsExport {
    return this.#lowered(
      data,
      options,
      (model) => convexOnly(model, options),
      (_, form) => exportScs(exportable(form, "the SCS export"), form.lowered, options.reduction ?? "auto"),
      options?.relax ? undefined : (model) => failConvexOnly(model, "the SCS export"),
    );
  }

  toFormat(
    format: "mps" | "lp" | "cbf" | "sdpa",
    data?: Data,
    options: Omit<ReductionOptions, "reduction"> = {},
  ): string {
    const write = WRITERS.get(format) ?? failOption("format", '"mps", "lp", "cbf" or "sdpa"', format);
    const isScalar = format === "mps" || format === "lp";
    const prepare = (model: Ir): Ir => (options.relax ? relaxationOf(model) : withFileChoices(model, isScalar));
    const target = `the ${format.toUpperCase()} format`;
    const asItIs = (model: Ir): string =>
      isScalar ? write(scalarForm(model, this.#lowering())) : failConvexOnly(model, target);
    return this.#lowered(
      data,
      options,
      prepare,
      (_, form) => write(toConicForm(exportable(form, target), isScalar, this.#solver.nextFactorizer())),
      options?.relax ? undefined : asItIs,
    );
  }

  explain(data?: Data, options: ReductionOptions = {}): Explanation {
    const reduction = options?.reduction ?? "auto";
    return this.#lowered(data, options, relaxationOf, (built, form) =>
      explain(built, form, firstStages(form.lowered.program, reduction), reduction, traceSearch(built.model, options)),
    );
  }

  inspect(data?: Data, options: Pick<ReductionOptions, "readFile"> = {}): Inspection {
    return guarded(() => inspect(this.#front.build(...this.#gather(data, checkOptions(options)))));
  }

  /** Every fault and warning that can be found without solving. */
  static diagnose(open: () => CompiledModel, data: Data | undefined, options: ReductionOptions): Diagnostic[] {
    try {
      return guarded(open).#lowered(
        data,
        options,
        relaxationOf,
        ({ model }, { lowered }) => [...model.warnings, ...lowered.warnings],
        (model) => (liftWhole(model), [...model.warnings]),
      );
    } catch (fault) {
      if (fault instanceof ModelError) return fault.diagnostics;
      return [
        error(
          "internal",
          NOWHERE,
          `the model could not be checked: ${fault instanceof Error ? fault.message : "unknown fault"}`,
        ),
      ];
    }
  }

  #gather(data: Data | undefined, options: ReductionOptions): [Map<string, unknown>, Contents] {
    const supplied = entriesOfData(data);
    for (const [name, value] of this.#bound) supplied.set(name, value);
    return [supplied, this.#front.read(supplied, options.readFile ?? this.#readFile)];
  }

  #lowering(): LoweringOptions {
    return { factorizer: this.#solver.nextFactorizer() };
  }

  async #solve(built: Built, options: SolveOptions, clock: Clock): Promise<Result> {
    try {
      const solve: Solve = (model, own, ownClock) => solveAny(model, own, ownClock, this.#solver);
      const { model } = forReduction(built, options);
      const asConvex = (): Promise<Result> => solveInAnySpelling(model, options, clock, solve, () => this.#lowering());
      return await solveInAnyShape(model, options, clock, this.#solver, asConvex);
    } catch (fault) {
      throw withWarnings(fault, built);
    }
  }

  /**
   * `prepare` gives the model that stands for the written one. A model that is not convex, and may be so, goes to
   * `ifNonconvex`, or without that is relaxed.
   */
  #lowered<Value>(
    data: Data | undefined,
    options: ReductionOptions,
    prepare: (written: Ir) => Ir,
    use: (built: Built, form: ConvexForm) => Value,
    ifNonconvex?: (written: Ir) => Value,
  ): Value {
    const built = guarded(() => forReduction(this.#front.build(...this.#gather(data, checkOptions(options))), options));
    const { model } = built;
    const attempt = (): Value => {
      try {
        return use(built, convexForm(model, prepare, this.#lowering(), options.reduction));
      } catch (fault) {
        passRefusal(fault, model, options);
        return ifNonconvex ? ifNonconvex(model) : use(built, relaxedForm(model, this.#lowering()));
      }
    };
    try {
      return attempt();
    } catch (fault) {
      throw withWarnings(fault, built);
    }
  }
}
