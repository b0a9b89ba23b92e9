import type { DenseMatrix } from "../../../linalg/matrix.js";
import { readingsOf } from "./cell.js";
import type { Reporter, SheetRow } from "./rows.js";

const MISSING = String.raw`(?:missing|no[ _-]?data|not available|unavailable|fill[ _]?value|\bN/?A\b)`;
const NUMBER = String.raw`(?<![\w.-])-?\d+(?:\.\d+)?(?![\w%])`;
const NINES = /^-?9{2,}(?:\.(?:9*0*|25))?$/;
const MENTION = new RegExp(MISSING, "i");
const STATEMENTS = [
  String.raw`${MISSING}[\w ]{0,30}(?:indicated|coded|denoted|marked|represented|shown|given|entered|set) (?:by|as|with|to) (${NUMBER})`,
  String.raw`(${NUMBER}) ?(?:means|indicates|denotes|marks|stands for|=) ?(?:an? )?${MISSING}`,
  String.raw`${MISSING}(?:[ _](?:values?|data|code))?[ :=,]{1,3}(-${NUMBER.replace("(?<![\\w.-])-?", "")})`,
].map((pattern) => new RegExp(pattern, "gi"));

/** The numbers that notes such as "Missing data are indicated by -99.99 or -999" give. A count of gaps is not one. */
export function declaredCodes(notes: readonly string[]): Set<number> {
  const codes = notes
    .map((note) => note.slice(0, 2000).replaceAll("−", "-"))
    .filter((note) => MENTION.test(note))
    .flatMap((note) => [
      ...(note.match(new RegExp(NUMBER, "g")) ?? []).filter((word) => NINES.test(word) && word !== "99"),
      ...STATEMENTS.flatMap((statement) => [...note.matchAll(statement)].map(([, word]) => word)),
    ]);
  return new Set(codes.map((word) => readingsOf(word)?.point ?? NaN));
}

/** Empties the cells that hold a declared code. A code of nines that the file does not declare earns a warning. */
export function applyCodes(
  { values, cols }: DenseMatrix,
  codes: ReadonlySet<number>,
  cellAt: (row: number, column: number) => [SheetRow, number],
  reporter: Reporter,
): void {
  const suspects = new Map<number, { first: number; count: number }>();
  let largest = 0;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (codes.size > 0 && codes.has(value)) values[k] = NaN;
    else if (value <= -99 && NINES.test(String(value))) {
      const { first, count } = suspects.get(value) ?? { first: k, count: 0 };
      suspects.set(value, { first, count: count + 1 });
    } else if (Math.abs(value) > largest) largest = Math.abs(value);
  }
  const suspect = [...suspects].find(
    ([value, { count }]) => count > 1 || (value < -99 && -value > 3 * largest && largest > 0),
  );
  if (!suspect) return;
  const [value, { first, count }] = suspect;
  reporter.warn(
    ...cellAt(Math.floor(first / cols), first % cols),
    `${value}${count > 1 ? ` stands ${count} times, and` : ""} is read as a number, although it often means a missing value`,
    `if it does here, empty those cells, or start a CSV file with the line: # ${value} means missing`,
  );
}
