import { error, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Name } from "../../parser/syntax.js";
import { FUNCTIONS } from "../functions/registry.js";
import { didYouMean } from "./suggestion.js";

/** What other tools call things, and what to write here. */
const ELSEWHERE: ReadonlyMap<string, string> = new Map([
  ["square", "v^2"], ["power", "v^p"], ["pow", "v^p"], ["maximum", "max(a, b)"], ["minimum", "min(a, b)"],
  ["entr", "entropy(p)"], ["rel_entr", "rel_entropy(p, q)"], ["norm1", "norm(v, 1)"], ["norm2", "norm(v)"],
  ["norm_inf", "norm(v, inf)"], ["pnorm", "norm(v, p)"], ["multiply", "a .* b"], ["ln", "log(v)"],
  ["logsumexp", "log_sum_exp(v)"], ["length", "size(v)"], ["len", "size(v)"], ["transpose", "A'"],
  ["hstack", "[A B]"], ["vstack", "[A; B]"], ["tr", "trace(A)"],
]);

/** The part of a name that is left when a known name is cut from one end, as `Q` is in `Qx`. */
function unknownPart(word: string, known: ReadonlySet<string>): string | undefined {
  for (let cut = 1; cut < word.length && word.length <= 12; cut++) {
    if (known.has(word.slice(cut))) return word.slice(0, cut);
    if (known.has(word.slice(0, -cut)) && /^\p{L}/u.test(word.slice(-cut))) return word.slice(-cut);
  }
  return undefined;
}

export function unknownName({ name, span }: Name, known: ReadonlySet<string>, isCallee: boolean): Diagnostic {
  if (FUNCTIONS.has(name)) {
    return error("unknown-name", span, `${name} is a function, and needs brackets`, `write ${FUNCTIONS.get(name)?.usage}`);
  }
  const instead = isCallee ? ELSEWHERE.get(name) : undefined;
  const part = isCallee ? undefined : unknownPart(name, known);
  const declare = (word: string): string => `supply data for ${word}, or declare it with param, let or var`;
  const hint = (instead && `write ${instead}`)
    ?? (name === "e" ? `there is no built-in e: write exp(…), or ${declare(name)}` : undefined)
    ?? didYouMean(name, isCallee ? [...FUNCTIONS.keys(), ...known] : known)
    ?? (part === undefined ? declare(name) : `if this is a product, ${declare(part)}`);
  return error("unknown-name", span, `${name} is not ${isCallee ? "a known function or name" : "defined"}`, hint);
}
