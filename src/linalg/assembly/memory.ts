/** Memory comes from the host, which frees it and throws if there is none. Sizes are f64 so that they cannot wrap. */
export declare function borrow(bytes: f64): usize;
/** A place in the sequence of what has been borrowed. */
export declare function mark(): i32;
/** Frees early what was borrowed between two marks. */
export declare function giveBack(from: i32, to: i32): void;
/** Throws unless this many bytes could ever fit. */
export declare function requireRoom(bytes: f64): void;
/** Whether the host wants long work to end. */
export declare function shouldStop(): bool;

export const NONE: i32 = -1;

/** An address read as an array of i32, without bounds checks. */
@unmanaged
export class Ints {
  @inline
  @operator("[]")
  read(i: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>i) << 2));
  }

  @inline
  @operator("[]=")
  write(i: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>i) << 2), value);
  }

  @inline
  from(i: i32): Ints {
    return changetype<Ints>(changetype<usize>(this) + ((<usize>i) << 2));
  }

  /** Adds one to entry i and returns what it was. */
  @inline
  advance(i: i32): i32 {
    const value = this[i];
    this[i] = value + 1;
    return value;
  }

  /** `value` is 0 or NONE, whose bytes are all alike. */
  reset(count: i32, value: i32): Ints {
    memory.fill(changetype<usize>(this), <u8>value, (<usize>count) << 2);
    return this;
  }

  assign(source: Ints, count: i32): Ints {
    memory.copy(changetype<usize>(this), changetype<usize>(source), (<usize>count) << 2);
    return this;
  }

  /** Turns the sizes in entries 1 to `count` into starts. */
  accumulate(count: i32): void {
    for (let i = 0; i < count; i++) this[i + 1] += this[i];
  }
}

/** An address read as an array of f64, without bounds checks. */
@unmanaged
export class Reals {
  @inline
  address(i: i32): usize {
    return changetype<usize>(this) + ((<usize>i) << 3);
  }

  @inline
  @operator("[]")
  read(i: i32): f64 {
    return load<f64>(this.address(i));
  }

  @inline
  @operator("[]=")
  write(i: i32, value: f64): void {
    store<f64>(this.address(i), value);
  }

  @inline
  from(i: i32): Reals {
    return changetype<Reals>(this.address(i));
  }

  @inline
  pair(i: i32): v128 {
    return v128.load(this.address(i));
  }

  @inline
  setPair(i: i32, value: v128): void {
    v128.store(this.address(i), value);
  }

  @inline
  subtractPair(i: i32, value: v128): void {
    const address = this.address(i);
    v128.store(address, f64x2.sub(v128.load(address), value));
  }

  clear(count: i32): void {
    memory.fill(changetype<usize>(this), 0, (<usize>count) << 3);
  }

  fill(count: i32, value: f64): Reals {
    for (let i = 0; i < count; i++) this[i] = value;
    return this;
  }

  assign(source: Reals, count: i32): Reals {
    memory.copy(changetype<usize>(this), changetype<usize>(source), (<usize>count) << 3);
    return this;
  }
}

export function ints(count: i32): Ints {
  return changetype<Ints>(borrow(<f64>count * 4));
}

export function reals(count: i32): Reals {
  return changetype<Reals>(borrow(<f64>count * 8));
}

export function zeros(count: i32): Reals {
  const values = reals(count);
  values.clear(count);
  return values;
}

/** An instance of an unmanaged class, with every field zero. */
export function record<T>(): T {
  const address = borrow(<f64>offsetof<T>());
  memory.fill(address, 0, offsetof<T>());
  return changetype<T>(address);
}

/** Objects, up to a number that is known beforehand. */
export class List<T> {
  count: i32 = 0;
  private readonly addresses: Ints;

  constructor(capacity: i32) {
    this.addresses = ints(capacity);
  }

  @inline
  at(k: i32): T {
    return changetype<T>(this.addresses[k]);
  }

  push(item: T): void {
    this.addresses[this.count++] = changetype<i32>(item);
  }
}
