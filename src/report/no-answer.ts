import type { ConflictMember, Result } from "../types.js";
import { markedText, windowOn } from "./diagnostic.js";
import { inParts, listEntries, type Entries } from "./entries.js";
import { groupBy } from "./group.js";
import { displayName, listRows, LONGEST_LIST, type Listing, type ReportOptions } from "./listing.js";
import { renderTable, type Row } from "./table.js";
import { counted, formatCount, formatNumber, shorten } from "./text.js";

const MOST_LINES = 24;
const MOST_NAMES = 3;
const LONGEST_TEXT = 80;
/** A ray's largest entry has size 1, and it is checked to about this accuracy. */
const STANDING_STILL = 1e-7;

function memberName({ name, label }: ConflictMember, options: ReportOptions): string {
  return displayName(label === undefined ? name : `${name} (${label})`, options);
}

/** One row for each constraint as written, however many of its entries take part. Those that share a line show their own part. */
function sourceRows(members: readonly ConflictMember[], options: ReportOptions): Row[] {
  const groups = [...groupBy(members, ({ name, line }) => `${name.replace(/\[.*/s, "")} ${line}`).values()];
  const rows = groups.slice(0, options.isFull ? undefined : MOST_LINES).map((group): Row => {
    const names = group.slice(0, options.isFull ? undefined : MOST_NAMES).map((member) => memberName(member, options));
    const more = group.length > names.length ? ` and ${formatCount(group.length - names.length)} more` : "";
    const [first] = group;
    const isShared = groups.some(([other]) => other.line === first.line && other.column !== first.column);
    const text = isShared ? shorten(markedText(first), LONGEST_TEXT) : windowOn(first).text;
    return [`  ${names.join(", ")}${more}`, `line ${first.line}`, `| ${text.trim()}`];
  });
  return groups.length > rows.length
    ? [...rows, { remark: `  … ${counted(groups.length - rows.length, "more constraint")}` }]
    : rows;
}

function describeMove(member: ConflictMember, options: ReportOptions): string[] {
  if (!member.move) return [];
  const { bound, attainable, limit, isEnough } = member.move;
  const digits = [6, 9, 12].find((count) => formatNumber(attainable, count) !== formatNumber(limit, count)) ?? 17;
  const best = `the ${bound === "upper" ? "least" : "most"} attainable is ${formatNumber(attainable, digits)}`;
  const rest = isEnough ? "" : " (another conflict would remain)";
  return [`  ${memberName(member, options)}: ${best}, and the limit is ${formatNumber(limit, digits)}${rest}`];
}

export function renderConflict({ conflictDetails }: Result, options: ReportOptions): string[][] {
  if (!conflictDetails?.members.length) return [];
  const { members, isMinimal } = conflictDetails;
  const heading =
    members.length === 1
      ? "This constraint cannot hold:"
      : `These ${formatCount(members.length)} constraints cannot hold together:`;
  const moves = members.flatMap((member) => describeMove(member, options));
  return [
    [heading, ...renderTable(undefined, sourceRows(members, options), options.style)],
    isMinimal ? [] : ["The search ended early, so this set may not be minimal: some of them may not be needed."],
    moves.length > 0 ? ["How far each would have to move alone:", ...moves] : [],
  ];
}

const RUNAWAY: Listing<Entries> = {
  short: LONGEST_LIST,
  isNotable: ({ values }, k) => Math.abs(values[k] ?? 0) > STANDING_STILL,
  cellsOf: ({ values }, k) => [(values[k] ?? 0) > 0 ? "rises" : "falls", values[k] ?? 0],
  describeRest: (notable) => (notable === 0 ? " stay as they are" : `, of which ${formatCount(notable)} run away`),
};

export function renderRay(result: Result, options: ReportOptions): string[][] {
  const moves = (row: Row): boolean => "remark" in row || Math.abs(Number(row[2])) > STANDING_STILL;
  const moving = inParts(listEntries(result, "ray")).filter((item) =>
    item.values.some((_, k) => RUNAWAY.isNotable(item, k)),
  );
  if (moving.length === 0) return [];
  const table = renderTable(
    ["variable", "direction", "rate"],
    listRows(moving, RUNAWAY, options).filter(moves),
    options.style,
  );
  return [["The objective improves without end as these variables run away:"], table];
}
