/** A binary heap by `bound`. Among equals the latest comes first, which leads downwards where bounds do not differ. */
export class Queue<Item extends { readonly bound: number; readonly serial: number }> {
  private readonly items: Item[] = [];

  get leastBound(): number {
    return this.items[0]?.bound ?? Infinity;
  }

  push(item: Item): void {
    const { items } = this;
    let place = items.length;
    for (; place > 0 && precedes(item, items[(place - 1) >> 1]); place = (place - 1) >> 1)
      items[place] = items[(place - 1) >> 1];
    items[place] = item;
  }

  pop(): Item | undefined {
    const { items } = this;
    const [first, last] = [items[0], items.pop()];
    if (!last || items.length === 0) return first;
    let place = 0;
    for (let child = 1; child < items.length; place = child, child = 2 * place + 1) {
      if (child + 1 < items.length && precedes(items[child + 1], items[child])) child += 1;
      if (!precedes(items[child], last)) break;
      items[place] = items[child];
    }
    items[place] = last;
    return first;
  }
}

function precedes(a: { bound: number; serial: number }, b: { bound: number; serial: number }): boolean {
  return a.bound < b.bound || (a.bound === b.bound && a.serial > b.serial);
}
