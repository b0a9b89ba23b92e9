import type { ScsCone, ScsExport } from "qcqp";

/** What the page shows of the SCS matrices, which is small however large they are. */
export interface Matrices {
  readonly rows: number;
  readonly columns: number;
  readonly nonzeros: { readonly A: number; readonly P: number };
  readonly cones: readonly { readonly name: string; readonly rows: number }[];
  readonly objective: ScsExport["objective"];
  /** Which cells of a grid over A hold a nonzero, row by row. */
  readonly pattern: { readonly width: number; readonly height: number; readonly filled: Uint8Array };
  readonly numbers?: { readonly A: number[][]; readonly P?: number[][]; readonly b: number[]; readonly c: number[] };
  readonly json: Blob;
}

const [MOST_ROWS, MOST_COLUMNS] = [48, 14];
const PATTERN_SIDE = 240;

/** The blocks of rows, in SCS's order. */
function conesOf({ z, l, q = [], ep = 0, p = [] }: ScsCone): Matrices["cones"] {
  const secondOrder =
    q.length <= 12
      ? q.map((rows) => ({ name: "second-order", rows }))
      : [{ name: `${q.length} second-order`, rows: q.reduce((sum, rows) => sum + rows) }];
  const cones = [
    { name: "zero", rows: z },
    { name: "nonnegative", rows: l },
    ...secondOrder,
    { name: "exponential", rows: 3 * ep },
    { name: "power", rows: 3 * p.length },
  ];
  return cones.filter(({ rows }) => rows > 0);
}

function eachEntry(
  starts: number[],
  rows: number[],
  visit: (row: number, column: number, place: number) => void,
): void {
  for (let column = 0; column + 1 < starts.length; column++) {
    for (let place = starts[column]; place < starts[column + 1]; place++) visit(rows[place], column, place);
  }
}

function dense(height: number, starts: number[], rows: number[], values: number[]): number[][] {
  const matrix = Array.from({ length: height }, () => new Array<number>(starts.length - 1).fill(0));
  eachEntry(starts, rows, (row, column, place) => (matrix[row][column] = values[place]));
  return matrix;
}

export function summarize(exported: ScsExport): Matrices {
  const { m, n, A_p, A_i, A_x, P_p, P_i = [], P_x = [], b, c } = exported.data;
  const [width, height] = [Math.min(n, PATTERN_SIDE), Math.min(m, PATTERN_SIDE)];
  const filled = new Uint8Array(width * height);
  eachEntry(
    A_p,
    A_i,
    (row, column) => (filled[Math.floor((row * height) / m) * width + Math.floor((column * width) / n)] = 1),
  );
  const isSmall = m <= MOST_ROWS && n <= MOST_COLUMNS;
  return {
    rows: m,
    columns: n,
    nonzeros: { A: A_x.length, P: P_x.length },
    cones: conesOf(exported.cone),
    objective: exported.objective,
    pattern: { width, height, filled },
    numbers: isSmall ? { A: dense(m, A_p, A_i, A_x), P: P_p && dense(n, P_p, P_i, P_x), b, c } : undefined,
    json: new Blob([JSON.stringify(exported)], { type: "application/json" }),
  };
}
