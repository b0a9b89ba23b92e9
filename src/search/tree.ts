import type { Clock } from "../pipeline/clock.js";
import { copyBox, type Box } from "./box.js";
import type { Incumbent } from "./incumbent.js";
import { Queue } from "./queue.js";

/** Two children: x[column] ≤ down, and x[column] ≥ up. `value` is the column's value in the relaxation. */
export interface Split {
  readonly column: number;
  readonly value: number;
  readonly down: number;
  readonly up: number;
  /** Bounds on the two children, where more is known of them than of their parent. */
  readonly bounds?: readonly [down: number, up: number];
  /** Which child is taken first; by default the one nearer to `value`. */
  readonly prefersUp?: boolean;
}

export interface Node<State> {
  /** Whatever the relaxation narrows here, the children inherit. The arrays are reused for the next node. */
  readonly box: Box;
  readonly bound: number;
  readonly depth: number;
  /** What its parent left for it. */
  readonly state?: State;
  /** How it came from its parent, whose relaxation had the bound `from`. */
  readonly origin?: { readonly split: Split; readonly isUp: boolean; readonly from: number };
  /** Whether its parent was the last node to be processed. */
  readonly followsParent: boolean;
  /** Open nodes have used half their memory, so a state that only saves time should not be left. */
  readonly isCrowded: boolean;
}

/**
 * No point of the node that is better than the incumbent is better than `bound`, which is +∞ if there is none.
 * Without a split the node is closed, and its bound stays in the result: that is how a node is left undecided.
 */
export interface Finding<State> {
  readonly bound: number;
  readonly split?: Split;
  readonly state?: State;
  /** The bytes that the state holds. */
  readonly bytes?: number;
}

/** Bounds a node, offers the incumbent any feasible points that it meets, and says how to branch. */
export interface Relaxation<State> {
  process(node: Node<State>): Finding<State> | Promise<Finding<State>>;
  /** Steps of its engine so far. */
  readonly iterations: number;
}

export interface SearchSettings {
  readonly incumbent: Incumbent;
  readonly clock: Clock;
  /** The model's objective is this times the one that is minimized. */
  readonly sign: 1 | -1;
  /** Known before the search. */
  readonly bound?: number;
  readonly mostNodes?: number;
  readonly mostBytes?: number;
}

export interface Searched {
  /** No point is better. It is +∞ if there is no feasible point. */
  readonly bound: number;
  readonly nodes: number;
  readonly ending: "exhausted" | "clock" | "memory" | "nodes";
}

/** Triples of a column and its two bounds, on top of those of the ancestors. */
interface Changes {
  readonly parent?: Changes;
  readonly triples: readonly number[];
}

interface Open<State> extends Pick<Node<State>, "bound" | "depth" | "state" | "origin"> {
  readonly serial: number;
  readonly changes?: Changes;
  readonly bytes: number;
}

/** What the open nodes of a search may hold before it stops, and what one takes by itself. */
export const OPEN_NODE_BYTES = 512 * 2 ** 20;
const NODE_BYTES = 400;
/** A plunge goes on while its bound has crossed at most this share of the gap, and at most for so many nodes. */
const PLUNGE_SHARE = 0.4;
const LONGEST_PLUNGE = 500;

/** Branch and bound: best bound first, with plunges that reuse the relaxation's state and find points early. */
export class Tree<State> {
  private readonly queue: Queue<Open<State>> = new Queue();
  private readonly box: Box;
  private readonly before: Box;
  private next?: Open<State>;
  private closedBound: number = Infinity;
  private nodes: number = 0;
  private serial: number = 0;
  private bytes: number = 0;
  private plunged: number = 0;

  /** `root` may be narrowed while the search runs, and that then holds for every node. */
  constructor(
    private readonly relaxation: Relaxation<State>,
    private readonly root: Box,
    private readonly settings: SearchSettings,
  ) {
    [this.box, this.before] = [copyBox(root), copyBox(root)];
    this.queue.push({ bound: settings.bound ?? -Infinity, depth: 0, serial: 0, bytes: 0 });
  }

  get bound(): number {
    const open = Math.min(this.queue.leastBound, this.next?.bound ?? Infinity);
    return Math.min(open, this.closedBound, this.settings.incumbent.value);
  }

  /** It may be called again, to go on up to more nodes. */
  async run(mostNodes: number = this.settings.mostNodes ?? Infinity): Promise<Searched> {
    const { incumbent, clock, mostBytes = OPEN_NODE_BYTES } = this.settings;
    const end = (ending: Searched["ending"]): Searched => ({ bound: this.bound, nodes: this.nodes, ending });
    for (;;) {
      const least = Math.min(this.queue.leastBound, this.next?.bound ?? Infinity);
      if (least >= incumbent.cutoff) return end("exhausted");
      if (clock.isOver()) return end("clock");
      if (this.bytes > mostBytes) return end("memory");
      if (this.nodes >= mostNodes) return end("nodes");
      reportSearch(this.settings, { bound: this.bound, nodes: this.nodes, iteration: this.relaxation.iterations });
      const pause = clock.pause();
      if (pause) await pause;
      const followsParent = this.next !== undefined;
      const open = this.next ?? (this.queue.pop() as Open<State>);
      [this.next, this.plunged] = [undefined, followsParent ? this.plunged + 1 : 0];
      this.bytes -= open.bytes;
      if (!this.enter(open)) continue;
      this.nodes += 1;
      const { bound, depth, state, origin } = open;
      const node = { box: this.box, bound, depth, state, origin, followsParent, isCrowded: 2 * this.bytes > mostBytes };
      const finding = this.relaxation.process(node);
      this.branch(open, finding instanceof Promise ? await finding : finding);
    }
  }

  /** Sets the box to that of a node, and says whether anything is in it. */
  private enter({ changes }: Open<State>): boolean {
    const { lower, upper } = this.box;
    lower.set(this.root.lower);
    upper.set(this.root.upper);
    for (let link = changes; link; link = link.parent) {
      const { triples } = link;
      for (let k = 0; k < triples.length; k += 3) {
        const j = triples[k];
        if (triples[k + 1] > lower[j]) lower[j] = triples[k + 1];
        if (triples[k + 2] < upper[j]) upper[j] = triples[k + 2];
        if (lower[j] > upper[j]) return false;
      }
    }
    this.before.lower.set(lower);
    this.before.upper.set(upper);
    return true;
  }

  private narrowed(parent: Changes | undefined): Changes {
    const { box, before } = this;
    const triples: number[] = [];
    for (let j = 0; j < box.lower.length; j++)
      if (box.lower[j] !== before.lower[j] || box.upper[j] !== before.upper[j])
        triples.push(j, box.lower[j], box.upper[j]);
    return { parent, triples };
  }

  private branch(open: Open<State>, { bound: found, split, state, bytes: stateBytes = 0 }: Finding<State>): void {
    const { incumbent } = this.settings;
    const from = found > open.bound ? found : open.bound;
    if (!split || incumbent.roundUp(from) >= incumbent.cutoff) return this.close(incumbent.roundUp(from));
    const parent = this.narrowed(open.changes);
    const bytes = NODE_BYTES + 8 * parent.triples.length + stateBytes;
    const { column, value, down, up, bounds, prefersUp = up - value < value - down } = split;
    for (const isUp of [prefersUp, !prefersUp]) {
      const known = bounds?.[isUp ? 1 : 0] ?? from;
      const bound = incumbent.roundUp(known > from ? known : from);
      if (bound >= incumbent.cutoff) {
        this.close(bound);
        continue;
      }
      const changes = { parent, triples: isUp ? [column, up, Infinity] : [column, -Infinity, down] };
      const origin = { split, isUp, from: found };
      const child = { bound, depth: open.depth + 1, serial: ++this.serial, changes, state, origin, bytes };
      this.bytes += bytes;
      if (!this.next && this.isWorthPlunging(bound)) this.next = child;
      else this.queue.push(child);
    }
  }

  private close(bound: number): void {
    this.closedBound = Math.min(this.closedBound, bound);
  }

  private isWorthPlunging(bound: number): boolean {
    const least = this.queue.leastBound;
    if (this.plunged >= LONGEST_PLUNGE) return false;
    return !(bound > least + PLUNGE_SHARE * (this.settings.incumbent.cutoff - least));
  }
}

/** Tells the caller of a solve how the point and the bound close in. The residual is their relative distance, up to 1. */
export function reportSearch(
  { clock, incumbent: { value }, sign }: Pick<SearchSettings, "clock" | "sign"> & { incumbent: { value: number } },
  { bound, nodes, iteration }: { bound: number; nodes: number; iteration: number },
  solver: "search" | "highs" = "search",
): void {
  const gap = (value - bound) / Math.abs(value);
  clock.report({
    stage: "solve",
    solver,
    iteration,
    residual: gap < 1 ? Math.max(0, gap) : 1,
    nodes,
    ...(Number.isFinite(value) && { objective: sign * value + 0 }),
    ...(Number.isFinite(bound) && { bound: sign * bound + 0 }),
  });
}
