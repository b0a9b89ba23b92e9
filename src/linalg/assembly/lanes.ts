import { Ints, Reals } from "./memory";
import { sumLanes } from "./vector";

/** Arithmetic on one right-hand side (T is f64) or on two interleaved ones (T is v128). */
export class Lanes {
  @inline static read<T>(x: Reals, i: i32): T {
    return load<T>(x.address(0) + ((<usize>i) << alignof<T>()));
  }

  @inline static write<T>(x: Reals, i: i32, value: T): void {
    store<T>(x.address(0) + ((<usize>i) << alignof<T>()), value);
  }

  @inline static zero<T>(): T {
    if (isVector<T>()) return <T>f64x2.splat(0);
    else return <T>0;
  }

  @inline static add<T>(a: T, b: T): T {
    if (isVector<T>()) return <T>f64x2.add(a, b);
    else return <T>(a + b);
  }

  @inline static subtract<T>(a: T, b: T): T {
    if (isVector<T>()) return <T>f64x2.sub(a, b);
    else return <T>(a - b);
  }

  /** values[i] · a */
  @inline static times<T>(values: Reals, i: i32, a: T): T {
    if (isVector<T>()) return <T>f64x2.mul(v128.load64_splat(values.address(i)), a);
    else return <T>(values[i] * a);
  }

  /** total − values[i] · a */
  @inline static less<T>(total: T, values: Reals, i: i32, a: T): T {
    return Lanes.subtract<T>(total, Lanes.times<T>(values, i, a));
  }

  /** x[i] −= a */
  @inline static lower<T>(x: Reals, i: i32, a: T): void {
    Lanes.write<T>(x, i, Lanes.subtract<T>(Lanes.read<T>(x, i), a));
  }
}

/** Passes over one to four columns of a panel, `step` apart. `width` is a constant wherever these are inlined. */
export class Columns {
  /** x[rows] −= columns · (a, b, c, d) */
  @inline static scatter<T>(
    x: Reals,
    rows: Ints,
    count: i32,
    first: Reals,
    step: i32,
    width: i32,
    a: T,
    b: T,
    c: T,
    d: T,
  ): void {
    const second = first.from(step),
      third = second.from(step),
      fourth = third.from(step);
    let i = 0;
    if (!isVector<T>()) {
      const as = f64x2.splat(a),
        bs = f64x2.splat(b),
        cs = f64x2.splat(c),
        ds = f64x2.splat(d);
      for (; i + 1 < count; i += 2) {
        let sums = f64x2.mul(first.pair(i), as);
        if (width > 1) sums = f64x2.add(sums, f64x2.mul(second.pair(i), bs));
        if (width > 2) sums = f64x2.add(sums, f64x2.mul(third.pair(i), cs));
        if (width > 3) sums = f64x2.add(sums, f64x2.mul(fourth.pair(i), ds));
        Lanes.lower<f64>(x, rows[i], f64x2.extract_lane(sums, 0));
        Lanes.lower<f64>(x, rows[i + 1], f64x2.extract_lane(sums, 1));
      }
    }
    for (; i < count; i++) {
      let sum = Lanes.times<T>(first, i, a);
      if (width > 1) sum = Lanes.add<T>(sum, Lanes.times<T>(second, i, b));
      if (width > 2) sum = Lanes.add<T>(sum, Lanes.times<T>(third, i, c));
      if (width > 3) sum = Lanes.add<T>(sum, Lanes.times<T>(fourth, i, d));
      Lanes.lower<T>(x, rows[i], sum);
    }
  }

  /** x[j, j + 1, …] −= columns' · x[rows] */
  @inline static gather<T>(x: Reals, j: i32, rows: Ints, count: i32, first: Reals, step: i32, width: i32): void {
    const second = first.from(step),
      third = second.from(step),
      fourth = third.from(step);
    let a = Lanes.zero<T>(),
      b = a,
      c = a,
      d = a,
      i = 0;
    if (!isVector<T>()) {
      let as = f64x2.splat(0),
        bs = as,
        cs = as,
        ds = as;
      for (; i + 1 < count; i += 2) {
        const known = v128.load64_lane(x.address(rows[i + 1]), v128.load64_zero(x.address(rows[i])), 1);
        as = f64x2.add(as, f64x2.mul(first.pair(i), known));
        if (width > 1) bs = f64x2.add(bs, f64x2.mul(second.pair(i), known));
        if (width > 2) cs = f64x2.add(cs, f64x2.mul(third.pair(i), known));
        if (width > 3) ds = f64x2.add(ds, f64x2.mul(fourth.pair(i), known));
      }
      a = <T>sumLanes(as);
      b = <T>sumLanes(bs);
      c = <T>sumLanes(cs);
      d = <T>sumLanes(ds);
    }
    for (; i < count; i++) {
      const known = Lanes.read<T>(x, rows[i]);
      a = Lanes.add<T>(a, Lanes.times<T>(first, i, known));
      if (width > 1) b = Lanes.add<T>(b, Lanes.times<T>(second, i, known));
      if (width > 2) c = Lanes.add<T>(c, Lanes.times<T>(third, i, known));
      if (width > 3) d = Lanes.add<T>(d, Lanes.times<T>(fourth, i, known));
    }
    Lanes.lower<T>(x, j, a);
    if (width > 1) Lanes.lower<T>(x, j + 1, b);
    if (width > 2) Lanes.lower<T>(x, j + 2, c);
    if (width > 3) Lanes.lower<T>(x, j + 3, d);
  }
}

/** x[rows] −= columns · weights[j, j + 1, …] */
export function scatterColumns<T>(
  x: Reals,
  rows: Ints,
  count: i32,
  columns: Reals,
  step: i32,
  width: i32,
  weights: Reals,
  j: i32,
): void {
  const a = Lanes.read<T>(weights, j);
  if (width === 1) return Columns.scatter<T>(x, rows, count, columns, step, 1, a, a, a, a);
  const b = Lanes.read<T>(weights, j + 1);
  if (width === 2) return Columns.scatter<T>(x, rows, count, columns, step, 2, a, b, a, a);
  const c = Lanes.read<T>(weights, j + 2);
  if (width === 3) return Columns.scatter<T>(x, rows, count, columns, step, 3, a, b, c, a);
  Columns.scatter<T>(x, rows, count, columns, step, 4, a, b, c, Lanes.read<T>(weights, j + 3));
}

/** x[j, j + 1, …] −= columns' · x[rows] */
export function gatherColumns<T>(
  x: Reals,
  j: i32,
  rows: Ints,
  count: i32,
  columns: Reals,
  step: i32,
  width: i32,
): void {
  if (width === 1) Columns.gather<T>(x, j, rows, count, columns, step, 1);
  else if (width === 2) Columns.gather<T>(x, j, rows, count, columns, step, 2);
  else if (width === 3) Columns.gather<T>(x, j, rows, count, columns, step, 3);
  else Columns.gather<T>(x, j, rows, count, columns, step, 4);
}
