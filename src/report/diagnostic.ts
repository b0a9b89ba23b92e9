import type { Diagnostic, Place } from "../diagnostics/diagnostic.js";
import { printable, shorten, widthOf, type Style } from "./text.js";

/** Cells of a source line that are shown, and of those the most that stand before the mark in a longer line. */
const SHOWN = 100;
const LEADING = 30;

function visible(text: string): string {
  return printable(text.replaceAll("\t", "    "));
}

export function markedText({ sourceLine = "", sourceColumn = 1, line, column, endLine, endColumn }: Place): string {
  return visible(sourceLine.slice(column - sourceColumn, endLine === line ? endColumn - sourceColumn : undefined));
}

/** The source line, cut to a window around its marked part, with the cells before the mark and under it. */
export function windowOn(place: Place): { text: string; indent: number; width: number } {
  const { sourceLine = "", sourceColumn = 1, column } = place;
  const start = column - sourceColumn;
  const [marked, rest] = [markedText(place), visible(sourceLine.slice(start))];
  const lead = [...visible(sourceLine.slice(0, start))];
  const isCut = sourceColumn > 1 || (lead.length > LEADING && widthOf(lead.join("") + marked) > SHOWN);
  const before = isCut ? `…${lead.slice(-LEADING).join("")}` : lead.join("");
  const text = shorten(before + rest, SHOWN).trimEnd();
  const indent = widthOf(before);
  return { text, indent, width: Math.max(1, Math.min(widthOf(marked), widthOf(text) - indent)) };
}

/** A verdict on convexity heads the diagnostic, and its evidence stands at the mark. */
function splitMessage({ code, message, sourceLine }: Diagnostic): [headline: string, evidence?: string] {
  const parts =
    code === "not-convex" && sourceLine ? /^(.*? (?:convex|concave)): (.*)$/.exec(printable(message)) : null;
  return parts ? [parts[1], parts[2]] : [printable(message)];
}

export function renderDiagnostic(diagnostic: Diagnostic, style: Style): string {
  const { severity, code, hint, file, line, column, sourceLine } = diagnostic;
  const colour = severity === "error" ? style.red : style.yellow;
  const [headline, evidence] = splitMessage(diagnostic);
  const lines = [style.bold(`${colour(`${severity}[${code}]`)}: ${headline}`)];
  const margin = " ".repeat(String(line).length + 1);
  const where = [...(file === undefined ? [] : [printable(file)]), ...(sourceLine === undefined ? [] : [line, column])];
  if (where.length > 0) lines.push(`${margin}${style.cyan("-->")} ${where.join(":")}`);
  if (sourceLine !== undefined) {
    const { text, indent, width } = windowOn(diagnostic);
    const gutter = style.cyan(`${margin} |`);
    const mark = colour("^".repeat(width) + (evidence ? ` ${evidence}` : ""));
    lines.push(gutter, `${style.cyan(` ${line} |`)} ${text}`.trimEnd(), `${gutter} ${" ".repeat(indent)}${mark}`);
    if (hint) lines.push(gutter);
  }
  if (hint) lines.push(`${style.bold("hint")}: ${printable(hint)}`);
  return `${lines.join("\n")}\n`;
}
