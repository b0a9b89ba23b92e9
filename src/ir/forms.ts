import type { Affine, Model, NamedExpression, Row, Term } from "./model.js";
import { keepRow, plainRow } from "./rows.js";
import { FormStore, type FormList } from "./store.js";

export function formsOfTerm(term: Term): readonly Affine[] {
  if (term.kind !== "product") return term.kind === "form" ? term.vector : term.args;
  return term.left === term.right ? term.left : term.left.concat(term.right);
}

/** The objective, and all that the constraints constrain. */
export function* formsOf({ objective, constraints, discrete = [] }: Model): Generator<Affine> {
  if (objective) yield objective.value;
  for (const constraint of constraints) {
    if (constraint.kind === "comparison") for (const { body } of constraint.rows) yield body;
    else yield* constraint.members.toArray();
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

function mapRows(rows: readonly Row[], change: Change, store: FormStore): readonly Row[] {
  return mapList(rows, (row) => {
    const plain = plainRow(row);
    const body = change(plain.body);
    return body === plain.body ? row : keepRow({ ...plain, body }, store);
  });
}

function mapMembers(members: FormList, change: Change, store: FormStore): FormList {
  const before = members.toArray();
  const after = mapList(before, change);
  return after === before ? members : store.addAll(after);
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
  const store = new FormStore();
  return {
    ...model,
    terms: terms.map((term) => mapTerm(term, change)),
    objective: objective && { ...objective, value: change(objective.value) },
    constraints: constraints.map((item) => {
      if (item.kind === "membership") return { ...item, members: mapMembers(item.members, change, store) };
      return item.role === "shared" ? item : { ...item, rows: mapRows(item.rows, change, store) };
    }),
    discrete: discrete?.map((item) =>
      item.kind === "choice"
        ? { ...item, entries: item.entries.map((entry) => entry.map((conditions) => mapBodies(conditions, change))) }
        : item,
    ),
    expressions: expressions.map((expression) => mapExpression(expression, change)),
  };
}
