import { Partition } from "../../../canon/quadratic/blocks.js";
import { isNonconvex, type Products } from "./products.js";

/** Variables that products join get all their products if they are this few, or a few more and have most of them already. */
const SMALL = 6;
const MEDIUM = 30;
const LARGEST_CLIQUE = 30;

/** Gives small sets of joined variables the products that they lack, so that cuts can speak of all of them. */
export function completeProducts(products: Products, isBinary: (j: number) => boolean): void {
  const partition = new Partition(products.of.length);
  const nonconvex = products.list.filter(isNonconvex);
  for (const { first, second } of nonconvex) partition.join(first, second);
  const sets = new Map<number, { members: Set<number>; pairs: number }>();
  for (const { first, second } of nonconvex) {
    const set = sets.get(partition.find(first)) ?? { members: new Set(), pairs: 0 };
    sets.set(partition.find(first), {
      members: set.members.add(first).add(second),
      pairs: set.pairs + +(first !== second),
    });
  }
  for (const { members, pairs } of sets.values()) {
    const squares = [...members].filter((j) => products.of[j].has(j)).length;
    const isDense = 4 * pairs > members.size ** 2 - members.size;
    // Where no square stands, squares add nothing that a sign could hold on to.
    if (squares === 0 || members.size > (isDense ? MEDIUM : SMALL)) continue;
    for (const i of members) for (const j of members) if (i < j || (i === j && !isBinary(i))) products.add(i, j);
  }
}

/** Sets of variables that have all their products and squares, such that each such product is in one. */
export function cliquesOf({ list, of }: Products): number[][] {
  const cliques: number[][] = [];
  const covered = new Set<number>();
  for (const { first, second, column } of list) {
    if (first === second || covered.has(column) || !of[first].has(first) || !of[second].has(second)) continue;
    const clique = [first, second];
    for (const j of of[first].keys()) {
      if (clique.length < LARGEST_CLIQUE && !clique.includes(j) && of[j].has(j) && clique.every((i) => of[j].has(i)))
        clique.push(j);
    }
    for (const i of clique) for (const j of clique) covered.add(of[i].get(j)?.column as number);
    cliques.push(clique);
  }
  return cliques;
}

/** Up to `most` triples of variables that have all three products. */
export function triplesOf({ list, of }: Products, most: number): number[][] {
  const triples: number[][] = [];
  for (const { first, second } of list) {
    if (first === second || triples.length >= most) continue;
    for (const third of of[first].keys())
      if (third > second && of[second].has(third)) triples.push([first, second, third]);
  }
  return triples;
}
