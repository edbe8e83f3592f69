// A layered layout, after Sugiyama, Tagawa and Toda (1981): flow runs from left to right, an arc that
// spans several layers gets a bend in each, and each layer is ordered by where its neighbours lie.

/** @typedef {{tail: number, head: number}} Ends */
/**
 * A place in a layer, for a node or for the bend of an arc. Its rank runs from 0 at the top to 1 at the bottom.
 * @typedef {{layer: number, rank: number, isNode: boolean, before: Slot[], after: Slot[]}} Slot
 */

const orderingSweeps = 6;

/**
 * Gives each node a layer beyond those that send to it. An arc that would close a cycle has no say, so earlier arcs count for more.
 * @param {number} count
 * @param {Ends[]} arcs
 * @returns {number[]}
 */
function assignLayers(count, arcs) {
  /** @type {number[][]} */
  const senders = Array.from({ length: count }, () => []);
  /** @type {(from: number, to: number, seen?: Set<number>) => boolean} */
  const leadsTo = (from, to, seen = new Set()) => {
    seen.add(to);
    return from === to || senders[to].some((v) => !seen.has(v) && leadsTo(from, v, seen));
  };
  for (const { tail, head } of arcs) {
    if (!leadsTo(head, tail)) senders[head].push(tail);
  }
  /** @type {number[]} */
  const layers = [];
  /** @type {(v: number) => number} */
  const layerOf = (v) => {
    layers[v] ??= Math.max(-1, ...senders[v].map(layerOf)) + 1;
    return layers[v];
  };
  return senders.map((_, v) => layerOf(v));
}

/**
 * @param {Slot[][]} layers
 * @returns {void}
 */
function reduceCrossings(layers) {
  /** @type {(layer: Slot[]) => void} */
  const rank = (layer) => layer.forEach((slot, i) => { slot.rank = (i + 0.5) / layer.length; });
  layers.forEach(rank);
  for (let sweep = 0; sweep < orderingSweeps; sweep++) {
    const forwards = sweep % 2 === 0;
    for (const layer of forwards ? layers : layers.toReversed()) {
      for (const slot of layer) {
        const neighbours = forwards ? slot.before : slot.after;
        if (neighbours.length > 0) slot.rank = neighbours.reduce((sum, other) => sum + other.rank, 0) / neighbours.length;
      }
      layer.sort((a, b) => a.rank - b.rank);
      rank(layer);
    }
  }
}

/**
 * Returns the layers, each node's slot, and each arc's route from left to right. A loop's route is its node alone.
 * @param {number} count of nodes
 * @param {Ends[]} arcs
 * @returns {{layers: Slot[][], slots: Slot[], routes: Slot[][]}}
 */
export function layOut(count, arcs) {
  /** @type {Slot[][]} */
  const layers = [];
  /** @type {(layer: number, isNode: boolean) => Slot} */
  const newSlot = (layer, isNode) => {
    const slot = { layer, rank: 0, isNode, before: [], after: [] };
    layers[layer] ??= [];
    layers[layer].push(slot);
    return slot;
  };
  const slots = assignLayers(count, arcs).map((layer) => newSlot(layer, true));
  const routes = arcs.map(({ tail, head }) => {
    const [first, last] = [slots[tail], slots[head]].sort((a, b) => a.layer - b.layer);
    const route = [first];
    for (let layer = first.layer + 1; layer <= last.layer; layer++) {
      const previous = route[route.length - 1], next = layer < last.layer ? newSlot(layer, false) : last;
      previous.after.push(next);
      next.before.push(previous);
      route.push(next);
    }
    return route;
  });
  reduceCrossings(layers);
  return { layers, slots, routes };
}
