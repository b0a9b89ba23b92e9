import { numberOf } from "./lexer.js";
import { Fault } from "./report.js";
import * as T from "./tokens.js";

/** What to write in place of a symbol that people bring from paper or from another language. */
const ADVICE: readonly (readonly [string, string])[] = [
  ["{}", 'group with round brackets, and write a vector as [1, 2, 3]; braces only follow "in", as in x in {0, 1}'],
  ["@", 'multiply with "*", or write the factors side by side'],
  ["&∧", 'part constraints with commas, and join conditions with "and"'],
  ["!~¬", 'negate a condition with "not"'],
  [
    "\\",
    "write inv(A) b for A \\ b; there are no LaTeX commands, and a line that ends in an operator goes on by itself",
  ],
  ["$€£¥", "write amounts as plain numbers"],
  ["∑", "write sum(x), or sum(x[i] for i in 1..n)"],
  ["⊗", "write kron(A, B)"],
  ["∘○", "write a .* b for the product entry by entry"],
  ["∨", 'join alternatives with "or"'],
  ["√", "write sqrt(x)"],
  ["‘`´", "transpose with ', and put text in double quotes"],
  ["≺≻", "no inequality is strict: write A >> 0, or A >> 1e-6 eye(n) for a margin"],
  ["—", 'write "-" for a minus sign'],
  ["…...", "write a range as 1..n, and a long sum as sum(x[i] for i in 1..n)"],
  ["ᵢⱼₖₗₘₙₜ₀₁₂₃₄₅₆₇₈₉", "write an index as x[i]"],
  ["¼¾⅓⅔", "write a fraction as 1/4"],
  ["\u0000\ufffd", "the text is in an encoding that was not recognised; save it as UTF-8"],
];

/** Characters that would not show, or that would act on a terminal, go by their code. */
function shown(character: string): string {
  if (!/[\p{C}\p{M}\p{Z}]/u.test(character)) return `"${character}"`;
  return `the character U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Braces after `_` or `^` come from LaTeX. */
function braceHint(previous: T.Token | undefined, next: T.Token | undefined): string | undefined {
  if (T.is(previous, T.Caret) && T.isWord(next, "T")) return "write x' for a transpose";
  if (T.is(previous, T.In) || T.isWord(previous, "in"))
    return "a loop runs over a range or a vector, as in for i in [1, 3, 5]";
  if (!previous?.image.endsWith("_")) return undefined;
  return /^(sum|max|min)_$/.test(previous.image)
    ? `write ${previous.image.slice(0, -1)}(x[i] for i in 1..n)`
    : "write an index as x[i, j]";
}

export function strayFault(token: T.Token, previous: T.Token | undefined, next: T.Token | undefined): Fault {
  const dotHint = T.isWord(next, "T")
    ? "write x' for a transpose"
    : 'multiply with "*"; a file name goes in double quotes';
  const special = token.image === "." ? dotHint : token.image === "{" ? braceHint(previous, next) : undefined;
  const hint = special ?? ADVICE.find(([symbols]) => symbols.includes(token.image))?.[1];
  return new Fault("bad-character", token, `${shown(token.image)} has no meaning here`, hint);
}

/** In `5%` and `(i % 2) == 0` the mark was meant as an operator, and what follows it belongs to the statement. */
export function isPlainlyComment({ spacing, image }: T.Token): boolean {
  return spacing === "line" || (spacing === "space" && !/[<>=]|^[^([]*[)\]]/.test(image));
}

export function foreignCommentFault(token: T.Token, previous?: T.Token): Fault {
  const mark = token.image.startsWith("%") ? "%" : token.image.slice(0, 2);
  const where = { ...token, image: mark };
  if (mark === "%" && token.spacing === "none" && previous?.tokenType === T.Numeral) {
    return new Fault(
      "bad-character",
      where,
      "a number cannot end in a percent sign",
      `write ${Number((numberOf(previous) / 100).toPrecision(15))}`,
    );
  }
  return new Fault(
    "bad-comment",
    where,
    `"${mark}" is not an operator, and does not start a comment`,
    "start a comment with #",
  );
}
