import type { TokenType } from "chevrotain";
import { areKinds, isCommaGrid, lookAhead, opensLoop, opensSet } from "./lookahead.js";
import * as T from "./tokens.js";

/** The inside of one pair of brackets, or the statement outside all of them. */
interface Level {
  /** Spaces and line ends part items here. */
  readonly isLiteral: boolean;
  part: "value" | "loops" | "condition";
  /** The place of the opening bracket. */
  readonly open: number;
  isCommaGrid?: boolean;
}

/**
 * The tokens of one statement or expression, each given the kind that its place calls for: `in` as a keyword, `[` as
 * an index, a space as the gap between two items. After this the grammar needs one token of lookahead.
 */
export class Phrase {
  first: T.Token | undefined;
  last: T.Token | undefined;
  /** Whether there has been a relation outside brackets and before any clause. */
  hasRelation: boolean = false;
  hasUnclosed: boolean = false;
  /** The same, since the last comma or `or`. */
  private isCompared: boolean = false;
  private readonly outer: Level[] = [];
  private level: Level = { isLiteral: false, part: "value", open: -1 };
  private lastClosed: Level | undefined;

  constructor(
    private readonly tokens: readonly T.Token[],
    private readonly output: T.Token[],
  ) {}

  get isInBrackets(): boolean {
    return this.outer.length > 0;
  }

  get part(): Level["part"] {
    return this.level.part;
  }

  get isConstraint(): boolean {
    return !T.is(this.first, T.Heading);
  }

  private get startsAlternative(): boolean {
    return !this.isInBrackets && (!this.last || T.is(this.last, T.Or) || T.is(this.last, T.Colon));
  }

  add(place: number): void {
    const token = this.tokens[place];
    if (token.tokenType === T.Comma && this.isIdleComma(place)) return;
    if (this.level.isLiteral && token.spacing !== "none") this.partItems(place);
    const type = this.kindOf(place);
    if (type) T.retag(token, type);
    this.output.push(token);
    this.first ??= token;
    this.last = token;
    if (token.tokenType !== T.Numeral && token.tokenType !== T.Word) this.follow(token, place);
  }

  /** The keyword that a word would be if it came next. */
  keywordAt(place: number): TokenType | undefined {
    const next = this.tokens[place + 1];
    const afterValue = T.is(this.last, T.EndsValue);
    const { image } = this.tokens[place];
    if (image === "in" && this.part === "loops") return this.startsLoop(this.output.at(-2)) ? T.In : undefined;
    if (image === "in") return this.isMembership(place) ? T.Within : undefined;
    if (afterValue && !this.isInBrackets && this.tokens[place].spacing !== "line") {
      if (T.is(this.first, T.Var) && areKinds(this.tokens, place)) return T.Kind;
      if (T.is(this.first, T.Param) && image === "complex" && !this.isCompared) return T.Complex;
    }
    if (image === "from") {
      const namesFile = T.is(next, T.Quoted) || T.is(next, T.UnclosedText) || this.tokens[place].spacing === "space";
      return T.is(this.first, T.Param) && !this.isInBrackets && afterValue && namesFile ? T.From : undefined;
    }
    if (image === "not") return this.part === "condition" && !afterValue && !T.is(next, T.Infix) ? T.Not : undefined;
    if (image !== "and" && image !== "or") return undefined;
    const joinsConstraints =
      this.hasRelation && !this.isInBrackets && next?.spacing === "space" && this.startsConstraint(place + 1);
    if (!afterValue || !(this.part === "condition" || joinsConstraints)) return undefined;
    return image === "and" ? T.And : T.Or;
  }

  private startsConstraint(place: number): boolean {
    if (!T.is(this.tokens[place], T.Sign)) return T.is(this.tokens[place], T.StartsValue);
    return this.tokens[place + 1]?.spacing === "none" && lookAhead(this.tokens, place).hasRelation;
  }

  private isMembership(place: number): boolean {
    const hasSubject = T.is(this.last, T.EndsValue) && !this.isCompared && this.part === "value" && !this.isInBrackets;
    return hasSubject && (this.isConstraint || T.is(this.first, T.Var)) && opensSet(this.tokens, place);
  }

  private startsLoop(token: T.Token | undefined): boolean {
    return T.is(token, T.For) || T.is(token, T.NextLoop);
  }

  /** A comma before `for` or `axis`, or after the last item of a literal. */
  private isIdleComma(place: number): boolean {
    const next = this.tokens[place + 1];
    const endsRow = this.level.isLiteral && (T.is(next, T.CloseSquare) || T.is(next, T.Semicolon));
    return T.is(this.last, T.EndsValue) && (endsRow || T.is(next, T.For) || T.is(next, T.Axis));
  }

  /** As in MATLAB, a sign with a space before it and none after it starts an item. */
  private partItems(place: number): void {
    const token = this.tokens[place];
    if (!this.last || !T.is(this.last, T.EndsValue)) return;
    const isRow = token.spacing === "line";
    const isSigned = T.is(token, T.Sign) && (isRow || this.tokens[place + 1].spacing === "none");
    if (!isSigned && !T.is(token, T.StartsValue)) return;
    // In `[A'P + P A, P B; B'P, -I]` the commas account for every block, so a space is a product.
    const couldMultiply = !isRow && !isSigned && token.tokenType !== T.Numeral && token.tokenType !== T.OpenSquare;
    if (couldMultiply && (this.level.isCommaGrid ??= isCommaGrid(this.tokens, this.level.open))) return;
    this.output.push(T.makeToken(isRow ? T.NextRow : T.NextItem, "", T.endOf(this.last), "none"));
  }

  private kindOf(place: number): TokenType | undefined {
    const token = this.tokens[place];
    switch (token.tokenType) {
      case T.Word:
        return this.keywordAt(place);
      case T.In:
        return this.isMembership(place) ? T.Within : undefined;
      case T.Nonconvex:
        return this.first && T.Word;
      case T.SubjectTo:
        return T.Misplaced;
      case T.Comma:
        return this.part === "loops" && opensLoop(this.tokens, place + 1) ? T.NextLoop : undefined;
      case T.OpenSquare:
        if (T.is(this.last, T.Within)) return T.OpenInterval;
        return this.isIndex(token) ? T.OpenIndex : undefined;
      case T.OpenRound:
        return token.contents?.hasRelation && (this.part === "condition" || this.startsAlternative)
          ? T.OpenCondition
          : undefined;
      default:
        return undefined;
    }
  }

  private isIndex(bracket: T.Token): boolean {
    if (bracket.spacing !== "none") {
      const isDeclaration = T.is(this.first, T.Param) || T.is(this.first, T.Var);
      const before = this.output.at(-2);
      const isDeclared = before === this.first || T.is(before, T.Comma);
      return isDeclaration && isDeclared && !this.isInBrackets && T.is(this.last, T.Word);
    }
    // `[1 2][3; 4]` can only be a product.
    if (T.is(this.last, T.CloseSquare)) return !(this.lastClosed?.isLiteral && bracket.contents?.hasSemicolon);
    return T.is(this.last, T.Word) || T.is(this.last, T.CloseRound);
  }

  private follow(token: T.Token, place: number): void {
    const type = token.tokenType;
    if (token.contents) {
      this.hasRelation ||= type === T.OpenCondition && this.part === "value";
      this.outer.push(this.level);
      const isLiteral = type === T.OpenSquare && !token.contents.hasClause;
      this.level = { isLiteral, open: place, part: type === T.OpenCondition ? "condition" : "value" };
    } else if (T.is(token, T.Closer)) {
      this.lastClosed = this.level;
      this.level = this.outer.pop() as Level;
    } else if (type === T.For) this.level.part = "loops";
    else if (type === T.If) this.level.part = "condition";
    else if (type === T.Unclosed) this.hasUnclosed = true;
    else if (this.isInBrackets || this.part !== "value") return;
    else if (T.is(token, T.Relation) || type === T.Within) this.hasRelation = this.isCompared = true;
    else if (type === T.Comma || type === T.Or) this.isCompared = false;
  }
}
