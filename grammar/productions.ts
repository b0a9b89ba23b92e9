import type { ISerializedGast } from "chevrotain";
import { Grammar } from "../src/parser/grammar.js";

/** The right-hand side of a rule. `repeat` is one or more, with `between` read between each two. */
export type Form =
  | { readonly kind: "token"; readonly text: string }
  | { readonly kind: "rule"; readonly text: string }
  | { readonly kind: "sequence"; readonly forms: readonly Form[] }
  | { readonly kind: "choice"; readonly forms: readonly Form[] }
  | { readonly kind: "optional"; readonly form: Form }
  | { readonly kind: "repeat"; readonly form: Form; readonly between?: Form };

export interface Production {
  readonly name: string;
  readonly form: Form;
}

/** What Chevrotain writes for each node, beyond the two fields that its types declare. */
interface Recorded extends ISerializedGast {
  readonly name?: string;
  readonly label?: string;
  readonly separator?: Recorded;
}

/** What the grammar alone does not say. */
export const NOTES: readonly string[] = [
  "NAME is a letter or _ followed by letters, digits and _. NUMBER is 12, 0.5, .5, 1e-3 or ∞.",
  "TEXT stands in double quotes on one line, and has no escapes. SUPERSCRIPT is a whole number such as ² or ⁻¹.",
  "RELATION is <=, >=, == or =. Between matrices it may be >> or <<, and in a condition <, > or !=.",
  "KIND is binary, integer, symmetric, psd, hermitian or complex.",
  "Only param, var, let, st, for, if, minimize and maximize are reserved. Any other word is a name if the model knows it.",
  "A comment runs from # to the end of its line.",
  "NEWLINE ends a statement only where the statement can stop. A comma ends one only after a whole constraint.",
  "SPACE and NEWLINE part the items and the rows of a literal, unless it holds a clause or an operator joins them.",
  "The [ of an index touches the name or the bracket before it. Any other [ opens a literal.",
  "In a variable, one expression is a NAME with an optional shape, and the others are its bounds.",
  "Symbols pasted from a paper stand for their plain spellings: ≤ ≥ − · × ’ ′ ᵀ ‖ ∈ ⪰ ⪯ ⟨ ⟩.",
  "The rule value is the entry for a lone expression, such as the one given to --set.",
];

function several(kind: "sequence" | "choice", forms: readonly Form[]): Form {
  const flat = forms.flatMap((form) => ("forms" in form && form.kind === kind ? form.forms : [form]));
  return flat.length === 1 ? flat[0] : { kind, forms: flat };
}

/** A label lists the spellings of its token, parted by a bar with a space on each side. */
function spellings(label: string): Form {
  return several(
    "choice",
    label.split(" | ").map((text) => ({ kind: "token", text })),
  );
}

function formOf(node: Recorded): Form {
  const parts = (node.definition ?? []).map(formOf);
  const between = node.separator && formOf(node.separator);
  switch (node.type as string) {
    case "Terminal":
      return spellings(node.label as string);
    case "NonTerminal":
      return { kind: "rule", text: node.name as string };
    case "Alternation":
      return several("choice", parts);
    case "Option":
      return { kind: "optional", form: several("sequence", parts) };
    case "Repetition":
    case "RepetitionWithSeparator":
      return { kind: "optional", form: { kind: "repeat", form: several("sequence", parts), between } };
    case "RepetitionMandatory":
    case "RepetitionMandatoryWithSeparator":
      return { kind: "repeat", form: several("sequence", parts), between };
    default:
      return several("sequence", parts);
  }
}

/** The rules as the parser recorded them, from the whole model down to its smallest parts. */
export function productions(): Production[] {
  const rules = (new Grammar(true).getSerializedGastProductions() as Recorded[]).map((rule) => ({
    name: rule.name as string,
    form: formOf(rule),
  }));
  const model = rules.findIndex(({ name }) => name === "model");
  return [...rules.slice(model), ...rules.slice(0, model)];
}
