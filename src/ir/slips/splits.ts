import type { Split } from "../names/reader.js";
import { nearestName } from "../names/suggestion.js";
import { rankOf, type Site, type Slip } from "./site.js";

/** Short words that models use as names, or as the ends of names. As a product each would be a coincidence. */
const WORDS: ReadonlySet<string> = new Set(
  "avg bar cap chi eps eta hat lam lb low max min obj opt phi psi ref ret rho rhs sum tau tol tot ub vol".split(" "),
);
/** These are words only by themselves, since `Amu` may well be a product. */
const WHOLE_WORDS: ReadonlySet<string> = new Set(["mu", "nu", "rf"]);
/** With a vowel, four letters in a row are more likely a word than a monomial such as `abxy`. */
const LONG_WORD = /^(?=.{4})\p{L}\p{Ll}*[aeio]\p{Ll}*$/u;

/** What to write for a word of the language that has lost to its letters. */
const OWN_WORDS: ReadonlyMap<string, string> = new Map([
  ["end", "for the last index of x, write size(x)"],
  ["im", "for the imaginary unit, rename i or m"],
  ...["binary", "integer", "complex", "symmetric", "hermitian"].map(
    (kind) => [kind, `for the kind, declare the variable as ${kind} and give its bounds as a constraint`] as const,
  ),
]);

function rankOfPiece(name: string, { name: { span }, indices }: Split, site: Site): number | undefined {
  return indices.has(name) ? 0 : rankOf(site.shapeOf({ kind: "name", name, span }));
}

/** `Aijxj` as `A[i, j] x[j]`: each vector or matrix with the indices or dimensions that follow it, if there are any. */
function withIndices(split: Split, site: Site): string | undefined {
  const { pieces, indices } = split;
  const parts: string[] = [];
  for (let k = 0; k < pieces.length; k++) {
    const rank = rankOfPiece(pieces[k], split, site) ?? 0;
    const subscripts: string[] = [];
    const isSubscript = (piece: string): boolean => indices.has(piece) || (rank === 1 && site.isDimension(piece));
    while (subscripts.length < rank && isSubscript(pieces[k + 1 + subscripts.length]))
      subscripts.push(pieces[k + 1 + subscripts.length]);
    const rest = subscripts.length < rank ? ", :" : "";
    parts.push(subscripts.length > 0 ? `${pieces[k]}[${subscripts.join(", ")}${rest}]` : pieces[k]);
    k += subscripts.length;
  }
  return parts.length < pieces.length ? parts.join(" * ") : undefined;
}

/** `ATx` for `A'x`, where T is some scalar. */
function withTranspose(split: Split, site: Site): string | undefined {
  const { pieces } = split;
  const place = pieces.indexOf("T", 1);
  if (place < 0 || rankOfPiece("T", split, site) !== 0 || !rankOfPiece(pieces[place - 1], split, site))
    return undefined;
  return `${pieces.slice(0, place).join(" ")}'${pieces.slice(place + 1).join(" ")}`;
}

/** A known name that the word is a slip of the pen for. `Sigmaw` is near `Sigma`, but that is one of its pieces. */
function misspelt({ name: { name }, pieces }: Split, known: ReadonlySet<string>): string | undefined {
  if (pieces.length === 2 && pieces[1] === "s" && /^\p{Ll}{4,}$/u.test(pieces[0])) return pieces[0];
  if (pieces.some((piece) => !/^\p{L}$/u.test(piece) && piece !== "pi")) return undefined;
  const isRival = (other: string): boolean =>
    other.toLowerCase() === name.toLowerCase() || (/^\p{L}\p{Ll}{2,}$/u.test(name) && /^\p{L}{3,}$/u.test(other));
  return nearestName(name, [...known].filter(isRival));
}

/** Whether single letters spell a word, or the end of one, as in `cost` and `xmin`. */
function spellsWord({ name: { name }, pieces, indices }: Split, isIndexed: boolean): boolean {
  const firstLetter = pieces.findLastIndex((piece) => piece.length > 1 && piece !== "pi") + 1;
  const tails = pieces.map((_, k) => pieces.slice(k).join("")).slice(firstLetter);
  if (tails.some((tail) => WORDS.has(tail))) return true;
  if (isIndexed || firstLetter > 0) return false;
  return WHOLE_WORDS.has(name) || LONG_WORD.test(name) || (name === "dt" && indices.has("t"));
}

function advice(split: Split, known: ReadonlySet<string>, site: Site): string | undefined {
  const { name } = split.name;
  if (OWN_WORDS.has(name)) return OWN_WORDS.get(name);
  const near = misspelt(split, known);
  if (near) return `write ${near} if that is meant`;
  const [indexed, transposed] = [withIndices(split, site), withTranspose(split, site)];
  if (spellsWord(split, indexed !== undefined))
    return `if ${name} is one name, supply data for it or define it with param`;
  const options = [indexed && `write ${indexed} for an entry`, transposed && `write ${transposed} for a transpose`];
  return options.filter((option) => option !== undefined).join("; ") || undefined;
}

/** A name that was read as a product, against the evidence. `Qx`, `A1x` and `xy` have none against them. */
export function splitSlip(split: Split, known: ReadonlySet<string>, site: Site): Slip | undefined {
  const meant = split.isCalled ? undefined : advice(split, known, site);
  if (!meant) return undefined;
  const product = split.pieces.join(" * ");
  return {
    span: split.name.span,
    message: `${split.name.name} is not defined, and is read as the product ${product}`,
    hint: `${meant}; for the product, write ${product}`,
  };
}
