import { ModelError } from "../diagnostics/diagnostic.js";
import type { Source } from "../diagnostics/span.js";
import { isConstant } from "../ir/affine.js";
import type { DataSources } from "../ir/data/binding.js";
import { Evaluation } from "../ir/evaluate.js";
import { arrange } from "../ir/layout.js";
import { parseExpression } from "../parser/parse.js";
import { labelsOf } from "../pipeline/result.js";
import type { Complex, Data, Labels, Shaped, SourceOptions } from "../types.js";
import { CompiledModel } from "./compiled-model.js";
import { Front } from "./front.js";
import { pointFrom } from "./inspect.js";
import { checkOptions, entriesOfData, guarded } from "./options.js";

/** Like `compile`, but faults of syntax wait for the first use, which reports them together with all the others. */
export function openModel(
  source: string | Uint8Array,
  options: SourceOptions = {},
  onTable?: DataSources["onTable"],
): CompiledModel {
  return guarded(() => new CompiledModel(new Front(source, checkOptions(options), onTable), options.readFile));
}

export interface ExpressionContext extends SourceOptions {
  /** The text of a model whose names the expression may use. */
  readonly model?: string;
  readonly data?: Data;
  /** The point at which variables are taken. */
  readonly variables?: Readonly<Record<string, Shaped | Complex>>;
}

/** The value of one expression; undefined if it depends on variables and no point is given. */
export function evaluateExpression(
  source: Source,
  context: ExpressionContext,
): { value: Shaped | Complex; labels?: Labels } | undefined {
  return guarded(() => {
    const { expression, diagnostics } = parseExpression(source);
    if (!expression) throw new ModelError(diagnostics);
    const front = new Front(context.model ?? "", { file: context.file });
    const supplied = entriesOfData(context.data);
    const { model, bare } = front.build(supplied, front.read(supplied, context.readFile), expression);
    const isFixed = bare.every(({ entries }) => entries.every(isConstant));
    if (!isFixed && !context.variables) return undefined;
    const evaluation = isFixed ? undefined : new Evaluation(model, pointFrom(model, context.variables ?? {}));
    const [re, im] = bare.map(({ layout, entries }) =>
      arrange(layout, (k) => evaluation?.value(entries[k]) ?? entries[k].constant),
    );
    return { value: im === undefined ? re : { re, im }, labels: labelsOf(bare[0].layout) };
  });
}
