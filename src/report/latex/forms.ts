import type { Cone } from "../../cones/cone.js";
import { scale, withConstant } from "../../ir/affine.js";
import { entryOfColumn, indicesOf, nameOfSum, textOfSum, variableOfColumn } from "../../ir/layout.js";
import type { Affine, FormTerm, Model, SumOrigin } from "../../ir/model.js";
import { countNamedColumns, SharedSums } from "../../ir/shared.js";
import { forEachEntry, symmetricPart } from "../../linalg/algebra.js";
import type { Matrix } from "../../linalg/matrix.js";
import { joinSummands, shortened, type Summand } from "../explain/words.js";
import { formatNumber } from "../text.js";
import { fenced, matrixTex, numberTex, squareTex } from "./layout.js";
import { nameTex, subscriptedName, textTex } from "./names.js";

const MOST_TERMS = 6;
const MOST_PRODUCTS = 4;
const GAP: Summand = { isNegative: false, text: "\\cdots" };

function sumTex(origin: SumOrigin, place: number): string {
  const { kind, entry, clause } = origin;
  // Word by word, since a long text is cut short and would lose its indices.
  if (kind !== "whole" || clause.length > 0)
    return nameOfSum(origin, place)
      .split(" ")
      .map((word) => textTex(word))
      .join("\\ ");
  return textTex(textOfSum(origin)) + (entry.length > 0 ? `_{${entry.join(",")}}` : "");
}

/** Typesets the forms of a cone program, and those of a file, whose only terms are v'Mv. Numbers are rounded to some digits. */
export class FormSetter {
  constructor(
    private readonly model: Model,
    private readonly digits: number,
  ) {}

  number(value: number): string {
    return numberTex(formatNumber(value, this.digits));
  }

  /** `leading` are terms that go before the form's own. */
  affine({ columns, weights, constant }: Affine, leading: readonly Summand[] = []): string {
    const at = (k: number): Summand[] => {
      if (columns[k] >= 0) return [this.summand(weights[k], this.column(columns[k]))];
      const { matrix, vector } = this.model.terms[~columns[k]] as FormTerm;
      return this.quadratic(symmetricPart(matrix), vector, weights[k]);
    };
    const terms = shortened(columns.length, MOST_TERMS, at, [GAP]).flat();
    return joinSummands([...leading, ...terms, ...(constant === 0 ? [] : [this.summand(constant, "")])]);
  }

  /** The terms of weight·v'Sv, from the upper triangle of the symmetric S. */
  quadratic(S: Matrix, vector: readonly Affine[], weight: number): Summand[] {
    const terms: Summand[] = [];
    forEachEntry(S, (i, j, value) => {
      if (i > j || value === 0 || terms.length > MOST_PRODUCTS) return;
      terms.push(
        terms.length === MOST_PRODUCTS ? GAP : this.product(vector[i], vector[j], weight * value * (i === j ? 1 : 2)),
      );
    });
    return terms;
  }

  /** lower ≤ body ≤ upper, without the bounds that are infinite. */
  bounded(body: Affine, lower: number, upper: number): string {
    const [tex, low, high] = [
      this.affine(withConstant(body, 0)),
      this.number(lower - body.constant),
      this.number(upper - body.constant),
    ];
    if (lower === upper) return `${tex} = ${high}`;
    if (upper === Infinity) return `${tex} \\ge ${low}`;
    return `${lower === -Infinity ? "" : `${low} \\le `}${tex} \\le ${high}`;
  }

  /** The row form = 0 or form ≥ 0, turned so that it starts with a plus. */
  linear(form: Affine, isEquality: boolean): string {
    return form.weights[0] < 0
      ? this.bounded(scale(form, -1), isEquality ? 0 : -Infinity, 0)
      : this.bounded(form, 0, isEquality ? 0 : Infinity);
  }

  cone(cone: Cone, members: readonly Affine[]): string {
    const norm = (from: number): string => {
      const body = members.slice(from);
      if (body.length <= 1) return body.length === 0 ? "0" : fenced("\\lvert", this.affine(body[0]), "\\rvert");
      return fenced(
        "\\lVert",
        matrixTex(
          body.map((form) => [form]),
          (form) => this.affine(form),
          6,
        ),
        "\\rVert",
      );
    };
    return cone.typeset({
      norm,
      member: (k, divisor = 1) => this.affine(scale(members[k], 1 / divisor)),
      matrix: squareTex,
      factor: (k) => this.factor(members[k]),
      number: (value) => this.number(value),
      bracketed: (tex) => fenced("(", tex, ")"),
      product: (count, factorAt) => shortened(count, MOST_TERMS, factorAt, "\\cdots").join(" \\cdot "),
    });
  }

  private column(column: number): string {
    const size = countNamedColumns(this.model);
    if (column >= size) return `\\mathrm{aux}_{${column - size + 1}}`;
    const sums = SharedSums.of(this.model);
    if (sums?.has(column)) return sumTex(sums.origins[column - sums.first], column - sums.first);
    const variable = variableOfColumn(this.model, column);
    const [{ name }, indices] = [variable, indicesOf(variable.layout, entryOfColumn(variable, column))];
    return indices.length === 0 ? nameTex(name).tex : subscriptedName(name, indices.join(","));
  }

  private summand(weight: number, tex: string): Summand {
    const size = this.number(Math.abs(weight));
    return { isNegative: weight < 0, text: tex === "" ? size : size === "1" ? tex : `${size}\\,${tex}` };
  }

  /** A form in brackets, unless it is one variable or one positive number. */
  private factor(form: Affine): string {
    const { columns, weights, constant } = form;
    const isPlain = columns.length === 0 ? constant >= 0 : columns.length === 1 && weights[0] === 1 && constant === 0;
    return isPlain ? this.affine(form) : fenced("(", this.affine(form), ")");
  }

  private product(left: Affine, right: Affine, weight: number): Summand {
    return this.summand(
      weight,
      left === right ? `${this.factor(left)}^{2}` : `${this.factor(left)}\\,${this.factor(right)}`,
    );
  }
}
