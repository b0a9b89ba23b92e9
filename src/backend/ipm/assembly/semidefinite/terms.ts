import { addPackedProduct } from "../../../../linalg/assembly/dense";
import { Reals, reals, shouldStop } from "../../../../linalg/assembly/memory";
import { DEPTH, packedSize } from "../../../../linalg/assembly/product";
import { addScaled, dot, sumLanes } from "../../../../linalg/assembly/vector";
import { Clique } from "./clique";
import { Frame } from "./frame";
import { Frames } from "./frames";
import { ConstraintMatrices } from "./matrices";
import { toVector, Workspace } from "./workspace";

/** Multiplications between two questions to the host whether to stop. */
const WORK_PER_POLL: f64 = 2e7;
/** How many times faster a multiplication is within a dense product than within a short dot product. */
const DENSE_GAIN: f64 = 3;
/** The rows of M that one product finds. */
const BAND: i32 = 64;

/** What one cone adds to the block of the variables: M(k, l) = tr(Fₖ·V·Fₗ·V), where V = T'T. */
export interface Term {
  /** False if the host stopped it. */
  addTo(lower: Reals, work: Workspace): bool;
  /** x += Ã'r. Like z below, r begins at the cone's first row. */
  addForces(r: Reals, x: Reals): void;
  /** z += Ãx */
  addImage(x: Reals, z: Reals): void;
}

/**
 * M as the Gram matrix of the T·Fₖ·T'. Where the entries of a matrix cancel, as those of vv' do, its errors grow with the
 * condition of V, and not with the square of that. Products with Ã use the same images, and so share their rounding.
 */
export class DenseTerm implements Term {
  private readonly images: Reals;
  private readonly band: Reals;
  private readonly left: Reals;
  private readonly right: Reals;

  constructor(
    private readonly frame: Frame,
    private readonly F: ConstraintMatrices,
    private readonly clique: Clique,
  ) {
    const rows = min(BAND, F.count),
      depth = min(DEPTH, frame.size);
    this.images = reals(F.count * frame.size);
    this.band = reals(rows * F.count);
    this.left = reals(packedSize(F.count, depth));
    this.right = reals(packedSize(rows, depth));
  }

  addTo(lower: Reals, work: Workspace): bool {
    const frame = this.frame,
      F = this.F,
      size = frame.size,
      band = this.band;
    // From the last band to the first, so that the images which a band needs have all been found.
    for (let top = (F.count - 1) & ~(BAND - 1); top >= 0; top -= BAND) {
      const width = F.count - top,
        rows = min(BAND, width),
        images = this.images.from(top * size);
      for (let k = 0; k < rows; k++) {
        const depth = F.multiply(top + k, frame.transposed, work);
        toVector(F.complete(depth, frame.transposed, work), frame.order, images.from(k * size));
      }
      band.clear(rows * width);
      addPackedProduct(band, rows, width, size, images, size, 1, images, 1, size, true, this.left, this.right);
      for (let k = 0; k < rows; k++) this.clique.add(lower, top + k, band.from(k * width - top));
      if (<f64>rows * size * (width + frame.order) > WORK_PER_POLL && shouldStop()) return false;
    }
    return true;
  }

  addForces(r: Reals, x: Reals): void {
    const size = this.frame.size;
    for (let k = 0; k < this.F.count; k++) x[this.F.variables[k]] += dot(this.images.from(k * size), r, size);
  }

  addImage(x: Reals, z: Reals): void {
    const size = this.frame.size;
    for (let k = 0; k < this.F.count; k++) addScaled(z, this.images.from(k * size), size, x[this.F.variables[k]]);
  }
}

/**
 * Each V·Fₖ·V is found from the rows that Fₖ has, either whole or only where the later matrices have entries. The fullest
 * matrices go first (Fujisawa, Kojima and Nakata).
 */
export class SparseTerm implements Term {
  private readonly V: Reals;
  private readonly column: Reals;

  constructor(
    private readonly frame: Frame,
    private readonly F: ConstraintMatrices,
    private readonly clique: Clique,
    private readonly frames: Frames,
  ) {
    this.V = reals(frame.order * frame.order);
    this.column = reals(F.count);
  }

  addTo(lower: Reals, work: Workspace): bool {
    const n = this.frame.order,
      F = this.F,
      V = work.cross(this.V, this.frame.T, this.frame.T, n, n, true);
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) V[i * n + j] = V[j * n + i];
    let done: f64 = 0;
    for (let k = 0; k < F.count; k++) {
      const depth = F.multiply(k, V, work),
        later = <f64>(F.start[F.count] - F.start[k]),
        area = (<f64>n * n) / 2;
      if ((depth / DENSE_GAIN + 1) * area < later * (depth - 1)) this.traceWithWhole(k, F.complete(depth, V, work));
      else this.traceByEntries(k, depth, work);
      this.clique.add(lower, k, this.column);
      done += later + depth * min(later, area);
      if (done < WORK_PER_POLL) continue;
      if (shouldStop()) return false;
      done = 0;
    }
    return true;
  }

  addForces(r: Reals, x: Reals): void {
    this.frames.addForces(this.frame, r, x);
  }

  addImage(x: Reals, z: Reals): void {
    this.frames.addScaledImage(this.frame, x, z);
  }

  private traceWithWhole(k: i32, whole: Reals): void {
    const n = this.frame.order,
      start = this.F.start,
      i = this.F.i,
      j = this.F.j,
      weights = this.F.weights;
    for (let l = k, entry = start[k], count = this.F.count; l < count; l++) {
      let total: f64 = 0;
      for (const end = start[l + 1]; entry < end; entry++) total += weights[entry] * whole[i[entry] * n + j[entry]];
      this.column[l] = total;
    }
  }

  /** Both factors are transposed and padded to an even width, so that an entry is a short dot product of pairs. */
  private traceByEntries(k: i32, depth: i32, work: Workspace): void {
    const n = this.frame.order,
      width = (depth + 1) & ~1,
      left = work.b,
      right = work.c;
    for (let place = 0; place < width; place++) {
      for (let c = 0; c < n; c++) {
        left[c * width + place] = place < depth ? this.V[this.F.used[place] * n + c] : 0;
        right[c * width + place] = place < depth ? work.a[place * n + c] : 0;
      }
    }
    const start = this.F.start,
      i = this.F.i,
      j = this.F.j,
      weights = this.F.weights,
      column = this.column;
    for (let l = k, entry = start[k], count = this.F.count; l < count; l++) {
      let total = f64x2.splat(0);
      for (const end = start[l + 1]; entry < end; entry++) {
        const a = left.from(i[entry] * width),
          b = right.from(j[entry] * width);
        let product = f64x2.mul(a.pair(0), b.pair(0));
        for (let c = 2; c < width; c += 2) product = f64x2.add(product, f64x2.mul(a.pair(c), b.pair(c)));
        total = f64x2.add(total, f64x2.mul(product, v128.load64_splat(weights.address(entry))));
      }
      column[l] = sumLanes(total);
    }
  }
}
