import {
  check,
  compile,
  ModelError,
  type Diagnostic,
  type Explanation,
  type Inspection,
  type ReductionOptions,
  type Result,
} from "qcqp";
import { dataOf, optionsOf, type Setting, type Workspace } from "../workspace/workspace.js";
import { summarize, type Matrices } from "./matrices.js";
import { countUnknowns, regionOf, type Region } from "./region.js";

export interface Slider extends Setting {
  readonly isWhole: boolean;
}

export interface Checked {
  readonly diagnostics: Diagnostic[];
  /** Absent while the text has a fault that hides its parameters. */
  readonly sliders?: readonly Slider[];
  /** Those of the workspace's settings that still hold. */
  readonly settings: readonly Setting[];
  readonly isPlanar: boolean;
}

type Reduction = ReductionOptions["reduction"];

function inspect(workspace: Workspace): Inspection | undefined {
  try {
    return compile(workspace.source, optionsOf(workspace)).inspect(dataOf(workspace));
  } catch (fault) {
    if (fault instanceof ModelError) return undefined;
    throw fault;
  }
}

/** All the work of the page that can take long, apart from solving. It runs in worker.ts. */
export const QUESTIONS = {
  check(workspace: Workspace): Checked {
    const written = inspect({ ...workspace, settings: [] });
    const scalars = written?.parameters.filter(({ value }) => Number.isFinite(value));
    const settings = workspace.settings.filter(({ name, base }) =>
      scalars?.some((scalar) => scalar.name === name && scalar.value === base),
    );
    // A parameter that is defined by another follows that one's slider.
    const moved = settings.length > 0 ? inspect({ ...workspace, settings }) : undefined;
    const values = new Map([...(moved?.parameters ?? []), ...settings].map(({ name, value }) => [name, value]));
    return {
      diagnostics: check(workspace.source, dataOf({ settings }), optionsOf(workspace)),
      sliders: scalars?.map(({ name, value, isDimension }) => ({
        name,
        base: value!,
        value: values.get(name) ?? value!,
        isWhole: isDimension,
      })),
      settings,
      isPlanar:
        written?.variables.every(({ isComplex }) => !isComplex) === true && countUnknowns(moved ?? written) === 2,
    };
  },

  explain(workspace: Workspace, reduction: Reduction): Explanation {
    return compile(workspace.source, optionsOf(workspace)).explain(dataOf(workspace), { reduction });
  },

  matrices(workspace: Workspace, reduction: Reduction): Matrices {
    return summarize(
      compile(workspace.source, optionsOf(workspace)).toScs(dataOf(workspace), { reduction, relax: true }),
    );
  },

  region(workspace: Workspace, result: Pick<Result, "variables" | "objective" | "solver">): Region {
    return regionOf(inspect(workspace)!, result);
  },
};

export type Questions = typeof QUESTIONS;

export type Answer<Value> =
  { readonly value: Value; readonly refusal?: undefined } | { readonly value?: undefined; readonly refusal: string };
