const GREEK: ReadonlyMap<string, string> = new Map(
  (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi " +
    "ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma " +
    "ΥUpsilon ΦPhi ΨPsi ΩOmega"
  )
    .split(" ")
    .map((entry) => [entry[0], entry.slice(1)]),
);
const GREEK_NAMES: ReadonlySet<string> = new Set(GREEK.values());

/** LaTeX has no command for a Greek letter that looks like a Latin one. */
const LOOKALIKES: ReadonlyMap<string, string> = new Map(
  [..."ΑΒΕΖΗΙΚΜΝΟΡΤΧο"].map((letter, k) => [letter, "ABEZHIKMNOPTXo"[k]]),
);

const SPECIALS: ReadonlyMap<string, string> = new Map([
  ...[..."#$%&_{}"].map((mark): [string, string] => [mark, `\\${mark}`]),
  ["\\", "\\textbackslash{}"],
  ["^", "\\textasciicircum{}"],
  ["~", "\\textasciitilde{}"],
  ["<", "\\textless{}"],
  [">", "\\textgreater{}"],
  ["|", "\\textbar{}"],
  ["-", "{-}"],
  ["…", "\\ldots{}"],
]);

/** What KaTeX sets as text: ASCII, the accented letters of Western Europe, Cyrillic, kana, Chinese characters and Hangul. */
const PRINTABLE = /[ -~À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ\u0400-\u045f\u3041-\u30ff\u4e00-\u9faf\uac00-\ud7a3]/;
const LONGEST_TEXT = 40;

function escapeCharacter(character: string): string {
  if (GREEK.has(character)) return `$\\${GREEK.get(character)}$`;
  const plain =
    SPECIALS.get(character) ?? LOOKALIKES.get(character) ?? (PRINTABLE.test(character) ? character : undefined);
  return plain ?? `[U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, "0")}]`;
}

/** Any text as it stands, however many of its characters mean something to LaTeX. */
export function textTex(text: string, command: "text" | "textit" = "text"): string {
  const characters = [...text.slice(0, 4 * LONGEST_TEXT).normalize()];
  const shown = characters.length > LONGEST_TEXT ? [...characters.slice(0, LONGEST_TEXT - 1), "…"] : characters;
  return `\\${command}{${shown.map(escapeCharacter).join("")}}`;
}

/** One Latin or Greek letter; the Greek one may be spelt out. */
function letterTex(word: string): string | undefined {
  if (/^[A-Za-z]$/.test(word)) return word;
  const greek = GREEK_NAMES.has(word) ? word : GREEK.get(word);
  return greek ? `\\${greek}` : LOOKALIKES.get(word);
}

function subscriptTex(word: string): string {
  return /^\d+$/.test(word) ? word : (letterTex(word) ?? textTex(word));
}

export interface NameTex {
  readonly tex: string;
  /** A word needs space beside it in a product, and a name with a subscript needs brackets to take another. */
  readonly kind: "letter" | "subscripted" | "word";
}

/** As on paper: `b3` is b₃, `Sigma` is Σ, `x_max` has a subscript, other words are italic, and the rest is text. */
export function nameTex(name: string): NameTex {
  const letter = letterTex(name);
  if (letter) return { tex: letter, kind: "letter" };
  const [, stem, digits, suffix] = /^(\p{L}+)(?:(\d+)|_([\p{L}\d]+))$/u.exec(name) ?? [];
  const base = stem && name.length <= LONGEST_TEXT && letterTex(stem);
  if (base) return { tex: `${base}_{${subscriptTex(digits ?? suffix)}}`, kind: "subscripted" };
  return { tex: textTex(name, /^[\p{L}\p{M}\d_]+$/u.test(name) ? "textit" : "text"), kind: "word" };
}

export function subscriptedName(name: string, subscript: string): string {
  const { tex, kind } = nameTex(name);
  return `${kind === "subscripted" ? `(${tex})` : tex}_{${subscript}}`;
}
