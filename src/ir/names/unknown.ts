import { error, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Name } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import type { Surroundings } from "./rewrite.js";
import { didYouMean } from "./suggestion.js";

/** What other tools call things, and what to write here. */
const ELSEWHERE: ReadonlyMap<string, string> = new Map([
  ["square", "v^2"],
  ["power", "v^p"],
  ["pow", "v^p"],
  ["maximum", "max(a, b)"],
  ["minimum", "min(a, b)"],
  ["entr", "entropy(p)"],
  ["rel_entr", "rel_entropy(p, q)"],
  ["norm1", "norm(v, 1)"],
  ["norm2", "norm(v)"],
  ["norm_inf", "norm(v, inf)"],
  ["pnorm", "norm(v, p)"],
  ["multiply", "a .* b"],
  ["ln", "log(v)"],
  ["logsumexp", "log_sum_exp(v)"],
  ["length", "size(v)"],
  ["len", "size(v)"],
  ["transpose", "A'"],
  ["hstack", "[A B]"],
  ["vstack", "[A; B]"],
  ["tr", "trace(A)"],
  ["logdet", "log_det(A)"],
  ["normNuc", "nuclear_norm(A)"],
  ["norm_nuc", "nuclear_norm(A)"],
  ["tr_inv", "trace_inv(A)"],
  ["eigmax", "lambda_max(A)"],
  ["eigmin", "lambda_min(A)"],
  ["kl_div", "rel_entropy(p, q) - p + q"],
  ["log2", "log(v)/log(2)"],
  ["log10", "log(v)/log(10)"],
  ["log1p", "log(1 + v)"],
  ["tv", "norm(diff(v), 1)"],
]);

const ABSENT: ReadonlySet<string> = new Set([
  "sin",
  "cos",
  "tan",
  "det",
  "sign",
  "prod",
  "rank",
  "floor",
  "ceil",
  "round",
]);

/** Whether it is a function in other tools, and so is unlikely to be meant as a product before brackets. */
export function isForeignFunction(name: string): boolean {
  return ELSEWHERE.has(name) || ABSENT.has(name);
}

/** `x_i` is one name, but `x[i]` is meant if i is an index, or if x is known and the subscript is a number. */
export function asIndexed(
  name: string,
  known: Pick<ReadonlySet<string>, "has">,
  indices: ReadonlySet<string>,
): string | undefined {
  const [, base, subscript] = /^(.+)_([^_]+)$/.exec(name.length > 64 ? "" : name) ?? [];
  if (!base) return undefined;
  if (indices.has(subscript) || (known.has(base) && /^\d+$/.test(subscript))) return `${base}[${subscript}]`;
  return [...subscript].every((letter) => indices.has(letter)) ? `${base}[${[...subscript].join(", ")}]` : undefined;
}

/** The part of a name that is left when a known name is cut from one end, as `Q` is in `Qx`. */
function unknownPart(word: string, known: ReadonlySet<string>): string | undefined {
  for (let cut = 1; cut < word.length && word.length <= 12; cut++) {
    if (known.has(word.slice(cut))) return word.slice(0, cut);
    if (known.has(word.slice(0, -cut)) && /^\p{L}/u.test(word.slice(-cut))) return word.slice(-cut);
  }
  return undefined;
}

/** Names that paper or other tools give a meaning. */
const CUSTOMARY: ReadonlyMap<string, string> = new Map([
  ["e", "there is no built-in e: write exp(…)"],
  ["I", "write eye(n) for an identity matrix"],
  ["end", "end stands only in an index, as in x[end]; elsewhere write size(x) for the length of x"],
  ["Inf", "write inf"],
]);

function specialHint(
  { name, span }: Name,
  known: ReadonlySet<string>,
  { indices, mustBeData }: Surroundings,
  isCallee: boolean,
): string | undefined {
  if (name.startsWith("T") && span.source.text[span.start - 1] === "^") return "write x' for a transpose";
  if (isCallee && ABSENT.has(name))
    return `the language has no ${name}; compute it beforehand, and supply the result as data`;
  const instead = isCallee ? ELSEWHERE.get(name) : asIndexed(name, known, indices);
  if (instead) return `write ${instead}`;
  return mustBeData && /^[ijk]$/.test(name)
    ? `for each ${name}, end with a clause such as for ${name} in 1..n`
    : CUSTOMARY.get(name);
}

export function unknownName(
  node: Name,
  declared: ReadonlySet<string>,
  around: Surroundings,
  isCallee: boolean,
): Diagnostic {
  const { name, span } = node;
  if (FUNCTIONS.has(name))
    return error(
      "unknown-name",
      span,
      `${name} is a function, and needs brackets`,
      `write ${FUNCTIONS.get(name)?.usage}`,
    );
  const known = new Set([...declared, ...around.indices]);
  const part = isCallee ? undefined : unknownPart(name, known);
  const declare = (word: string): string => `supply data for ${word}, or declare it with param, let or var`;
  const remedy = part === undefined ? declare(name) : `if this is a product, ${declare(part)}`;
  const spelling = didYouMean(name, isCallee ? [...FUNCTIONS.keys(), ...known] : known);
  // A short name is near many others, so there a suggestion is only one possibility.
  const usual = spelling && name.length <= 3 ? `${spelling} Otherwise, ${remedy}` : (spelling ?? remedy);
  return error(
    "unknown-name",
    span,
    `${name} is not ${isCallee ? "a known function or name" : "defined"}`,
    specialHint(node, known, around, isCallee) ?? usual,
  );
}
