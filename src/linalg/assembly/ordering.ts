import { Graph } from "./graph";
import { giveBack, Ints, ints, mark, NONE, record } from "./memory";

const ABSORBED: i32 = 0;
const STAMP_LIMIT: i32 = 1 << 30;

/**
 * The degree above which a row is dense. A few rows far above the average count too, provided that even if they
 * filled completely, L would grow by only a small multiple of the matrix.
 */
function denseDegree(graph: Graph): i32 {
  const size = graph.size,
    start = graph.start,
    average = <f64>start[size] / max(size, 1);
  const dense = max(16, <i32>(10 * sqrt(<f64>size))),
    outstanding = max(40, <i32>(8 * average));
  let count = 0;
  for (let v = 0; v < size; v++) count += <i32>(start[v + 1] - start[v] > outstanding);
  return <f64>count <= 4 * average ? min(dense, outstanding) : dense;
}

/**
 * Approximate minimum degree (Amestoy, Davis and Duff, 1996). A node starts as a variable and, once it is a pivot,
 * becomes an element: the clique of its neighbours. A variable lists its elements and then its variables.
 */
@unmanaged
class QuotientGraph {
  size: i32;
  pool: Ints;
  sparePool: Ints;
  capacity: i32;
  used: i32;
  start: Ints;
  length: Ints;
  elementCount: Ints;
  /** Columns that a variable stands for: negated while it is in the new element, 0 once it is gone. */
  weight: Ints;
  /** Of a variable, a bound on its external degree. Of an element, the weight of its variables. */
  degree: Ints;
  /** Of an element: ABSORBED, or `stamp` plus its weight outside the new element, or stale if below `stamp`. */
  mark: Ints;
  stamp: i32;
  largestElement: i32;
  /** Variables by degree. Those of the new element are unlinked, and use `next` and `previous` for hashing. */
  head: Ints;
  next: Ints;
  previous: Ints;
  leastDegree: i32;
  bucket: Ints;
  bucketMask: i32;
  /** The columns of each supervariable form a ring. */
  member: Ints;
  order: Ints;
  ordered: i32;
  /** Columns that are not dense. */
  sparseCount: i32;

  @inline
  link(v: i32, degree: i32): void {
    const first = this.head[degree];
    this.degree[v] = degree;
    this.next[v] = first;
    this.previous[v] = NONE;
    if (first !== NONE) this.previous[first] = v;
    this.head[degree] = v;
    this.leastDegree = min(this.leastDegree, degree);
  }

  @inline
  unlink(v: i32): void {
    const after = this.next[v],
      before = this.previous[v];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.head[this.degree[v]] = after;
  }

  emit(v: i32): void {
    let column = v;
    do {
      this.order[this.ordered++] = column;
      column = this.member[column];
    } while (column !== v);
    this.weight[v] = 0;
  }

  /** Dense rows would make each step slow, and belong last anyway. */
  load(graph: Graph, firstHub: i32): void {
    const size = this.size,
      start = graph.start,
      weight = this.weight,
      pool = this.pool;
    const dense = denseDegree(graph);
    this.sparseCount = size;
    for (let v = 0; v < size; v++) {
      weight[v] = v < firstHub && start[v + 1] - start[v] > dense ? 0 : 1;
      if (weight[v] === 0) this.order[--this.sparseCount] = v;
      this.mark[v] = 1;
      this.member[v] = v;
    }
    let used = 0;
    for (let v = 0; v < size; v++) {
      if (weight[v] === 0) continue;
      this.start[v] = used;
      for (let p = start[v], end = start[v + 1]; p < end; p++) {
        const u = graph.neighbour[p];
        pool[used] = u;
        used += weight[u];
      }
      this.length[v] = used - this.start[v];
      this.link(v, this.length[v]);
    }
    this.used = used;
  }

  /** The live lists never take more room than the original graph. */
  compact(): void {
    if (changetype<usize>(this.sparePool) === 0) this.sparePool = ints(this.capacity);
    const source = this.pool,
      target = this.sparePool;
    let used = 0;
    for (let v = 0; v < this.size; v++) {
      const first = this.start[v],
        end = first + this.length[v];
      this.start[v] = used;
      for (let p = first; p < end; p++) target[used++] = source[p];
    }
    this.pool = target;
    this.sparePool = source;
    this.used = used;
  }

  /** Moves the variables among `count` entries of the pool into the new element, and returns their weight. */
  gather(first: i32, count: i32): i32 {
    const pool = this.pool,
      weight = this.weight;
    let total = 0,
      used = this.used;
    for (let p = first, end = first + count; p < end; p++) {
      const v = pool[p],
        own = weight[v];
      if (own <= 0) continue;
      total += own;
      weight[v] = -own;
      pool[used++] = v;
      this.unlink(v);
    }
    this.used = used;
    return total;
  }

  @inline
  absorb(element: i32): void {
    this.mark[element] = ABSORBED;
    this.length[element] = 0;
  }

  formElement(pivot: i32): void {
    const first = this.start[pivot],
      elements = this.elementCount[pivot],
      begin = this.used;
    let total = 0;
    for (let p = first; p < first + elements; p++) {
      const element = this.pool[p];
      total += this.gather(this.start[element], this.length[element]);
      this.absorb(element);
    }
    this.degree[pivot] = total + this.gather(first + elements, this.length[pivot] - elements);
    this.start[pivot] = begin;
    this.length[pivot] = this.used - begin;
  }

  /** Marks each element that meets the new one with its weight outside it. */
  measureElements(variables: Ints, count: i32): void {
    const pool = this.pool,
      mark = this.mark,
      degree = this.degree,
      stamp = this.stamp;
    for (let k = 0; k < count; k++) {
      const v = variables[k],
        negatedWeight = this.weight[v];
      for (let p = this.start[v], end = p + this.elementCount[v]; p < end; p++) {
        const element = pool[p],
          seen = mark[element];
        if (seen !== ABSORBED) mark[element] = select(seen, degree[element] + stamp, seen >= stamp) + negatedWeight;
      }
    }
  }

  /** Prunes the list of v, bounds its degree outside the new element and hashes it. */
  updateVariable(v: i32, pivot: i32): void {
    const list = this.pool.from(this.start[v]),
      mark = this.mark,
      weight = this.weight,
      stamp = this.stamp;
    const elements = this.elementCount[v];
    let kept = 0,
      degree = 0,
      hash = 0;
    for (let p = 0; p < elements; p++) {
      const element = list[p],
        outside = mark[element] - stamp;
      if (outside > 0) {
        degree = min(degree + outside, this.size);
        hash += element;
        list[kept++] = element;
      } else this.absorb(element);
    }
    const keptElements = kept;
    for (let p = elements, end = this.length[v]; p < end; p++) {
      const u = list[p];
      if (weight[u] <= 0) continue;
      degree += weight[u];
      hash += u;
      list[kept++] = u;
    }
    if (kept === 0) {
      // Mass elimination: v meets nothing but the new element, so it causes no fill.
      this.degree[pivot] += weight[v];
      this.length[v] = 0;
      this.emit(v);
      return;
    }
    // The pivot or an element that it absorbed has left the list, so there is room for the new element.
    list[kept] = list[keptElements];
    list[keptElements] = list[0];
    list[0] = pivot;
    this.length[v] = kept + 1;
    this.elementCount[v] = keptElements + 1;
    this.degree[v] = min(this.degree[v], degree);
    hash &= this.bucketMask;
    this.previous[v] = hash;
    this.next[v] = this.bucket[hash];
    this.bucket[hash] = v;
  }

  /** Whether u has the list of v, whose entries carry the stamp. */
  isTwin(u: i32, v: i32): bool {
    if (this.length[u] !== this.length[v] || this.elementCount[u] !== this.elementCount[v]) return false;
    for (let p = this.start[u] + 1, end = this.start[u] + this.length[u]; p < end; p++) {
      if (this.mark[this.pool[p]] !== this.stamp) return false;
    }
    return true;
  }

  /** Variables with the same list become one supervariable. */
  mergeTwins(hash: i32): void {
    const next = this.next,
      member = this.member;
    for (let v = this.bucket[hash]; v !== NONE && next[v] !== NONE; v = next[v]) {
      for (let p = this.start[v] + 1, end = this.start[v] + this.length[v]; p < end; p++) {
        this.mark[this.pool[p]] = this.stamp;
      }
      for (let before = v, u = next[v]; u !== NONE; u = next[u]) {
        if (!this.isTwin(u, v)) {
          before = u;
          continue;
        }
        this.weight[v] += this.weight[u];
        this.weight[u] = 0;
        this.length[u] = 0;
        const second = member[v];
        member[v] = member[u];
        member[u] = second;
        next[before] = next[u];
      }
      this.stamp++;
    }
    this.bucket[hash] = NONE;
  }

  relink(pivot: i32, variables: Ints, count: i32): void {
    const remaining = this.sparseCount - this.ordered,
      inside = this.degree[pivot];
    let kept = 0;
    for (let k = 0; k < count; k++) {
      const v = variables[k],
        own = -this.weight[v];
      if (own === 0) continue;
      this.weight[v] = own;
      this.link(v, min(this.degree[v] + inside, remaining) - own);
      variables[kept++] = v;
    }
    this.length[pivot] = kept;
    this.used = this.start[pivot] + kept;
  }

  eliminateNext(): void {
    while (this.head[this.leastDegree] === NONE) this.leastDegree++;
    this.eliminate(this.head[this.leastDegree]);
  }

  eliminate(pivot: i32): void {
    if (this.used + this.degree[pivot] >= this.capacity) this.compact();
    this.unlink(pivot);
    this.emit(pivot);
    this.formElement(pivot);
    const variables = this.pool.from(this.start[pivot]),
      count = this.length[pivot];
    this.measureElements(variables, count);
    for (let k = 0; k < count; k++) this.updateVariable(variables[k], pivot);
    this.largestElement = max(this.largestElement, this.degree[pivot]);
    this.stamp += this.largestElement + 1;
    for (let k = 0; k < count; k++) {
      if (this.weight[variables[k]] !== 0) this.mergeTwins(this.previous[variables[k]]);
    }
    this.relink(pivot, variables, count);
    if (this.stamp < STAMP_LIMIT) return;
    for (let v = 0; v < this.size; v++) this.mark[v] = min(this.mark[v], 1);
    this.stamp = 2;
  }
}

/** The columns in an order of elimination that causes little fill. The last `hubs`, no two of them joined, go first. */
export function minimumDegreeOrder(graph: Graph, hubs: i32): Ints {
  const size = graph.size,
    edges = graph.start[size],
    buckets = 1 << (32 - clz(size));
  const order = ints(size),
    scratch = mark(),
    quotient = record<QuotientGraph>();
  quotient.size = size;
  quotient.capacity = edges + edges / 2 + 2 * size + 1;
  quotient.pool = ints(quotient.capacity);
  quotient.start = ints(size).reset(size, 0);
  quotient.length = ints(size).reset(size, 0);
  quotient.elementCount = ints(size).reset(size, 0);
  quotient.weight = ints(size);
  quotient.degree = ints(size);
  quotient.mark = ints(size);
  quotient.stamp = 2;
  quotient.head = ints(size).reset(size, NONE);
  quotient.next = ints(size);
  quotient.previous = ints(size);
  quotient.bucket = ints(buckets).reset(buckets, NONE);
  quotient.bucketMask = buckets - 1;
  quotient.member = ints(size);
  quotient.order = order;
  quotient.load(graph, size - hubs);
  for (let hub = size - hubs; hub < size; hub++) quotient.eliminate(hub);
  while (quotient.ordered < quotient.sparseCount) quotient.eliminateNext();
  giveBack(scratch, mark());
  return order;
}
