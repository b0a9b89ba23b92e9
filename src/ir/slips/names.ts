import { excerpt, textOf } from "../../diagnostics/span.js";
import { isKind } from "../../parser/lookahead.js";
import type { Name, NumberLiteral, VarStatement } from "../../parser/syntax.js";
import { rankOf, type Site, type Slip } from "./site.js";

function rankOfName(name: string, { span }: Name, site: Site): number {
  return (site.isKnown(name) && rankOf(site.shapeOf({ kind: "name", name, span }))) || 0;
}

/** `x1` became a variable of its own, though there is a vector x. */
export function inferredSlip(variable: Name, site: Site): Slip | undefined {
  const { name, span } = variable;
  const [, base, digits] = /^(\p{L})_?(\d+)$/u.exec(name) ?? [];
  const rank = base ? rankOfName(base, variable, site) : 0;
  if (rank === 0) return undefined;
  const place = rank === 2 && digits.length === 2 ? [...digits].join(", ") : digits + (rank === 2 ? ", :" : "");
  const meant = Number(digits) === 0 ? `supply data for ${name}` : `write ${base}[${place}] for an entry`;
  return {
    span,
    message: `${name} is read as a variable of its own, which has nothing to do with ${base}`,
    hint: `${meant}; for a variable of its own, declare the variables with var`,
  };
}

/** `pi` is a number, even in a loop over i beside a vector p. */
export function nameSlip(node: Name, site: Site): Slip | undefined {
  if (node.name !== "pi" || site.isKnown("pi") || !site.indices.has("i") || rankOfName("p", node, site) !== 1)
    return undefined;
  return {
    span: node.span,
    message: "pi is read as 3.14159…",
    hint: "write p[i] for an entry; for the number, write π",
  };
}

/** `2e1` is twenty, even beside a known e1. */
export function numberSlip({ span, value }: NumberLiteral, site: Site): Slip | undefined {
  const [, factor, name] = /^([\d.]+)([eE]\d+)$/.exec(textOf(span)) ?? [];
  if (!name || !site.isKnown(name)) return undefined;
  return {
    span,
    message: `${excerpt(span)} is read as the number ${value}`,
    hint: `write ${factor} * ${name} for a product; for the number, write ${factor}e+${name.slice(1)}`,
  };
}

/** `var x, integer` declares two variables. */
export function kindAsVariable({ declarations }: VarStatement, used: ReadonlySet<string>): Slip | undefined {
  const place = declarations.findIndex(({ name: { name } }, k) => k > 0 && isKind(name) && !used.has(name));
  if (place < 0) return undefined;
  const { name, span } = declarations[place].name;
  return {
    span,
    message: `this declares a variable called ${name}`,
    hint: `write var ${excerpt(declarations[place - 1].span)} ${name} for the kind, with no comma`,
  };
}
