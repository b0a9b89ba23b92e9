import { Reals, reals, record } from "./memory";
import { inPlace, pack, packedSize, scalePacked, subtractPacked } from "./product";
import { addScaled, scale } from "./vector";

/** The diagonal D of LDL', the rule that guards it, and room for packed panels. */
@unmanaged
export class Pivots {
  signs: Reals;
  values: Reals;
  inverses: Reals;
  left: Reals;
  right: Reals;
  replaced: i32;
  floor: f64;
  /** 0 drops a pivot: its column stays as it is in the Schur complement, and updates nothing. */
  replacement: f64;
  /** 0 while every pivot is finite, then NaN. */
  poison: f64;

  static create(size: i32, leftSize: i32, rightSize: i32): Pivots {
    const pivots = record<Pivots>();
    pivots.signs = reals(size);
    pivots.values = reals(size);
    pivots.inverses = reals(size);
    pivots.left = reals(leftSize);
    pivots.right = reals(rightSize);
    return pivots;
  }

  /** Records pivot j, and returns the factor that turns its column into a column of L. */
  @inline
  accept(j: i32, candidate: f64): f64 {
    let pivot = candidate;
    if (!(this.signs[j] * pivot >= this.floor && abs(pivot) < Infinity)) {
      this.poison += pivot * 0;
      this.replaced++;
      pivot = this.signs[j] * this.replacement;
    }
    const inverse = pivot === 0 ? 0 : 1 / pivot;
    this.values[j] = pivot;
    this.inverses[j] = inverse;
    return pivot === 0 ? 1 : inverse;
  }
}

/** LDL' of a column-major panel whose first pivot is number `first`, four columns at a time. */
export function factorPanel(panel: Reals, step: i32, height: i32, width: i32, pivots: Pivots, first: i32): void {
  const diagonal = pivots.values.from(first);
  for (let block = 0; block < width; block += 4) {
    const end = min(width, block + 4),
      corner = panel.from(block * step + block);
    const left = pivots.left.from(packedSize(block, width));
    if (block > 0) {
      scalePacked(pivots.right, left, width, diagonal, 4, block);
      subtractPacked(corner, step, inPlace(), height - block, end - block, left, pivots.right, width, block, false);
    }
    for (let j = block; j < end; j++) {
      const column = panel.from(j * step + j);
      for (let k = block; k < j; k++) {
        const earlier = panel.from(k * step + j);
        addScaled(column, earlier, height - j, -earlier[0] * diagonal[k]);
      }
      scale(column.from(1), height - j - 1, pivots.accept(first + j, column[0]));
    }
    if (end < width) pack(left.from(4 * width + 4 * block), width, corner.from(4), 1, step, height - end, 4);
  }
}
