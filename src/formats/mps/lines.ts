import { isBlank, Lines } from "../reading/lines.js";

/** Where the six fields of a fixed line start and end, counted from 0. Numbers often overrun their 12 places. */
const FIXED_FIELDS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 39],
  [39, 47],
  [49, 72],
] as const;
const FIXED_GAPS = [0, 3, 12, 13, 22, 23, 38, 47, 48];

export class MpsLines extends Lines {
  isIndented(): boolean {
    return this.starts[0] > this.lineStart;
  }

  /** An indented `*` may also start a name, so it is a comment only if it stands alone or in a run. */
  protected override isComment(): boolean {
    return super.isComment() && (!this.isIndented() || /^\*+$/.test(this.field(0)));
  }

  /** Cuts the line at the columns of the fixed format, if it keeps to them, so that names may hold spaces. */
  cutFixed(): void {
    const { lineStart, lineEnd, source } = this;
    const isBlankAt = (p: number): boolean => p >= lineEnd || isBlank(source.text.charCodeAt(p));
    if (!FIXED_GAPS.every((gap) => isBlankAt(lineStart + gap)) || this.starts[0] >= lineStart + 72) return;
    this.count = 0;
    for (const [from, to] of FIXED_FIELDS) {
      let [start, end] = [lineStart + from, lineStart + to];
      while (start < end && isBlankAt(start)) start++;
      while (start < end && isBlankAt(end - 1)) end--;
      if (start === end) continue;
      this.starts[this.count] = start;
      this.ends[this.count++] = end;
    }
  }

  /** A `$` where a name is due starts a comment, unless it starts a name that is known. */
  dropComment(firstField: number, known: ReadonlyMap<string, number>): void {
    for (let k = firstField; k < this.count; k++) {
      if (this.fieldStartsWith(k, "$") && !known.has(this.field(k))) this.count = k;
    }
  }
}
