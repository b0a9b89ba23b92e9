import { instantiateKernels, type Address, type Kernels } from "./kernels.js";

const PAGE = 2 ** 16;
/** WebAssembly addresses have 32 bits. The last page stays unused, so that the end of a block never wraps to 0. */
const CAPACITY = 2 ** 32 - PAGE;
const ALIGNMENT = 64;
/** An idle memory up to this size is kept, since touching the pages of a new one takes time. */
const MOST_KEPT = 2 ** 27;

/** The kernels' memory cannot grow as far as a task needs. Other tasks are not affected. */
export class OutOfMemory extends RangeError {
  constructor(readonly bytes: number) {
    super(`the linear algebra needs ${Math.ceil(bytes / 2 ** 20)} MB of WebAssembly memory, which is not available`);
    this.name = "OutOfMemory";
  }
}

interface Block {
  start: Address;
  end: Address;
}

/** The present instance of the kernels, and a first-fit allocator over its memory. */
class Heap {
  /** The region that pays for what a kernel borrows. */
  lender: Region | undefined;
  shouldStop: (() => boolean) | undefined;
  readonly kernels: Kernels = instantiateKernels({
    borrow: (bytes) => this.lender!.take(bytes),
    mark: () => this.lender!.mark(),
    giveBack: (from, to) => this.lender!.giveBack(from, to),
    requireRoom,
    shouldStop: () => this.shouldStop?.() ?? false,
  });
  buffer: ArrayBuffer = this.kernels.memory.buffer;
  /** In rising order, and never touching. The kernels' own data lies in the first page. */
  private readonly gaps: Block[] = [{ start: PAGE, end: Infinity }];
  private reserved: number = this.buffer.byteLength;
  /** The end of the highest block so far. */
  top: number = PAGE;

  get isIdle(): boolean {
    return this.gaps[0].start === PAGE && this.gaps.length === 1;
  }

  allocate(bytes: number): Block {
    const size = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    let place = 0;
    while (this.gaps[place].end - this.gaps[place].start < size) place++;
    const gap = this.gaps[place];
    const block = { start: gap.start, end: gap.start + size };
    if (block.end > this.reserved) this.growTo(block.end);
    if (block.end > this.top) this.top = block.end;
    gap.start = block.end;
    if (gap.start === gap.end) this.gaps.splice(place, 1);
    return block;
  }

  free({ start, end }: Block): void {
    const place = this.gaps.findIndex((gap) => gap.start >= end);
    if (this.gaps[place].start === end) this.gaps[place].start = start;
    else this.gaps.splice(place, 0, { start, end });
    if (place === 0 || this.gaps[place - 1].end !== start) return;
    this.gaps[place].start = this.gaps[place - 1].start;
    this.gaps.splice(place - 1, 1);
  }

  /** Growing is slow and untouched pages cost nothing, so it first asks for more than it needs. */
  private growTo(bytes: number): void {
    requireRoom(bytes);
    for (const wanted of [Math.min(CAPACITY, 2 * bytes), Math.min(CAPACITY, 1.1 * bytes), bytes]) {
      try {
        this.kernels.memory.grow(Math.ceil((wanted - this.reserved) / PAGE));
      } catch {
        continue;
      }
      this.buffer = this.kernels.memory.buffer;
      this.reserved = this.buffer.byteLength;
      return;
    }
    throw new OutOfMemory(bytes);
  }
}

let shared: Heap | undefined;

function heap(): Heap {
  return (shared ??= new Heap());
}

/** A WebAssembly memory never shrinks, so a large one that holds nothing is left to the collector, instance and all. */
export function trimHeap(): void {
  if (shared?.isIdle && !shared.lender && shared.top > MOST_KEPT) shared = undefined;
}

export function requireRoom(bytes: number): void {
  if (!(bytes <= CAPACITY)) throw new OutOfMemory(bytes);
}

export function kernels(): Kernels {
  return heap().kernels;
}

/** A view, which becomes empty at the next allocation that grows the memory. */
export function realsAt(address: Address, count: number): Float64Array {
  return new Float64Array(heap().buffer, address >>> 0, count);
}

/** A view, which becomes empty at the next allocation that grows the memory. */
export function intsAt(address: Address, count: number): Int32Array {
  return new Int32Array(heap().buffer, address >>> 0, count);
}

const abandoned = new FinalizationRegistry<Region>((region) => region.release());

/** Blocks of the kernels' memory that are freed together. New blocks hold whatever was there before. */
export class Region {
  /** Neighbours are joined, unless a mark stands between them. One that was given back leaves a gap in the list. */
  private readonly blocks: (Block | undefined)[] = [];
  private lastMark: number = 0;

  get isEmpty(): boolean {
    return this.blocks.length === 0;
  }

  take(bytes: number): Address {
    const block = heap().allocate(bytes);
    const last = this.blocks.length > this.lastMark ? this.blocks[this.blocks.length - 1] : undefined;
    if (last?.end === block.start) last.end = block.end;
    else this.blocks.push(block);
    return block.start;
  }

  mark(): number {
    return (this.lastMark = this.blocks.length);
  }

  /** Frees what was taken between two marks. */
  giveBack(from: number, to: number): void {
    for (let k = from; k < to; k++) {
      const block = this.blocks[k];
      if (block) heap().free(block);
      this.blocks[k] = undefined;
    }
  }

  copyReals(values: ArrayLike<number>): Address {
    const address = this.take(8 * values.length);
    realsAt(address, values.length).set(values);
    return address;
  }

  copyInts(values: ArrayLike<number>): Address {
    const address = this.take(4 * values.length);
    intsAt(address, values.length).set(values);
    return address;
  }

  zeros(count: number): Address {
    const address = this.take(8 * count);
    realsAt(address, count).fill(0);
    return address;
  }

  /** Runs `work`, and keeps in this region whatever the kernels borrow meanwhile. Factorizations poll `shouldStop`. */
  lend<T>(work: (region: Region) => T, shouldStop?: () => boolean): T {
    const owner = heap();
    const { lender, shouldStop: outer } = owner;
    owner.lender = this;
    owner.shouldStop = shouldStop;
    try {
      return work(this);
    } finally {
      owner.lender = lender;
      owner.shouldStop = outer;
    }
  }

  /** Frees the region if `owner` is collected before it is released. */
  belongTo(owner: object): void {
    abandoned.register(owner, this, this);
  }

  release(): void {
    abandoned.unregister(this);
    this.giveBack(0, this.blocks.length);
    this.blocks.length = this.lastMark = 0;
  }
}

/** Runs `work` with a region that is freed afterwards. */
export function withScratch<T>(work: (region: Region) => T): T {
  const region = new Region();
  try {
    return region.lend(work);
  } finally {
    region.release();
  }
}
