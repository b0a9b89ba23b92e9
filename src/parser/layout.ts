import { isLabel, isMinOrMax, isUsedAsName, lookAhead, opensLoop, opensStatement } from "./lookahead.js";
import { Phrase } from "./phrase.js";
import type { Report } from "./report.js";
import * as T from "./tokens.js";

/** Decides where each statement begins and ends, and puts a boundary token there. */
class Layout {
  private readonly output: T.Token[] = [];
  private phrase: Phrase;
  private hasObjective: boolean = false;
  /** Whether the line before began with a sign, and was added to a statement that was already whole. */
  private wasExtended: boolean = false;
  /** Spares each line of a long unclosed literal from looking ahead over all the others. */
  private withoutRelationUntil: number = 0;

  constructor(
    private readonly tokens: readonly T.Token[],
    private readonly interactive: boolean,
    private readonly report: Report,
  ) {
    this.phrase = new Phrase(tokens, this.output);
  }

  run(): T.Token[] {
    for (let place = 0; place < this.tokens.length; place++) {
      if (this.phrase.isInBrackets) this.phrase.add(place);
      else this.step(place);
    }
    return this.output;
  }

  private step(place: number): void {
    const token = this.tokens[place];
    const { last } = this.phrase;
    const followsWord = T.is(last, T.Nonconvex) && !T.is(token, T.Semicolon);
    if (last && (followsWord || (token.spacing === "line" && !this.continues(place)))) {
      this.end(T.makeToken(T.NextStatement, "", T.endOf(last), "none"));
    }
    if (this.isBoundary(place)) {
      if (token.tokenType !== T.SubjectTo) T.retag(token, T.NextStatement);
      return this.end(token);
    }
    const previous = this.tokens[place - 1];
    if (token.tokenType === T.Colon && (T.is(previous, T.SubjectTo) || T.is(previous, T.Sense))) return;
    if (!this.phrase.first) this.begin(place);
    this.phrase.add(place);
  }

  private end(boundary: T.Token): void {
    this.output.push(boundary);
    this.phrase = new Phrase(this.tokens, this.output);
    this.wasExtended = false;
  }

  private begin(place: number): void {
    const [token, next] = [this.tokens[place], this.tokens[place + 1]];
    if (isMinOrMax(token) && this.isObjective(place)) T.retag(token, T.Sense);
    else if (isLabel(this.tokens, place)) T.retag(token, T.Label);
    else if (T.isWord(token, "data") && this.namesFile(next, this.tokens[place + 2], place)) T.retag(token, T.Data);
    this.hasObjective ||= token.tokenType === T.Sense;
  }

  /** Also true of a file name whose quotes are wrong or missing, so that the message can say so. */
  private namesFile(first: T.Token | undefined, second: T.Token | undefined, place: number): boolean {
    if (T.is(first, T.Quoted) || T.is(first, T.UnclosedText)) return true;
    if (first?.spacing !== "space" || lookAhead(this.tokens, place).hasRelation) return false;
    return !this.interactive || T.is(first, T.Prime) || T.is(second, T.Stray);
  }

  /** Whether `min` or `max` starts an objective, and is not a function, a label or a name. */
  private isObjective(place: number): boolean {
    const next = this.tokens[place + 1];
    if (next === undefined || isUsedAsName(this.tokens, place)) return false;
    if (T.is(next, T.StartsValue) && !T.is(next, T.Opener) && !T.is(next, T.Unclosed)) return true;
    const { hasRelation, hasComma, end } = lookAhead(this.tokens, place + 1);
    if (T.is(this.tokens[end], T.SubjectTo)) return true;
    const isApplied = next.spacing === "none" && (next.image === "(" || next.image === "[");
    if (hasRelation)
      return !this.hasObjective && !isApplied && !T.is(next, T.Colon) && (hasComma || T.is(next, T.OpenNorm));
    return !isApplied || !(this.interactive || this.hasObjective);
  }

  private isBoundary(place: number): boolean {
    const { first, last, hasUnclosed } = this.phrase;
    switch (this.tokens[place].tokenType) {
      case T.SubjectTo:
        return (!first || T.is(last, T.EndsValue) || T.is(last, T.Sense)) && !isUsedAsName(this.tokens, place);
      case T.Semicolon:
        return !hasUnclosed;
      case T.Comma:
        return first !== undefined && !hasUnclosed && this.commaEnds(place);
      default:
        return false;
    }
  }

  private commaEnds(place: number): boolean {
    const { first, hasRelation, isConstraint, part } = this.phrase;
    const next = this.tokens[place + 1];
    if (next === undefined || T.is(next, T.Semicolon)) return true;
    if (T.is(next, T.For) || (part === "loops" && opensLoop(this.tokens, place + 1))) return false;
    // In `for i, j in 1..n` the comma belongs to the faulty clause.
    if (T.is(this.tokens[place - 2], T.For)) return false;
    if (isConstraint) return hasRelation || opensStatement(this.tokens, place + 1);
    const isList = T.is(first, T.Param) || T.is(first, T.Var);
    if (next.spacing !== "line") return !isList && T.is(next, T.Heading);
    if (opensStatement(this.tokens, place + 1)) return true;
    return !isList && !(T.is(first, T.Let) && T.is(this.tokens[place + 2], T.Equals));
  }

  /** Whether the line that starts here belongs to the statement before it. */
  private continues(place: number): boolean {
    const token = this.tokens[place];
    const { first, last, hasRelation, hasUnclosed, isConstraint } = this.phrase;
    if (opensStatement(this.tokens, place)) return false;
    if (T.is(token, T.Infix) || T.is(token, T.Comma)) return true;
    const lacksRelation = isConstraint && !hasRelation;
    if (hasUnclosed) return (lacksRelation && T.is(token, T.Sign)) || this.staysInUnclosed(place);
    if (T.is(last, T.Heading)) return last === first;
    if (!T.is(last, T.EndsValue)) return true;
    if (T.is(token, T.Word) && this.phrase.keywordAt(place)) return true;
    const isObjective = T.is(first, T.Sense) && !hasRelation;
    if (T.is(token, T.Sign)) return isObjective || lacksRelation || this.extendsWhole(place);
    return isObjective && T.is(token, T.StartsValue) && this.multipliesObjective(place);
  }

  /** An unclosed bracket takes the lines that follow, up to one that has a relation. */
  private staysInUnclosed(place: number): boolean {
    if (place < this.withoutRelationUntil) return true;
    const { hasRelation, end } = lookAhead(this.tokens, place);
    if (!hasRelation) this.withoutRelationUntil = end;
    return !hasRelation;
  }

  /** A line that starts with a sign adds to the statement above, unless it has a relation of its own. */
  private extendsWhole(place: number): boolean {
    if (!lookAhead(this.tokens, place).hasRelation) return (this.wasExtended = true);
    if (!this.phrase.isConstraint) return false;
    const sign = this.tokens[place];
    const looksInfix = this.tokens[place + 1].spacing !== "none" && !T.is(this.phrase.last, T.Numeral);
    const hint =
      "to continue the line above, move the sign to its end; for a new constraint, end that line with a comma";
    if (T.is(sign, T.Plus)) {
      this.report.error("two-readings", sign, "this line may be a new constraint, or continue the one above", hint);
    } else if (looksInfix || this.wasExtended) {
      this.report.warn(
        "two-readings",
        sign,
        "this line is read as a new constraint, not as part of the one above",
        hint,
      );
    }
    return false;
  }

  private multipliesObjective(place: number): boolean {
    if (lookAhead(this.tokens, place).hasRelation) return false;
    const hint = 'start the line with "+" to add it or with "*" to multiply; constraints need "st" and a relation';
    this.report.warn(
      "two-readings",
      this.tokens[place],
      "this line is read as a factor of the objective above it",
      hint,
    );
    return true;
  }
}

/** The tokens of a model, ready for the grammar. Brackets must have been paired. */
export function layOutModel(tokens: readonly T.Token[], interactive: boolean, report: Report): T.Token[] {
  return new Layout(tokens, interactive, report).run();
}

/** The tokens of a lone expression, in which line ends matter only inside literals. */
export function layOutExpression(tokens: readonly T.Token[]): T.Token[] {
  const output: T.Token[] = [];
  const phrase = new Phrase(tokens, output);
  tokens.forEach((_, place) => phrase.add(place));
  return output;
}
