import { constant, isConstant, linearPart, scale } from "../../ir/affine.js";
import { ABS } from "../../ir/functions/abs.js";
import { normAtom } from "../../ir/functions/p-norm.js";
import type { Affine, AtomTerm } from "../../ir/model.js";
import { monomialOf, snapped, withSigns } from "./monomial.js";
import { powerProduct } from "./power-product.js";
import type { Workspace } from "./workspace.js";

/** (c + Σ wᵢ·|uᵢ|ᵖ)^q is a p-norm to the power pq, and so convex if p > 1 and pq ≥ 1. */
export function asPowerOfNorm(
  { atom: { exponent = 1 }, args: [sum], span }: AtomTerm,
  work: Workspace,
): Affine | undefined {
  const { terms } = work;
  if (!(exponent > 0 && exponent < 1) || !isConstant(linearPart(sum)) || sum.constant < 0) return undefined;
  const entries: Affine[] = [];
  let order: number | undefined;
  for (const { unit, weight } of terms.summands(sum)) {
    const { coefficient = 0, factors = [] } = withSigns(monomialOf(scale(unit, weight), work), span, work) ?? {};
    if (coefficient <= 0 || factors.length !== 1 || factors[0].power !== (order ??= factors[0].power)) return undefined;
    const { base } = factors[0];
    const size = base.constant === 0 ? terms.lone(base) : undefined;
    const entry = size?.term.kind === "atom" && size.term.atom === ABS ? scale(size.term.args[0], size.weight) : base;
    entries.push(scale(entry, coefficient ** (1 / order)));
  }
  if (order === undefined || order <= 1 || order === 2 || snapped(order * exponent) < 1) return undefined;
  if (sum.constant > 0) entries.push(constant(sum.constant ** (1 / order)));
  work.remark(span, `is made of a ${order}-norm`);
  return powerProduct(
    [{ base: terms.atom(normAtom(order), entries, span), power: snapped(order * exponent) }],
    span,
    work,
  );
}
