import type { Span } from "../../diagnostics/span.js";
import { ONE, sameAffine, scale, withConstant } from "../../ir/affine.js";
import type { Affine } from "../../ir/model.js";
import { logarithmOf } from "./logarithm.js";
import { degreeOf, monomialOf, raised, withSigns, type Factor } from "./monomial.js";
import { EXP_CURVE, monotone, monotoneOf, powerCurve, type Monotone } from "./monotone.js";
import { powerProduct } from "./power-product.js";
import { asRatio, ratiosOf, type Ratio } from "./ratio.js";
import { respell } from "./respell.js";
import type { Outer } from "./rewrite.js";
import type { Workspace } from "./workspace.js";

/** What is maximized in the place of a form: something concave, or the least of some ratios. The form is `outer` of it, and rises with it. */
export type Aim = { readonly outer?: Outer } & ({ readonly concave: Affine } | { readonly ratios: readonly Ratio[] });

const DEEPEST = 4;

/** f after g */
export function composed(f: Outer, g: Outer | undefined): Outer {
  return g ? { value: (u) => f.value(g.value(u)), slope: (u) => f.slope(g.value(u)) * g.slope(u) } : f;
}

export function linearMap(weight: number, offset: number = 0): Outer {
  return { value: (u) => offset + weight * u, slope: () => weight };
}

/** A monotone function has its best value where its argument has. Duals are multiplied by its slope there. */
function inside(f: Monotone, work: Workspace, depth: number): Aim | undefined {
  const sign = f.isRising ? 1 : -1;
  const aim = aimOf(scale(f.inner, sign), f.span, work, depth + 1);
  return aim && { ...aim, outer: composed(composed(f, linearMap(sign)), aim.outer) };
}

/**
 * A monomial through its A-th root, where A is the degree of the factors that should grow. Those then make a geometric
 * mean, which is concave. If there are others, their product divides it.
 */
function throughRoot(form: Affine, span: Span, work: Workspace): Aim | undefined {
  const monomial = withSigns(monomialOf(withConstant(form, 0), work), span, work);
  if (!monomial || monomial.factors.length < 2) return undefined;
  const sign = Math.sign(monomial.coefficient);
  const growing = monomial.factors.filter(({ power }) => sign * power > 0);
  const shrinking = monomial.factors.filter(({ power }) => sign * power < 0);
  const degree = degreeOf(growing);
  if (growing.length === 0) return undefined;
  const root = (factors: readonly Factor[], power: number): Affine | undefined => {
    const roots = raised({ coefficient: 1, factors }, power).factors;
    return powerProduct(
      roots.map((factor) => ({ ...factor, base: respell(factor.base, work) })),
      span,
      work,
    );
  };
  const [mean, rest] = [root(growing, 1 / degree), root(shrinking, -1 / degree)];
  if (!mean || !rest) return undefined;
  const outer = monotone(powerCurve(degree), monomial.coefficient, form.constant, mean, span);
  work.remark(
    span,
    `is best where its root of degree ${Number(Math.abs(degree).toPrecision(6))} is, which has a geometric mean`,
  );
  if (rest === ONE) return work.isConvex(scale(mean, -1)) ? { concave: mean, outer } : undefined;
  if (sign > 0) {
    const ratio = asRatio(mean, rest, span, work);
    return ratio && { ratios: [ratio], outer };
  }
  const ratio = asRatio(scale(rest, -1), mean, span, work);
  const power = monotone(powerCurve(-degree), monomial.coefficient, form.constant, mean, span);
  return ratio && { ratios: [ratio], outer: composed(power, linearMap(-1)) };
}

/** A positive product is best where its logarithm is, as x·exp(−x) is. */
function throughLogarithm(form: Affine, span: Span, work: Workspace, depth: number): Aim | undefined {
  const product = withConstant(form, 0);
  const sign = work.signOf(product);
  if (sign === 0 || monomialOf(product, work).factors.length < 2) return undefined;
  const logarithm = logarithmOf(scale(product, sign), span, work, (base) => respell(base, work));
  work.remark(span, "is best where its logarithm is");
  return inside(monotone(EXP_CURVE, sign, form.constant, logarithm, span), work, DEEPEST + depth);
}

/** How to maximize a form, within the domain that the ledger keeps. */
export function aimOf(form: Affine, whole: Span, work: Workspace, depth: number = 0): Aim | undefined {
  if (work.isConvex(scale(form, -1))) return { concave: form };
  if (depth > DEEPEST) return undefined;
  const span = work.terms.lone(form)?.term.span ?? whole;
  return work.firstOf<Aim>([
    () => {
      const concave = respell(form, work);
      return !sameAffine(concave, form) && work.isConvex(scale(concave, -1)) ? { concave } : undefined;
    },
    () => {
      const f = monotoneOf(form, work);
      if (f) work.remark(f.span, "is monotone, so its argument is optimized in its place");
      return f && inside(f, work, depth);
    },
    () => {
      const ratios = ratiosOf(form, span, work);
      return ratios && { ratios, outer: linearMap(1, form.constant) };
    },
    () => throughRoot(form, span, work),
    () => throughLogarithm(form, span, work, depth),
  ]);
}
