import { fail } from "../../diagnostics/diagnostic.js";
import type { Indicator, SetDraft } from "../reading/discrete.js";
import { refuse } from "../reading/refusal.js";
import { expectColumn, type LpFile } from "./expression.js";

const CONDITION = /[^\s<>=:\\]+\s*==?\s*[^\s<>=\\-]+\s*(?:->|<->|<-(?!\s*[\d.]))/y;
const SET_HEADER = /(?:([^\s:\\]+)\s*:\s*)?S([12])\s*::/iy;

/** The `b = 1 ->` before a row. */
export function takeIndicator(file: LpFile): Indicator | undefined {
  const { scanner } = file;
  const start = scanner.position;
  if (!scanner.peek(CONDITION)) return undefined;
  const column = expectColumn(file);
  const value = scanner.takeRelation() && scanner.takeNumber();
  const span = scanner.spanFrom(start);
  if (value !== 0 && value !== 1) fail("file-syntax", span, "a condition gives a binary variable the value 0 or 1");
  if (!scanner.takeMatch(/->/y))
    refuse(scanner.nextWord(), "this row sets its indicator", "conditions that run from a row to a variable");
  return { column, value, span };
}

export function readMarked(file: LpFile, mark: "integers" | "binaries" | "semicontinuous"): void {
  const start = file.scanner.position;
  const column = file.model.columns[expectColumn(file)];
  column[mark === "semicontinuous" ? mark : "whole"] = file.scanner.spanFrom(start);
  column.isBinary ||= mark === "binaries";
}

/** `NAME: S1:: x:1 y:2` */
export function readSet(file: LpFile, endsSection: (file: LpFile) => boolean): void {
  const { scanner, model } = file;
  const start = scanner.position;
  const [, name = `sos${model.sets.length + 1}`, order] =
    scanner.takeMatch(SET_HEADER) ?? scanner.expected("a set, as in s: S1:: x:1 y:2");
  const members: SetDraft["members"] = [];
  while (!endsSection(file) && !scanner.peek(SET_HEADER)) {
    const column = expectColumn(file);
    const weight = scanner.take(":") ? scanner.takeValue() : undefined;
    members.push({ column, weight: weight ?? scanner.expected("a colon and a weight") });
  }
  model.sets.push({ name, span: scanner.spanFrom(start), order: order === "1" ? 1 : 2, members });
}
