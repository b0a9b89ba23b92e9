import { error, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { textOf } from "../../diagnostics/span.js";
import type { Clause, Name } from "../../parser/syntax.js";
import { numberBefore } from "../complex/mentions.js";
import { FUNCTIONS } from "../functions/registry.js";
import { ownClauseHint } from "../slips/loops.js";
import { CORE_FUNCTIONS } from "./known.js";
import type { Surroundings } from "./rewrite.js";
import { didYouMean } from "./suggestion.js";

/** What other tools call things, and what to write here. */
const ELSEWHERE: ReadonlyMap<string, string> = new Map([
  ["square", "v^2"],
  ["power", "v^p"],
  ["pow", "v^p"],
  ["norm1", "norm(v, 1)"],
  ["norm2", "norm(v)"],
  ["norm_inf", "norm(v, inf)"],
  ["multiply", "a .* b"],
  ["len", "size(v)"],
  ["transpose", "A'"],
  ["hstack", "[A B] for matrices, or [u; v] to join vectors"],
  ["vstack", "[A; B] for matrices, or [u'; v'] for vectors as rows"],
  ["sqrtm", "chol(A), a root with the same norms: ||chol(A) x||^2 is x'Ax"],
  ["range", "1..n, since indices start at 1"],
  ["sumsq", "sum_squares(v)"],
  ["cummin", "-cummax(-v)"],
  ["inner", "dot(a, b)"],
  ["outer", "a b'"],
  ["relu", "pos(v)"],
  ["softplus", "logistic(u)"],
  ["lse", "log_sum_exp(v)"],
  ["stdev", "std(v)"],
  ["average", "mean(v)"],
  ["avg", "mean(v)"],
  ["cosh", "(exp(v) + exp(-v))/2"],
  ["normNuc", "nuclear_norm(A)"],
  ["norm_nuc", "nuclear_norm(A)"],
  ["eigmax", "lambda_max(A)"],
  ["eigmin", "lambda_min(A)"],
]);

const ABSENT: ReadonlySet<string> = new Set([
  "tan",
  "sinh",
  "tanh",
  "asin",
  "acos",
  "expm",
  "logm",
  "pinv",
  "median",
  "cumprod",
  "normcdf",
  "argmax",
  "argmin",
  "sign",
  "rank",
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

/** A short name with an unknown part is a product before it is a slip of the pen: `Qx` is near `q x`, and not near `x`. */
function respelling(name: string, part: string | undefined, known: ReadonlySet<string>): string | undefined {
  if (part === undefined || name.length > 3) return didYouMean(name, known);
  const isFirst = known.has(name.slice(part.length)) && name.startsWith(part);
  const rest = isFirst ? name.slice(part.length) : name.slice(0, -part.length);
  const products = [...known]
    .filter((other) => other !== rest && other.toLowerCase() === part.toLowerCase())
    .map((other) => (isFirst ? other + rest : rest + other));
  const wholes = [...known].filter((other) => other.length >= name.length && other.includes(rest));
  return didYouMean(name, [...wholes, ...products]);
}

/** Names that paper or other tools give a meaning. */
const CUSTOMARY: ReadonlyMap<string, string> = new Map([
  ["e", "there is no built-in e: write exp(…)"],
  ["I", "write eye(n) for an identity matrix"],
  ["end", "end stands only in an index, as in x[end]; elsewhere write size(x) for the length of x"],
  ["int", "for whole numbers, end the declaration with integer"],
  ["Int", "for whole numbers, end the declaration with integer"],
  ["Bin", "for zeros and ones, end the declaration with binary"],
  ["nonconvex", 'give the statement "nonconvex" a line of its own'],
  ["bin", "for zeros and ones, end the declaration with binary"],
  ["integer", "a kind ends a declaration, as in var k[n] >= 0 integer"],
  ["binary", "a kind ends a declaration, as in var z[n] binary"],
  ["complex", "a kind follows the shape, as in param a[n] complex = …"],
  ["or", 'an alternative follows "or" on the same line, so start the next line with it'],
  ["in", "write an interval as x in [0, 1], and a set of values as x in {0, 1}, with no relation"],
]);

function specialHint(
  { name, span }: Name,
  known: ReadonlySet<string>,
  { indices, mustBeData }: Surroundings,
  isCallee: boolean,
): string | undefined {
  const number = mustBeData ? undefined : numberBefore({ kind: "name", name, span });
  if (number)
    return `write ${textOf(number)}im for an imaginary number; for an index, end with a clause such as for ${name} in 1..n`;
  if (name.startsWith("T") && span.source.text[span.start - 1] === "^") return "write x' for a transpose";
  if (name.startsWith("H") && span.source.text[span.start - 1] === "^") return "write x' for a conjugate transpose";
  if (isCallee && ABSENT.has(name))
    return `the language has no ${name}; if it is of data, compute it beforehand and supply the result`;
  const [, base, digits] = /^(\p{L}+)([1-9]\d*)$/u.exec(name) ?? [];
  const { text } = span.source;
  if (
    /^ *=(?!=)/.test(text.slice(span.end, span.end + 9)) &&
    /(^|[\n;]) *$/.test(text.slice(Math.max(0, span.start - 40), span.start)) &&
    !isCallee
  )
    return `to define it, write param ${name} = … for data or let ${name} = … for an expression; otherwise declare it with var`;
  if (FUNCTIONS.has(name)) return `supply data for ${name}; for the function, write ${FUNCTIONS.get(name)?.usage}`;
  if (!isCallee && known.has(base)) return `write ${base}[${digits}] for an entry; otherwise supply data for ${name}`;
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
  clauseAhead?: Clause,
): Diagnostic {
  const { name, span } = node;
  if (clauseAhead?.loops.some(({ index }) => index.name === name))
    return error("unknown-name", span, `${name} is not defined`, ownClauseHint(clauseAhead));
  if (CORE_FUNCTIONS.has(name))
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
  const spelling = isCallee ? didYouMean(name, [...FUNCTIONS.keys(), ...known]) : respelling(name, part, known);
  // A short name is near many others, so there a suggestion is only one possibility.
  const usual = spelling && name.length <= 3 ? `${spelling} Otherwise, ${remedy}` : (spelling ?? remedy);
  return error(
    "unknown-name",
    span,
    `${name} is not ${isCallee ? "a known function or name" : "defined"}`,
    specialHint(node, known, around, isCallee) ?? usual,
  );
}
