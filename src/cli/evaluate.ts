import { evaluateExpression, type ExpressionContext } from "../api/open.js";
import { fail, isError, ModelError, placeOf, type Place } from "../diagnostics/diagnostic.js";
import type { Source, Span } from "../diagnostics/span.js";
import { decodeText } from "../formats/decode.js";
import { toTable } from "../ir/data/input.js";
import { resolveNames } from "../ir/names/resolve.js";
import { parse, parseExpression } from "../parser/parse.js";
import type { ModelText } from "./model-text.js";

type Evaluated = ReturnType<typeof evaluateExpression>;

function isWithin({ line, column }: Place, span: Span): boolean {
  const outer = placeOf(span);
  return (line - outer.line || column - outer.column) >= 0 && (line - outer.endLine || column - outer.endColumn) <= 0;
}

/** The model without the declarations and statements that hold these places; undefined if there is none. */
function withoutParts(text: string, places: readonly Place[]): string | undefined {
  const isSound = ({ span }: { span: Span }): boolean => !places.some((place) => isWithin(place, span));
  const slice = ({ span }: { span: Span }): string => text.slice(span.start, span.end);
  const { statements } = parse({ text }).program;
  if (statements.every(isSound)) return undefined;
  return statements
    .map((statement) => {
      if (isSound(statement)) return slice(statement);
      const kept = statement.kind === "param" ? statement.declarations.filter(isSound) : [];
      const isShorter = statement.kind === "param" && kept.length > 0 && kept.length < statement.declarations.length;
      return isShorter ? `param ${kept.map(slice).join(", ")}` : "";
    })
    .filter((part) => part !== "")
    .join(";\n");
}

/**
 * The value of an expression, which needs a `file` of its own, in a model that may still lack data. Parts of the model
 * that have faults are left out. If the expression needs one of those, the fault is the model's.
 */
export function evaluateDespiteFaults(source: Required<Source>, context: ExpressionContext): Evaluated {
  try {
    return evaluateExpression(source, context);
  } catch (fault) {
    if (!(fault instanceof ModelError)) throw fault;
    const errors = fault.diagnostics.filter(isError);
    const own = errors.filter(({ file }) => file === source.file);
    if (own.length > 0) throw new ModelError(own);
    const model = withoutParts(
      context.model ?? "",
      errors.filter(({ file, sourceLine }) => file === context.file && sourceLine),
    );
    if (model === undefined) throw fault;
    try {
      return evaluateDespiteFaults(source, { ...context, model });
    } catch {
      throw fault;
    }
  }
}

/** The data comes first, since it is quick and usually enough; then the model's own parameters. */
function evaluateWithParameters(
  source: Required<Source>,
  data: ReadonlyMap<string, unknown>,
  model?: ModelText,
): Evaluated {
  try {
    return evaluateExpression(source, { data });
  } catch (fault) {
    const lacksName = fault instanceof ModelError && fault.diagnostics.some(({ code }) => code === "unknown-name");
    if (!lacksName || model?.options.format !== "qcqp") throw fault;
    return evaluateDespiteFaults(source, {
      ...model.options,
      model: decodeText(model.source, model.options.file),
      data,
    });
  }
}

/** The value of a `--set` as data, and the names that it uses. A list of texts gives the labels of a dimension. */
export function evaluateSetting(
  source: Required<Source>,
  data: ReadonlyMap<string, unknown>,
  model?: ModelText,
): { value: unknown; uses: ReadonlySet<string> } {
  const { expression, diagnostics } = parseExpression(source);
  if (!expression) throw new ModelError(diagnostics);
  const { span } = expression;
  const { used: uses } = resolveNames({ statements: [{ kind: "expression", value: expression, span }] }, [
    ...data.keys(),
  ]);
  const items = expression.kind === "list" ? expression.items : [];
  if (items.length > 0 && items.every((item) => item.kind === "text"))
    return { value: items.map(({ value }) => value), uses };
  const { value, labels } =
    evaluateWithParameters(source, data, model) ?? fail("bad-argument", span, "data cannot depend on a variable");
  // The tag makes it complex without a declaration.
  const tagged = typeof value === "object" && "re" in value ? { mathjs: "Complex", ...value } : value;
  return {
    value: labels
      ? { ...toTable(tagged, source.file, span), rowLabels: labels.rows, columnLabels: labels.columns }
      : tagged,
    uses,
  };
}
