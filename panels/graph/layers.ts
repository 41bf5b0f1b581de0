/**
 * A layered layout after Sugiyama: ranks, then an order within each rank, then positions across it.
 *
 * It is ours and not a library's because frame graphs have long edges by the thousand (a depth buffer that every
 * later pass reads). Here all the edges of one node share one trunk through the ranks that they cross.
 */

export interface Arc {
  readonly from: number;
  /** Higher than `from`. */
  readonly to: number;
}

/** A node, or the place where its trunk crosses a later rank. */
export interface Slot {
  readonly node: number;
  readonly isTrunk: boolean;
  readonly above: Slot[];
  readonly below: Slot[];
  /** Its index in its rank. */
  order: number;
}

export interface Layers {
  readonly rankOf: readonly number[];
  readonly ranks: readonly (readonly Slot[])[];
  /** By node: its own slot, then those of its trunk. A trunk may stop short of the farthest target. */
  readonly chains: readonly (readonly Slot[])[];
}

/** Beyond this many trunk slots the longest arcs go unrouted. */
const MOST_TRUNK_SLOTS = 20_000;
const SWEEPS = 4;

function assignRanks(sources: readonly number[][], targets: readonly number[][]): number[] {
  // Hundreds of independent passes would otherwise make one endless rank.
  const widest = Math.max(8, Math.ceil(Math.sqrt(sources.length)));
  const rankOf: number[] = [];
  const widths: number[] = [];
  const place = (node: number, rank: number) => {
    rankOf[node] = rank;
    widths[rank] = (widths[rank] ?? 0) + 1;
  };
  sources.forEach((from, node) => {
    let rank = from.reduce((least, source) => Math.max(least, rankOf[source]! + 1), 0);
    while (widths[rank] === widest) rank++;
    place(node, rank);
  });
  // Moving a node toward its targets shortens its arcs wherever it has more targets than sources.
  for (let node = sources.length - 1; node >= 0; node--) {
    if (targets[node]!.length <= sources[node]!.length) continue;
    let rank = targets[node]!.reduce((most, target) => Math.min(most, rankOf[target]! - 1), Infinity);
    widths[rankOf[node]!]!--;
    while (widths[rank] === widest) rank--;
    place(node, rank);
  }
  return rankOf;
}

function longestTrunk(lengths: readonly number[]): number {
  const slotsWithin = (limit: number) => lengths.reduce((sum, length) => sum + Math.min(length, limit), 0);
  let limit = lengths.length;
  while (slotsWithin(limit) > MOST_TRUNK_SLOTS) limit >>= 1;
  return limit;
}

function mean(slots: readonly Slot[], value: (slot: Slot) => number): number {
  return slots.reduce((sum, slot) => sum + value(slot), 0) / slots.length;
}

/** Calls `visit` on each rank, down and up in turn, with the side whose ranks were just visited. */
function sweep<Rank>(ranks: readonly Rank[], times: number, visit: (rank: Rank, side: 'above' | 'below') => void) {
  for (let time = 0; time < times; time++) {
    for (const rank of time % 2 ? ranks.toReversed() : ranks) visit(rank, time % 2 ? 'below' : 'above');
  }
}

/** The barycentre heuristic. A slot with no neighbour on that side keeps its place. */
function reduceCrossings(rank: Slot[], side: 'above' | 'below'): void {
  if (rank.length < 2) return;
  const movable = rank
    .filter((slot) => slot[side].length > 0)
    .map((slot) => ({ slot, centre: mean(slot[side], ({ order }) => order) }))
    .sort((a, b) => b.centre - a.centre || b.slot.order - a.slot.order);
  rank.forEach((slot, order) => {
    rank[order] = slot[side].length > 0 ? movable.pop()!.slot : slot;
    rank[order].order = order;
  });
}

export function layersOf(nodes: number, arcs: readonly Arc[]): Layers {
  const sources = Array.from({ length: nodes }, (): number[] => []);
  const targets = Array.from({ length: nodes }, (): number[] => []);
  for (const { from, to } of arcs) {
    sources[to]!.push(from);
    targets[from]!.push(to);
  }
  const rankOf = assignRanks(sources, targets);
  const spans = targets.map((to, node) => to.map((target) => rankOf[target]! - rankOf[node]! - 1));
  const farthest = (lengths: number[]) => lengths.reduce((most, length) => Math.max(most, length), 0);
  const limit = longestTrunk(spans.map(farthest));

  const ranks = Array.from({ length: farthest(rankOf) + 1 }, (): Slot[] => []);
  const chains = spans.map((lengths, node) =>
    Array.from({ length: farthest(lengths.filter((length) => length <= limit)) + 1 }, (_, step): Slot => {
      const rank = ranks[rankOf[node]! + step]!;
      rank.push({ node, isTrunk: step > 0, above: [], below: [], order: rank.length });
      return rank.at(-1)!;
    }),
  );
  const join = (upper: Slot | undefined, lower: Slot) => {
    upper?.below.push(lower);
    if (upper) lower.above.push(upper);
  };
  for (const chain of chains) chain.forEach((slot, step) => join(chain[step - 1], slot));
  for (const { from, to } of arcs) join(chains[from]![rankOf[to]! - rankOf[from]! - 1], chains[to]![0]!);

  sweep(ranks, SWEEPS + 1, reduceCrossings);
  return { rankOf, ranks, chains };
}

/**
 * What a slot should line up with, and how firmly. Nodes follow nodes and trunks follow trunks. Where a trunk
 * leaves or joins a node it gives way, or each such edge would push a chain of passes half a box aside.
 */
function pullOn(slot: Slot, side: 'above' | 'below'): { toward: readonly Slot[]; weight: number } {
  const neighbours = slot[side].length > 0 ? slot[side] : [...slot.above, ...slot.below];
  const alike = neighbours.filter(({ isTrunk }) => isTrunk === slot.isTrunk);
  if (alike.length > 0) return { toward: alike, weight: slot.isTrunk ? 0.5 : 1 };
  return { toward: neighbours.length > 0 ? neighbours : [slot], weight: 0.02 };
}

/**
 * The centre of each slot across its rank. Each is as near the mean of its neighbours as order and
 * spacing allow, which is an isotonic regression, solved by pooling adjacent violators.
 */
export function positionsOf({ ranks }: Layers, breadth: { node: number; trunk: number }): Map<Slot, number> {
  const positions = new Map<Slot, number>();
  const packed = ranks.map((slots) => {
    let end = 0;
    const offsets = slots.map(({ isTrunk }) => {
      const size = isTrunk ? breadth.trunk : breadth.node;
      return (end += size) - size / 2;
    });
    slots.forEach((slot, order) => positions.set(slot, offsets[order]! - end / 2));
    return { slots, offsets };
  });
  sweep(packed, 2 * SWEEPS + 1, ({ slots, offsets }, side) => {
    const pools: { sum: number; weight: number; size: number }[] = [];
    slots.forEach((slot, order) => {
      const { toward, weight } = pullOn(slot, side);
      const wanted = mean(toward, (other) => positions.get(other)!);
      const pool = { sum: (wanted - offsets[order]!) * weight, weight, size: 1 };
      for (let last = pools.at(-1); last && last.sum / last.weight > pool.sum / pool.weight; last = pools.at(-1)) {
        pool.sum += last.sum;
        pool.weight += last.weight;
        pool.size += last.size;
        pools.pop();
      }
      pools.push(pool);
    });
    let order = 0;
    for (const { sum, weight, size } of pools) {
      for (const end = order + size; order < end; order++) positions.set(slots[order]!, sum / weight + offsets[order]!);
    }
  });
  return positions;
}
