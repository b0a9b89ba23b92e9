import type { Affine, Model, NamedExpression, Term } from "./model.js";

export function formsOfTerm(term: Term): readonly Affine[] {
  if (term.kind !== "product") return term.kind === "form" ? term.vector : term.args;
  return term.left === term.right ? term.left : term.left.concat(term.right);
}

/** The objective, and all that the constraints constrain. */
export function* formsOf({ objective, constraints, discrete = [] }: Model): Generator<Affine> {
  if (objective) yield objective.value;
  for (const constraint of constraints) {
    if (constraint.kind === "comparison") for (const { body } of constraint.rows) yield body;
    else yield* constraint.members;
  }
  for (const item of discrete) if (item.kind === "choice") for (const { body } of item.entries.flat(2)) yield body;
}

type Change = (form: Affine) => Affine;

/** The same list if no item changes. */
function mapList<Item>(items: readonly Item[], change: (item: Item) => Item): readonly Item[] {
  const changed = items.map((item) => change(item));
  return changed.some((item, k) => item !== items[k]) ? changed : items;
}

function mapBodies<Item extends { readonly body: Affine }>(items: readonly Item[], change: Change): readonly Item[] {
  return mapList(items, (item) => {
    const before = item.body;
    const body = change(before);
    return body === before ? item : { ...item, body };
  });
}

export function mapTerm(term: Term, change: Change): Term {
  if (term.kind === "atom") return { ...term, args: mapList(term.args, change) };
  if (term.kind === "form") return { ...term, vector: mapList(term.vector, change) };
  const left = mapList(term.left, change);
  return { ...term, left, right: term.left === term.right ? left : mapList(term.right, change) };
}

export function mapExpression(expression: NamedExpression, change: Change): NamedExpression {
  return { ...expression, entries: mapList(expression.entries, change) };
}

/** The model with each form changed, but for the definitions of its shared sums. A row that does not change stays the same object. */
export function mapForms(model: Model, change: Change): Model {
  const { terms, objective, constraints, discrete, expressions } = model;
  return {
    ...model,
    terms: terms.map((term) => mapTerm(term, change)),
    objective: objective && { ...objective, value: change(objective.value) },
    constraints: constraints.map((item) => {
      if (item.kind === "membership") return { ...item, members: mapList(item.members, change) };
      return item.role === "shared" ? item : { ...item, rows: mapBodies(item.rows, change) };
    }),
    discrete: discrete?.map((item) =>
      item.kind === "choice"
        ? { ...item, entries: item.entries.map((entry) => entry.map((conditions) => mapBodies(conditions, change))) }
        : item,
    ),
    expressions: expressions.map((expression) => mapExpression(expression, change)),
  };
}
