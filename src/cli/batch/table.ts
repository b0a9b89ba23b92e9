import { toCsv } from "../../report/csv.js";
import { toJson } from "../../report/text.js";
import type { Row } from "./rows.js";
import type { Cell } from "./scenario.js";

/** Names in order. A new one goes after the one that it follows in its row, so that `x[3]` joins `x[2]`. */
class Columns {
  names: Set<string> = new Set();

  /** Whether any was new. */
  add(cells: readonly Cell[]): boolean {
    if (cells.every(([name]) => this.names.has(name))) return false;
    const first: string[] = [];
    const after = new Map<string, string[]>();
    let list = first;
    for (const [name] of cells) {
      if (this.names.has(name)) after.set(name, (list = []));
      else list.push(name);
    }
    this.names = new Set([...first, ...[...this.names].flatMap((name) => [name, ...(after.get(name) ?? [])])]);
    return true;
  }
}

/** The text of rows, with the columns of a sweep. A last column, `error`, appears once a scenario has a fault. */
export class RowTable {
  private readonly given: Columns = new Columns();
  private readonly values: Columns = new Columns();
  private hasErrors: boolean = false;

  constructor(private readonly isCsv: boolean) {}

  /** Makes room for a row, and says whether the text so far is outdated by that. */
  widen({ given, values, error }: Row): boolean {
    const changes = [this.given.add(given), this.values.add(values), error !== undefined && !this.hasErrors];
    this.hasErrors ||= error !== undefined;
    return this.isCsv && changes.includes(true);
  }

  header(): string {
    return this.isCsv
      ? toCsv([[...this.given.names, "status", "objective", ...this.values.names, ...this.last("error")]])
      : "";
  }

  text(rows: readonly Row[]): string {
    if (rows.length === 0) return "";
    if (!this.isCsv) return rows.map((row) => toJson(recordOf(row))).join("");
    const spread = (cells: readonly Cell[], { names }: Columns): (Cell[1] | undefined)[] => {
      const byName = new Map(cells);
      return [...names].map((name) => byName.get(name));
    };
    return toCsv(
      rows.map(({ given, status, objective, values, error }) => [
        ...spread(given, this.given),
        status,
        objective,
        ...spread(values, this.values),
        ...this.last(error),
      ]),
    );
  }

  private last(error: string | undefined): (string | undefined)[] {
    return this.hasErrors ? [error] : [];
  }
}

function recordOf({ given, status, objective, values, error }: Row): object {
  return { ...Object.fromEntries(given), status, objective: objective ?? null, ...Object.fromEntries(values), error };
}
