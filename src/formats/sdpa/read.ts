import { fail } from "../../diagnostics/diagnostic.js";
import type { Source, Span } from "../../diagnostics/span.js";
import type { Integrality } from "../../ir/discrete.js";
import type { Comparison, Constraint, Model } from "../../ir/model.js";
import { StoredRow } from "../../ir/rows.js";
import { FormStore } from "../../ir/store.js";
import { endOf, Lines } from "../reading/lines.js";
import { GivenEntries, MatrixList } from "../reading/matrices.js";
import { refuse } from "../reading/refusal.js";
import { checkLimit, Triplets } from "../reading/triplets.js";
import { readHeader, type Header } from "./header.js";

const ENTRY = "an entry: matrix, block, row, column and value";

class SdpaLines extends Lines {
  protected override isComment(): boolean {
    return super.isComment() || this.fieldStartsWith(0, '"');
  }
}

function indexAt(lines: Lines, k: number, least: number, most: number, what: string): number {
  const index = lines.whole(k);
  if (index >= least && index <= most) return index;
  return fail("file-reference", lines.span(k), `there is no ${what} ${index}: they run from ${least} to ${most}`);
}

/** The blocks of ΣFᵢxᵢ − F₀. A diagonal block is a list of linear rows. */
class Blocks {
  private readonly matrices: MatrixList = new MatrixList();
  private readonly diagonals: Triplets = new Triplets();
  private readonly bounds: Float64Array;
  /** For each block, its number among the matrices, or its first row among the diagonals. */
  private readonly places: number[];
  private readonly given: GivenEntries = new GivenEntries();
  count: number = 0;

  constructor(private readonly header: Header) {
    let rows = 0;
    this.places = header.sizes.map(({ value, span }) => {
      if (value > 0) return this.matrices.declare(value, span);
      checkLimit((rows -= value), "dimension", "rows", span);
      return rows + value;
    });
    this.bounds = new Float64Array(rows);
  }

  read(lines: Lines): void {
    const { variables, sizes } = this.header;
    if (lines.count > 5 && Number.isNaN(lines.tryNumber(5))) lines.count = 5;
    if (lines.count < 5 && endOf(lines.source).end <= lines.lineEnd)
      fail("file-truncated", lines.span(), "the file ends within an entry", "it may have been cut short");
    lines.expect(ENTRY, 5);
    checkLimit((this.count += 1), "nonzeros", "entries", lines.span());
    const matrix = indexAt(lines, 0, 0, variables.value, "matrix");
    const block = indexAt(lines, 1, 1, sizes.length, "block") - 1;
    const [size, place, value] = [sizes[block].value, this.places[block], lines.finite(4)];
    const [i, j] = [
      indexAt(lines, 2, 1, Math.abs(size), "row") - 1,
      indexAt(lines, 3, 1, Math.abs(size), "column") - 1,
    ];
    if (size < 0 && i !== j) fail("file-syntax", lines.span(), `block ${block + 1} is diagonal, but this entry is not`);
    const row = size < 0 ? place + i : this.bounds.length + this.matrices.placeOf(place, i, j);
    if (!this.given.isNew(row, matrix, i > j, value, lines)) return;
    if (size > 0) this.matrices.add(place, matrix - 1, i, j, matrix === 0 ? -value : value);
    else if (matrix > 0) this.diagonals.add(row, matrix - 1, value);
    else this.bounds[row] = value;
  }

  constraints(): Constraint[] {
    const { variables, sizes } = this.header;
    const matrices = this.matrices.build(variables.value, () => "");
    const store = FormStore.of(this.diagonals.byRows(this.bounds.length, variables.value));
    const diagonal = (first: number, length: number, name: string, span: Span): Comparison => {
      const rows = Array.from(
        { length },
        (_, entry) => new StoredRow(store, first + entry, this.bounds[first + entry], Infinity, entry),
      );
      return { kind: "comparison", name, span, layout: { lengths: [length] }, rows };
    };
    return sizes.map(({ value, span }, block) => {
      const [name, place] = [`#${block + 1}`, this.places[block]];
      return value > 0 ? { ...matrices[place], name } : diagonal(place, -value, name, span);
    });
  }
}

/** SCIP-SDP lists whole variables in what the format takes for comments: `*INTEGER`, and then lines such as `*3`. */
function readExtensions(source: Source, size: number): Integrality[] {
  const spanOf = ({ 0: text, index }: RegExpExecArray): Span => ({ source, start: index, end: index + text.length });
  const rank = /^\*RANK1\s*$/m.exec(source.text);
  if (rank) refuse(spanOf(rank), "this section limits the rank of a block", "such limits");
  const section = /^\*INTEGER\s*$((?:\s*^\*\d+[ \t]*$)*)/m.exec(source.text);
  const columns = [...new Set(section?.[1].match(/\d+/g)?.map((word) => Number(word) - 1))].sort((a, b) => a - b);
  if (!section || columns.length === 0) return [];
  const stray = columns.find((column) => column < 0 || column >= size);
  if (stray !== undefined)
    fail("file-reference", spanOf(section), `there is no variable ${stray + 1}: they run from 1 to ${size}`);
  return [{ kind: "integer", name: "x.integer", span: spanOf(section), columns }];
}

/** SDPA's sparse format: minimize c'x with ΣFᵢxᵢ − F₀ semidefinite. Its variables become the one vector `x`. */
export function readSdpa(source: Source): Model {
  const lines = new SdpaLines(source, "*");
  const header = readHeader(lines);
  const blocks = new Blocks(header);
  while (lines.next()) blocks.read(lines);
  if (blocks.count === 0)
    fail("file-truncated", endOf(source), "the file has no entries", "it may have been cut short");
  const [{ value: size, span }, { costs }] = [header.variables, header];
  const columns = [...costs.keys()].filter((j) => costs[j].value !== 0);
  const discrete = readExtensions(source, size);
  return {
    size,
    variables: [{ name: "x", layout: { lengths: [size] }, offset: 0, span }],
    terms: [],
    objective: {
      sense: "minimize",
      value: { columns, weights: columns.map((j) => costs[j].value), constant: 0 },
      span: { ...costs[0].span, end: costs[size - 1].span.end },
    },
    constraints: blocks.constraints(),
    ...(discrete.length > 0 && { discrete }),
    expressions: [],
    warnings: [],
  };
}
