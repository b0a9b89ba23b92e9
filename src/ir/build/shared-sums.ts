import { formsOf, formsOfTerm, mapExpression, mapForms } from "../forms.js";
import type { Affine, Comparison, Model, NamedExpression } from "../model.js";
import { keepRow } from "../rows.js";
import { SharedSums } from "../shared.js";
import { FormStore } from "../store.js";
import type { SumList } from "../values/sharing.js";

interface Built {
  readonly model: Model;
  readonly bare: readonly NamedExpression[];
}

function mapBuilt({ model, bare }: Built, change: (form: Affine) => Affine): Built {
  return { model: mapForms(model, change), bare: bare.map((expression) => mapExpression(expression, change)) };
}

/** Writing out a form may take this many times its own length. */
const CHEAP = 4;

/** Where it costs little, sums are written out again, so that what cancels in sum(x − mean(x)) is seen to. */
function writtenOutIfCheap(form: Affine, sums: SharedSums): Affine {
  const expanded = sums.expandWithin(form, CHEAP * form.columns.length);
  return expanded && expanded.columns.length <= form.columns.length ? expanded : form;
}

function usedSums({ model, bare }: Built, sums: SharedSums): number[] {
  const isUsed = new Uint8Array(sums.equations.length);
  const mark = (form: Affine): void => sums.forEachIn(form, (index) => (isUsed[index - sums.first] = 1));
  for (const form of formsOf(model)) mark(form);
  for (const term of model.terms) formsOfTerm(term).forEach(mark);
  for (const { entries } of [...model.expressions, ...bare]) entries.forEach(mark);
  for (let k = isUsed.length - 1; k >= 0; k--) if (isUsed[k]) mark(sums.equations[k]);
  return [...isUsed.keys()].filter((k) => isUsed[k]);
}

/** The model with a column and an equality for each shared sum that it still uses. */
export function withSharedSums(built: Built, { sums, spans, origins }: SumList): Built {
  if (sums.equations.length === 0) return built;
  const simplified = mapBuilt(built, (form) => writtenOutIfCheap(form, sums));
  const used = usedSums(simplified, sums);
  if (used.length === 0) return simplified;
  const ranks = new Int32Array(sums.equations.length);
  used.forEach((k, rank) => (ranks[k] = rank));
  const renumber = (form: Affine): Affine =>
    form.columns[form.columns.length - 1] >= sums.first && used.length < ranks.length
      ? { ...form, columns: form.columns.map((j) => (j < sums.first ? j : sums.first + ranks[j - sums.first])) }
      : form;
  const { model, bare } = mapBuilt(simplified, renumber);
  const store = new FormStore();
  const definitions: Comparison = {
    kind: "comparison",
    role: "shared",
    name: "shared sums",
    span: spans[used[0]],
    layout: { lengths: [used.length] },
    rows: used.map((k, entry) => keepRow({ body: renumber(sums.equations[k]), lower: 0, upper: 0, entry }, store)),
    origins: used.map((k) => origins.of(k)),
  };
  return {
    model: { ...model, size: sums.first + used.length, constraints: [...model.constraints, definitions] },
    bare,
  };
}
