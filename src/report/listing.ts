import { entryName, type Entries } from "./entries.js";
import type { Cell, Row } from "./table.js";
import { formatCount, printable, shorten, type Style } from "./text.js";

export interface ReportOptions {
  readonly style: Style;
  /** Whether long lists are printed whole. */
  readonly isFull?: boolean;
}

/** The notable entries of a list are all printed if they are no more than this, and otherwise a sample of them. */
export const LONGEST_LIST = 24;
const SAMPLE = 10;
const MOST_LISTS = 24;
const LONGEST_NAME = 48;

/** Which entries of a long list deserve its few lines, such as those that are not zero. */
export interface Listing<Item> {
  /** A list of up to this many entries is printed whole. */
  readonly short: number;
  isNotable(item: Item, k: number): boolean;
  cellsOf(item: Item, k: number): Cell[];
  /** Describes the entries that are left out, given how many of them are notable. */
  describeRest(notable: number, count: number): string;
}

export function displayName(name: string, { isFull }: ReportOptions): string {
  return isFull ? printable(name) : shorten(printable(name), LONGEST_NAME);
}

/** Each vector or matrix is one list, and so is each run of scalars, of which a model file has thousands. */
function groupIntoLists<Item extends Entries>(items: readonly Item[]): Item[][] {
  const lists: Item[][] = [];
  items.forEach((item, k) => {
    if (item.shape.length === 0 && items[k - 1]?.shape.length === 0) lists[lists.length - 1].push(item);
    else lists.push([item]);
  });
  return lists;
}

function rowsOfList<Item extends Entries>(
  list: readonly Item[],
  listing: Listing<Item>,
  options: ReportOptions,
): Row[] {
  const count = (test: (item: Item, k: number) => boolean): number =>
    list.reduce((sum, item) => item.values.reduce((part: number, _, k) => part + (test(item, k) ? 1 : 0), sum), 0);
  const [total, notable] = [count(() => true), count(listing.isNotable)];
  const isWhole = options.isFull || total <= listing.short;
  const room = isWhole ? total : notable > 0 && notable <= LONGEST_LIST ? notable : Math.min(SAMPLE, listing.short);
  const rows: Row[] = [];
  for (const item of list) {
    for (let k = 0; k < item.values.length && rows.length < room; k++) {
      if (!isWhole && notable > 0 && !listing.isNotable(item, k)) continue;
      rows.push([displayName(entryName(item, k), options), ...listing.cellsOf(item, k)]);
    }
  }
  const rest = total - room;
  if (rest === 0) return rows;
  return [...rows, { remark: `… ${formatCount(rest)} more${listing.describeRest(Math.max(0, notable - room), rest)}` }];
}

/** One row for each entry, with long lists shortened. */
export function listRows<Item extends Entries>(
  items: readonly Item[],
  listing: Listing<Item>,
  options: ReportOptions,
): Row[] {
  const lists = groupIntoLists(items);
  const areMany = lists.length > MOST_LISTS && !options.isFull;
  return (areMany ? [items] : lists).flatMap((list) => rowsOfList(list, listing, options));
}
