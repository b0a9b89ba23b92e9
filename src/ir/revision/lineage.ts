import type { Term } from "../model.js";

const lineages = new WeakMap<readonly Term[], object>();

/**
 * Notes that a model with these terms is one of a line, each built from the last by replacing some statements. An
 * objective or a constraint that two of them have in common stands on the same terms in both.
 */
export function markRevision(terms: readonly Term[], lineage: object): void {
  lineages.set(terms, lineage);
}

export function areRevisions(a: readonly Term[], b: readonly Term[]): boolean {
  return lineages.has(a) && lineages.get(a) === lineages.get(b);
}
