/**
 * The shape of a function's control flow. Dominators come from the iterative algorithm of Cooper, Harvey and
 * Kennedy; numbering their tree makes `dominates` two comparisons. Nothing recurses, as a function may hold
 * tens of thousands of blocks in a row.
 */
import { successors as successorsOf } from "../../ir/graph.js";
import type { IrFunction, Terminator } from "../../ir/ir.js";

/** A natural loop: its header dominates all its blocks. */
export interface Loop {
  readonly header: number;
  /** The header and the blocks of inner loops included. */
  readonly blocks: ReadonlySet<number>;
  /** The blocks that jump back to the header. */
  readonly latches: readonly number[];
  readonly parent: Loop | undefined;
}

export interface Graph {
  /** By block, without repeats. */
  readonly successors: readonly (readonly number[])[];
  readonly predecessors: readonly (readonly number[])[];
  /** Reverse post-order. */
  readonly order: readonly number[];
  /** Each block's index in `order`. */
  readonly rank: readonly number[];
  /** Outer loops before the loops inside them. A cycle with two ways in is no natural loop, and is left out. */
  readonly loops: readonly Loop[];
  /** Every block dominates itself. */
  dominates(first: number, second: number): boolean;
  /** The innermost loop that holds the block. */
  loopOf(block: number): Loop | undefined;
}

const graphs = new WeakMap<IrFunction, Graph>();

export function graphOf(fn: IrFunction): Graph {
  let graph = graphs.get(fn);
  if (!graph) graphs.set(fn, (graph = buildGraph(fn)));
  return graph;
}

export function targetsOf(terminator: Terminator): number[] {
  return [...new Set(successorsOf(terminator))];
}

type Edges = readonly (readonly number[])[];

function buildGraph(fn: IrFunction): Graph {
  const successors = fn.blocks.map((block) => targetsOf(block.terminator));
  const order = postOrder(successors).reverse();
  const rank = fn.blocks.map(() => -1);
  const predecessors = fn.blocks.map((): number[] => []);
  order.forEach((block, index) => {
    rank[block] = index;
    for (const target of successors[block]!) predecessors[target]!.push(block);
  });
  const dominates = dominance(order, rank, predecessors);
  const innermost: (Loop | undefined)[] = fn.blocks.map(() => undefined);
  const loops: Loop[] = [];
  for (const header of order) {
    const latches = predecessors[header]!.filter((block) => dominates(header, block));
    if (latches.length === 0) continue;
    const loop = { header, latches, blocks: bodyOf(header, latches, predecessors), parent: innermost[header] };
    for (const block of loop.blocks) innermost[block] = loop;
    loops.push(loop);
  }
  return { successors, predecessors, order, rank, loops, dominates, loopOf: (block) => innermost[block] };
}

/** Takes a block's last target first, so that the reverse lists a loop's body before what follows the loop. */
function postOrder(successors: Edges): number[] {
  const finished: number[] = [];
  const remaining = successors.map(() => -1);
  const stack = [0];
  remaining[0] = successors[0]!.length;
  for (let block = stack.at(-1); block !== undefined; block = stack.at(-1)) {
    if (remaining[block] === 0) {
      finished.push(block);
      stack.pop();
      continue;
    }
    const target = successors[block]![--remaining[block]!]!;
    if (remaining[target] !== -1) continue;
    remaining[target] = successors[target]!.length;
    stack.push(target);
  }
  return finished;
}

function dominance(order: readonly number[], rank: readonly number[], predecessors: Edges): Graph["dominates"] {
  const parent = rank.map(() => -1);
  parent[0] = 0;
  for (let changed = true; changed;) {
    changed = false;
    for (const block of order.slice(1)) {
      let common = -1;
      // Latest first: a label that a thousand tests jump to then climbs the tree once, not once for each.
      for (let other of predecessors[block]!.toReversed()) {
        if (parent[other] === -1) continue;
        if (common === -1) common = other;
        while (common !== other) {
          if (rank[common]! > rank[other]!) common = parent[common]!;
          else other = parent[other]!;
        }
      }
      changed ||= parent[block] !== common;
      parent[block] = common;
    }
  }
  const size = rank.map(() => 1);
  for (const block of order.slice(1).reverse()) size[parent[block]!]! += size[block]!;
  const start = rank.map(() => 0);
  const nextFree = rank.map(() => 1);
  for (const block of order.slice(1)) {
    start[block] = nextFree[parent[block]!]!;
    nextFree[parent[block]!]! += size[block]!;
    nextFree[block] = start[block] + 1;
  }
  return (first, second) => start[first]! <= start[second]! && start[second]! < start[first]! + size[first]!;
}

function bodyOf(header: number, latches: readonly number[], predecessors: Edges): Set<number> {
  const body = new Set([header, ...latches]);
  // A set's iterator also visits what is added on the way.
  for (const block of body) if (block !== header) for (const before of predecessors[block]!) body.add(before);
  return body;
}
