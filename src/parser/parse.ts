import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { LIMITS } from "../diagnostics/limits.js";
import type { Source } from "../diagnostics/span.js";
import { pairBrackets, tooDeepOffset } from "./brackets.js";
import { foreignCommentFault, isPlainlyComment } from "./characters.js";
import { Grammar } from "./grammar.js";
import { layOutExpression, layOutModel } from "./layout.js";
import { lex } from "./lexer.js";
import { doubtfulWords, withPlainReadings } from "./plain-words.js";
import { Report, tooDeep } from "./report.js";
import type { Expression, Program, Statement } from "./syntax.js";
import * as T from "./tokens.js";

let shared: Grammar | undefined;

function grammar(): Grammar {
  return (shared ??= new Grammar(false));
}

/** The tokens with their brackets paired, or undefined for a text past a limit. */
function tokensOf(report: Report): T.Token[] | undefined {
  const { source } = report;
  if (source.text.length > LIMITS.sourceLength) {
    const message = `this text has ${source.text.length} characters, and the limit is ${LIMITS.sourceLength}`;
    report.error("too-large", { source, start: 0, end: 1 }, message, 'keep large data in files: param A from "A.csv"');
    return undefined;
  }
  const start = tooDeepOffset(source.text);
  if (start !== undefined) {
    report.fault(tooDeep({ source, start, end: start + 1 }));
    return undefined;
  }
  // A comment of another language is reported and dropped, which leaves the statement around it whole.
  const tokens = lex(source.text).tokens.filter((token) => {
    const isComment = token.tokenType === T.ForeignComment && isPlainlyComment(token);
    if (isComment) report.fault(foreignCommentFault(token));
    return !isComment;
  });
  const deep = pairBrackets(tokens);
  if (deep) report.fault(tooDeep(deep));
  return deep ? undefined : tokens;
}

function statementsOf(tokens: readonly T.Token[], interactive: boolean, report: Report): Statement[] {
  return grammar().readModel(layOutModel(tokens, interactive, report), interactive, report);
}

/** The statements of a text in which the words at these offsets are names. */
function plainStatements(source: Source, offsets: ReadonlySet<number>, interactive: boolean): Statement[] {
  const report = new Report(source);
  const tokens = tokensOf(report) ?? [];
  for (const token of tokens) if (offsets.has(token.startOffset)) T.retag(token, T.PlainWord);
  return statementsOf(tokens, interactive, report);
}

/** Reads a model. A statement with a fault becomes a `BrokenStatement`. Only `interactive` allows a bare expression. */
export function parse(
  source: Source,
  { interactive = false }: { interactive?: boolean } = {},
): { program: Program; diagnostics: Diagnostic[] } {
  const report = new Report(source);
  const tokens = tokensOf(report);
  const usual = tokens ? statementsOf(tokens, interactive, report) : [];
  const doubts = doubtfulWords(tokens ?? [], usual);
  const statements =
    doubts.size === 0 ? usual : withPlainReadings(usual, plainStatements(source, doubts, interactive), doubts);
  return { program: { statements }, diagnostics: report.diagnostics };
}

/** Reads a text that is one expression. There is either an expression or an error. */
export function parseExpression(source: Source): { expression?: Expression; diagnostics: Diagnostic[] } {
  const report = new Report(source);
  const tokens = tokensOf(report);
  if (tokens?.length === 0) report.error("missing-operand", { source, start: 0, end: 0 }, "a value is missing");
  const expression = tokens?.length ? grammar().readExpression(layOutExpression(tokens), report) : undefined;
  return { ...(report.faults === 0 && { expression }), diagnostics: report.diagnostics };
}

/** Whether more lines could finish the text: it ends inside brackets, or after an operator, a comma or a keyword. */
export function isIncomplete(text: string): boolean {
  const report = new Report({ text });
  const tokens = tokensOf(report);
  if (!tokens?.length) return false;
  const laidOut = layOutModel(tokens, true, report);
  const statement = laidOut.slice(laidOut.findLastIndex((token) => T.is(token, T.Boundary)) + 1);
  const isBeyondHelp = [T.Unopened, T.UnclosedText, T.ForeignComment].some((type) =>
    statement.some((token) => T.is(token, type)),
  );
  if (isBeyondHelp) return false;
  const last = tokens[tokens.length - 1];
  if (T.is(last, T.Nonconvex)) return false;
  return statement.some((token) => T.is(token, T.Unclosed)) || (!T.is(last, T.EndsValue) && last.image !== ";");
}
