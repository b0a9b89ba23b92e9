import { fail } from "../../diagnostics/diagnostic.js";
import type { SetDraft } from "../reading/discrete.js";
import { columnAt, rowAt, type MpsFile, type Section } from "./sections.js";

/** A set opens with `S1 NAME` or `S1 SOS NAME PRIORITY`. A member is `[SET] COLUMN [WEIGHT]`, or has a colon before its weight. */
export function setsSection(file: MpsFile): Section {
  const { lines, model } = file;
  let set: SetDraft | undefined;
  const readLine = (): void => {
    const order = /^S([12])$/i.exec(lines.field(0))?.[1];
    const isNumber = (k: number): boolean => !Number.isNaN(lines.tryNumber(k));
    const namesColumn = (k: number): boolean => k < lines.count && model.columnsByName.has(lines.field(k));
    const isMember =
      set && (lines.count === 2 ? namesColumn(0) && isNumber(1) : lines.field(0) === set.name && namesColumn(1));
    if (order && !isMember) {
      const field = lines.count > 2 && lines.field(1).toUpperCase() === "SOS" ? 2 : 1;
      const name = field < lines.count ? lines.field(field) : `sos${model.sets.length + 1}`;
      return void model.sets.push((set = { name, span: lines.span(), order: order === "1" ? 1 : 2, members: [] }));
    }
    if (!set) fail("file-syntax", lines.span(0), `expected S1 or S2, but found ${lines.quote(0)}`);
    const last = lines.count - 1;
    const [, joined, weight] = (!namesColumn(last) && /^(.+):([^:]+)$/.exec(lines.field(last))) || [];
    if (last <= 1 && model.columnsByName.has(joined) && Number.isFinite(Number(weight)))
      return void set.members.push({ column: model.columnsByName.get(joined) as number, weight: Number(weight) });
    if (lines.count > 1) lines.expect("a column and its weight", 2, 3);
    const hasWeight = lines.count === 3 || (lines.count === 2 && !(lines.field(0) === set.name && namesColumn(1)));
    set.members.push({
      column: columnAt(file, hasWeight ? last - 1 : last),
      weight: hasWeight ? lines.finite(last) : set.members.length + 1,
    });
  };
  return { readLine };
}

export function indicatorsSection(file: MpsFile): Section {
  const { lines, model } = file;
  const readLine = (): void => {
    lines.expect("IF, a row, a column, and 0 or 1", 4);
    const [row, value] = [model.rows[rowAt(file, 1)], lines.number(3)];
    if (lines.field(0).toUpperCase() !== "IF")
      fail("file-syntax", lines.span(0), `expected IF, but found ${lines.quote(0)}`);
    if (value !== 0 && value !== 1) fail("file-syntax", lines.span(3), "an indicator has the value 0 or 1");
    if (row.isFree || row.indicator)
      fail("file-reference", lines.span(1), `the row ${lines.quote(1)} is an N row, or has an indicator already`);
    row.indicator = { column: columnAt(file, 2), value, span: lines.span() };
  };
  return { readLine };
}
