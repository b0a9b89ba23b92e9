import { fail, ModelError } from "../../diagnostics/diagnostic.js";
import type { Source } from "../../diagnostics/span.js";
import type { Model } from "../../ir/model.js";
import { ModelBuilder } from "../reading/builder.js";
import { failAtEnd } from "../reading/lines.js";
import { refuse } from "../reading/refusal.js";
import { indicatorsSection, setsSection } from "./discrete.js";
import { MpsLines } from "./lines.js";
import { coneSection, quadraticSection } from "./nonlinear.js";
import {
  boundsSection,
  columnsSection,
  findObjective,
  rowBounds,
  rowsSection,
  rowValuesSection,
  type MpsFile,
  type Section,
} from "./sections.js";

type Opener = (file: MpsFile, keyword: string) => Section;

/** A section with one value, which stands on the header's line or on the next. */
function oneValue(take: (file: MpsFile, field: number) => void): Opener {
  return (file, keyword) => {
    const { lines } = file;
    const header = lines.span();
    let isRead = lines.count > 1;
    if (isRead) take(file, 1);
    const readLine = (): void => {
      if (isRead || lines.count > 1) fail("file-syntax", lines.span(), `${keyword} takes one value`);
      take(file, 0);
      isRead = true;
    };
    const close = (): void => {
      if (!isRead) fail("file-syntax", header, `${keyword} has no value`);
    };
    return { readLine, close };
  };
}

const senseSection = oneValue(({ lines, model }, k) => {
  const word = /^(min|max)(?:imi[sz]e|imum)?$/i.exec(lines.field(k));
  if (!word) fail("file-syntax", lines.span(k), `expected MIN or MAX, but found ${lines.quote(k)}`);
  model.sense = word[1].toLowerCase() === "max" ? "maximize" : "minimize";
});

function noLines({ lines }: MpsFile): Section {
  return {
    readLine: () => fail("file-syntax", lines.span(0), `expected a section such as ROWS, but found ${lines.quote(0)}`),
  };
}

/** An empty section of this kind does no harm. */
function refused(kind: string): Opener {
  return ({ lines }, keyword) => ({ readLine: () => refuse(lines.span(), `this is an entry of ${keyword}`, kind) });
}

const SECTIONS = new Map<string, Opener>([
  ["NAME", noLines],
  ["OBJSENSE", senseSection],
  ["OBJSENS", senseSection],
  ["OBJSEN", senseSection],
  ["OBJNAME", oneValue((file, k) => (file.objectiveName = { name: file.lines.field(k), span: file.lines.span(k) }))],
  ["ROWS", rowsSection],
  ["LAZYCONS", rowsSection],
  ["USERCUTS", rowsSection],
  ["COLUMNS", columnsSection],
  ["RHS", (file) => rowValuesSection(file, "rhs")],
  ["RANGES", (file) => rowValuesSection(file, "range")],
  ["BOUNDS", boundsSection],
  ["QUADOBJ", quadraticSection],
  ["QSECTION", quadraticSection],
  ["QMATRIX", quadraticSection],
  ["QCMATRIX", quadraticSection],
  ["CSECTION", coneSection],
  ["SOS", setsSection],
  ["SETS", setsSection],
  ["INDICATORS", indicatorsSection],
  ["GENCONS", refused("general constraints")],
  ["PWLOBJ", refused("piecewise-linear sections")],
  ["PWLCON", refused("piecewise-linear sections")],
  ["ENDATA", noLines],
]);

export function isSectionName(word: string): boolean {
  return SECTIONS.has(word.toUpperCase());
}

/** Free files may start a data line in the first column, even with a set called RHS, and may indent a header. */
function headerOf({ lines, model }: MpsFile, current: string): string | undefined {
  if (lines.isIndented() && lines.count > 1 && current !== "") return undefined;
  const keyword = lines.field(0).toUpperCase();
  if (!SECTIONS.has(keyword)) {
    const takesOneWord = current.startsWith("OBJ") || current === "CSECTION";
    if (lines.isIndented() || lines.count > 1 || takesOneWord) return undefined;
    fail("file-syntax", lines.span(), `${lines.quote(0)} is not a section of an MPS file`);
  }
  if (lines.isIndented() && ["CSECTION", "COLUMNS", "SOS", "SETS"].includes(current)) {
    return model.columnsByName.has(lines.field(0)) ? undefined : keyword;
  }
  const isLongHeader = keyword === "CSECTION" || (keyword === "NAME" && current !== "COLUMNS");
  return lines.count <= 2 || isLongHeader ? keyword : undefined;
}

/** Some QP files add their quadratic section after ENDATA, under a second NAME. Other text there is ignored. */
function readSections(file: MpsFile): void {
  const { lines } = file;
  let current = "";
  let section = noLines(file);
  while (lines.next()) {
    if (current === "ENDATA" && (lines.isIndented() || !SECTIONS.has(lines.field(0)))) break;
    const keyword = headerOf(file, current);
    if (keyword === undefined) {
      if (file.isFixed) lines.cutFixed();
      section.readLine();
    } else {
      section.close?.();
      section = SECTIONS.get(keyword)!(file, keyword);
      current = keyword;
    }
  }
  if (current !== "ENDATA") failAtEnd(lines.source, "ENDATA");
}

/** PuLP records the sense only in a comment, which solvers skip. */
function warnOfSenseComment(source: Source, model: ModelBuilder): void {
  const comment = "*SENSE:Maximize";
  if (model.sense === "maximize" || !source.text.startsWith(comment)) return;
  const span = { source, start: 0, end: comment.length };
  model.warn(span, "this is only a comment, so the objective is minimized", "to maximize, add the line OBJSENSE MAX");
}

/** An integer column that BOUNDS does not mention is binary, by a custom that not every solver keeps. */
function boundUnboundedIntegers(model: ModelBuilder): void {
  const columns = model.columns.filter(({ whole, span, boundSpan }) => whole && boundSpan === span);
  for (const column of columns) column.upper = 1;
  if (columns.length === 0) return;
  const others = columns.length > 1 ? `, like ${columns.length - 1} more,` : "";
  const message = `this integer column${others} has no bounds and is taken as binary, as in HiGHS and SCIP`;
  model.warn(columns[0].span, message, "for no upper bound, give it the bound PL");
}

function readAs(source: Source, isFixed: boolean): Model {
  const model = new ModelBuilder();
  const file: MpsFile = { lines: new MpsLines(source, "*"), model, rows: [], rowsByName: new Map(), isFixed };
  readSections(file);
  file.rows.forEach((row, k) => ([model.rows[k].lower, model.rows[k].upper] = rowBounds(row)));
  model.objectiveRow = findObjective(file);
  if (model.objectiveRow !== undefined) model.objectiveConstant = 0 - file.rows[model.objectiveRow].rhs;
  warnOfSenseComment(source, model);
  boundUnboundedIntegers(model);
  return model.build();
}

/**
 * Reads an MPS or QPS file. Splitting at blanks serves fixed files too, unless a name holds a space or is left
 * out; then that fails, and the fixed columns are tried. If both fail, the reading that got further names the fault.
 */
export function readMps(source: Source): Model {
  const faults: ModelError[] = [];
  for (const isFixed of [false, true]) {
    try {
      return readAs(source, isFixed);
    } catch (fault) {
      if (!(fault instanceof ModelError)) throw fault;
      faults.push(fault);
    }
  }
  const [free, fixed] = faults;
  throw fixed.diagnostics[0].line > free.diagnostics[0].line ? fixed : free;
}
