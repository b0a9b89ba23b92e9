import { excerpt, positionOf } from "../diagnostics/span.js";
import { foreignCommentFault, strayFault } from "./characters.js";
import { Fault } from "./report.js";
import { CLAUSE_FORM, quote, type Stop } from "./stop.js";
import * as T from "./tokens.js";

const CLOSING = new Map([
  ["(", ")"],
  ["[", "]"],
  ["{", "}"],
  ["⟨", "⟩"],
  ["|", "|"],
]);

export function badToken({ token, previous, tokens, place }: Stop): Fault | undefined {
  if (!token) return undefined;
  if (T.is(token, T.Stray) || T.is(token, T.OpenBrace)) return strayFault(token, previous, tokens[place + 1]);
  if (T.is(token, T.ForeignComment)) return foreignCommentFault(token, previous);
  if (!T.is(token, T.UnclosedText)) return undefined;
  return new Fault("unclosed-text", token, "this text has no closing quote", 'end it with " on the same line');
}

function isAfterComparison(tokens: readonly T.Token[], place: number): boolean {
  return T.is(tokens[place - 1], T.EndsValue) && tokens.slice(0, place).some((other) => T.is(other, T.Relation));
}

/** `|x||y|` and `|1 + |x||` have all their bars, but two that touch were read as those of a norm. */
function touchingBars({ token, tokens }: Stop): Fault | undefined {
  if (token?.image !== "|" && token?.image !== "||") return undefined;
  const singles = tokens.filter(({ image }) => image === "|").length;
  const double = tokens.find(
    ({ image, spacing }, at) => image === "||" && (spacing === "none" || tokens[at + 1]?.spacing === "none"),
  );
  if (!double || singles === 0 || singles % 2 === 1) return undefined;
  return new Fault(
    T.is(token, T.Unclosed) ? "unclosed-bracket" : "unopened-bracket",
    token,
    "these bars do not pair up, since two that touch are read as the sign of a norm",
    "for absolute values, part the bars with a space, as in |x| |y| and | |x| - 1 |, or write abs(x)",
  );
}

export function unclosed(stop: Stop): Fault | undefined {
  const { token, tokens, place, report } = stop;
  if (!token || !T.is(token, T.Unclosed)) return undefined;
  // A token that runs to the end of its line may have swallowed the closing bracket.
  const culprit = tokens.findIndex(
    (other, at) => at > place && (T.is(other, T.UnclosedText) || T.is(other, T.ForeignComment)),
  );
  if (culprit >= 0 && /[)\]|‖]/.test(tokens[culprit].image)) {
    return badToken({ ...stop, token: tokens[culprit], previous: tokens[culprit - 1] });
  }
  if (T.isWord(tokens[place - 1], "in") || T.is(tokens[place - 1], T.Within))
    if (token.image !== "{")
      return new Fault(
        "unclosed-bracket",
        token,
        "an interval includes both its ends",
        "write it in square brackets, as x in [0, 1] or x in [0, inf]",
      );
  const touching = touchingBars(stop);
  if (touching) return touching;
  const closing = CLOSING.get(token.image);
  const wrong = tokens.find((other, at) => at > place && T.is(other, T.Unopened));
  let hint = `close it with "${closing ?? token.image}"`;
  if (wrong)
    hint += `, not with the ${quote(stop, wrong)} on line ${positionOf(report.source, wrong.startOffset).line}`;
  else if (token.image.includes("|") && isAfterComparison(tokens, place))
    hint += ', or write "or" between alternatives';
  return new Fault("unclosed-bracket", token, `this ${closing ? `"${token.image}"` : "norm"} is never closed`, hint);
}

export function unopened(stop: Stop): Fault | undefined {
  const { token } = stop;
  if (!token || !T.is(token, T.Unopened)) return undefined;
  const hint = /[)\]}⟩]/.test(token.image)
    ? "remove it, or add the opening bracket"
    : "add the opening bars; inside other bars, write norm(x) or abs(x)";
  return touchingBars(stop) ?? new Fault("unopened-bracket", token, `this ${quote(stop, token)} closes nothing`, hint);
}

export function members(stop: Stop): Fault | undefined {
  const { opener, previous, token, where, tokens, place } = stop;
  if (T.is(opener, T.OpenInterval) && !stop.wanted(T.StartsValue))
    return new Fault(
      "bad-brackets",
      where,
      "an interval has two ends",
      "write x in [0, 1], or x in {2, 5, 10} for a set",
    );
  if (opener || !T.is(previous, T.Closer) || !T.is(token, T.Caret)) return undefined;
  if (!tokens.slice(0, place).some((other) => T.is(other, T.Within))) return undefined;
  return new Fault(
    "syntax",
    where,
    "a set takes no power",
    "leave it out: the set holds for each entry, and var x[n] gives the length",
  );
}

export function range(stop: Stop): Fault | undefined {
  const { token, previous, opener, tokens, place, report } = stop;
  const isColon = T.is(token, T.Colon) || (T.is(previous, T.Colon) && T.is(opener, T.OpenIndex));
  if (!token || !(isColon || T.is(token, T.Dots))) return undefined;
  if (T.is(opener, T.OpenSquare) && !opener?.contents?.hasClause) {
    const hint =
      "an index touches its name, as in x[1..3] or A[:, j]; for a vector of numbers, write [i for i in 1..n]";
    return new Fault("bad-brackets", token, `${quote(stop, token)} cannot stand in a vector or a matrix`, hint);
  }
  if (opener && isColon && T.is(opener, T.OpenIndex)) {
    const from = tokens.indexOf(opener);
    const to = tokens.findIndex((other, at) => at >= place && T.is(other, T.CloseSquare));
    const written = excerpt(report.span(T.is(tokens[from - 1], T.Word) ? tokens[from - 1] : opener, tokens[to]));
    const mended = written.replace(/([^[,\s:]) ?: ?(?=[^\],\s:])/g, "$1..");
    const hint = /:[^,]*:/.test(written)
      ? "a range has no step; list the places, as in x[[2k - 1 for k in 1..5]]"
      : mended === written || /[[,] ?0 ?:|: ?-/.test(written)
        ? "write both ends, counted from 1 and included, as in x[2..end] or x[1..end - 1]"
        : `write ${mended}`;
    return new Fault("bad-brackets", token, 'a range is written with ".." between its two ends', hint);
  }
  if (!isColon)
    return new Fault("syntax", token, "a range has two ends, and stands only in an index or a for clause", CLAUSE_FORM);
  if (!tokens.slice(0, place).some((other) => T.is(other, T.For))) {
    const hint = "write an index in square brackets, as in x[1..3] or A[:, j]";
    return opener && new Fault("bad-brackets", token, '":" can only stand in an index', hint);
  }
  const hint = "write a range as 1..n, and the clause after what it repeats: x[i] >= 0 for i in 1..n";
  return new Fault("bad-clause", token, '":" cannot stand in a for clause', hint);
}
