import { fitted, html, legend, svg } from './dom.js';
import { layOut } from './layout.js';
import { brief, clipAll, readable } from './text.js';

/** @typedef {{name: string, supply: string, mark?: string}} DrawnNode */
/** @typedef {{tail: number, head: number, flow?: string, capacity?: string, mark?: string}} DrawnArc */
/** @typedef {{nodes: DrawnNode[], arcs: DrawnArc[], note?: string}} Drawing */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {ReturnType<typeof layOut>} Layout */
/** @typedef {Layout['slots'][number]} Place */

// Sizes are in pixels.
const nodeHeight = 42, nodePitch = 62, bendPitch = 24, narrowestNode = 72, widestNode = 150, leastGap = 46, widestGap = 280;
const letterWidth = 7.2, arrowLength = 8, thickestArc = 9;
const mostLabelledArcs = 48;

/** @type {Record<string, string>} */
const meaningOfMark = {
  used: 'in use, wider for more flow', full: 'full', idle: 'unused', open: 'arc, with its capacity',
  cut: 'too narrow: across the cut', cycle: 'without limit: more flow is always better',
};

/** @type {(arc: DrawnArc) => string} */
const markOf = (arc) => arc.mark ?? (arc.flow ? 'used' : 'open');

/**
 * Gives each slot its centre. The picture is wider than the room only if its layers cannot be squeezed in.
 * @param {Layout} layout
 * @param {number} room
 * @returns {{centres: Map<Place, Point>, nodeWidth: number, width: number, height: number}}
 */
function placeSlots({ layers }, room) {
  const gaps = Math.max(layers.length - 1, 1);
  const nodeWidth = Math.min(Math.max((room - 4) / (layers.length + 0.7 * gaps), narrowestNode), widestNode);
  const gap = Math.min(Math.max((room - 4 - nodeWidth * layers.length) / gaps, leastGap), widestGap);
  /** @type {(slot: Place) => number} */
  const pitch = (slot) => (slot.isNode ? nodePitch : bendPitch);
  const depths = layers.map((layer) => layer.reduce((sum, slot) => sum + pitch(slot), 0));
  const height = Math.max(...depths) * (layers.flat().length < 20 ? 1.4 : 1) + 24;
  const centres = new Map();
  layers.forEach((layer, i) => {
    const stretch = (height - 24) / depths[i];
    let top = 18;
    for (const slot of layer) {
      centres.set(slot, { x: 2 + nodeWidth / 2 + i * (nodeWidth + gap), y: top + (stretch * pitch(slot)) / 2 });
      top += stretch * pitch(slot);
    }
  });
  return { centres, nodeWidth, width: Math.floor(4 + nodeWidth * layers.length + gap * (layers.length - 1)), height };
}

/**
 * Returns the points of each route. The arcs at one side of a node are spread along it, in the order of where they lead.
 * @param {Point[][]} routes the centres that each arc passes
 * @param {number} nodeWidth
 * @returns {Point[][]} for each arc, where it leaves one layer and where it meets the next, and so on
 */
function attach(routes, nodeWidth) {
  /** @type {(route: Point[], end: number, next: number) => number} */
  const offset = (route, end, next) => {
    const siblings = routes.filter((other) => other.length > 1 && other.at(end) === route.at(end));
    siblings.sort((a, b) => (a.at(next)?.y ?? 0) - (b.at(next)?.y ?? 0));
    return ((siblings.indexOf(route) + 0.5) / siblings.length - 0.5) * (nodeHeight - 4);
  };
  return routes.map((route) => route.slice(1).flatMap((to, i) => [
    { x: route[i].x + nodeWidth / 2, y: route[i].y + (i === 0 ? offset(route, 0, 1) : 0) },
    { x: to.x - nodeWidth / 2, y: to.y + (i === route.length - 2 ? offset(route, -1, -2) : 0) },
  ]));
}

/**
 * @param {Point[]} points from tail to head
 * @param {number} thickness
 * @returns {SVGElement[]} the curve and its arrowhead
 */
function arrow(points, thickness) {
  const tip = points[points.length - 1], half = 3 + thickness / 2;
  const base = { x: tip.x - arrowLength * Math.sign(tip.x - points[0].x), y: tip.y };
  const steps = [...points.slice(1, -1), base].map((to, i) => {
    const from = points[i], middle = (from.x + to.x) / 2;
    return `C${middle},${from.y} ${middle},${to.y} ${to.x},${to.y}`;
  });
  return [
    svg('path', { d: `M${points[0].x},${points[0].y} ${steps.join(' ')}`, 'stroke-width': thickness }),
    svg('polygon', { points: `${tip.x},${tip.y} ${base.x},${tip.y - half} ${base.x},${tip.y + half}` }),
  ];
}

/**
 * Finds a point on a route that is clear of the labels placed so far, if there is one.
 * @param {Point[]} points
 * @param {Point[]} taken
 * @returns {Point}
 */
function placeLabel(points, taken) {
  const [from, to] = points.length > 2 ? points.slice(1) : points;
  const candidates = [0.5, 0.3, 0.7, 0.18, 0.82].map((t) => ({
    x: from.x + (to.x - from.x) * (1.5 * t - 1.5 * t ** 2 + t ** 3), y: from.y + (to.y - from.y) * (3 * t ** 2 - 2 * t ** 3),
  }));
  const clear = candidates.find((p) => taken.every((q) => Math.abs(p.x - q.x) > 34 || Math.abs(p.y - q.y) > 14));
  taken.push(clear ?? candidates[0]);
  return taken[taken.length - 1];
}

/** @type {(node: DrawnNode, label: string, centre: Point, width: number) => SVGElement} */
function drawNode({ name, supply, mark }, label, { x, y }, width) {
  const amount = brief(supply.replace('-', '')), isDemand = supply.startsWith('-');
  const role = width < 100 ? (isDemand ? '−' : '+') : (isDemand ? 'takes ' : 'sends ');
  const detail = supply === '0' ? '' : role + amount;
  return svg('g', { class: `node ${mark ?? ''}`, tabindex: 0, role: 'img' },
    svg('title', {}, supply === '0' ? name : `${name}: supply ${readable(supply)}`),
    svg('rect', { x: x - width / 2, y: y - nodeHeight / 2, width, height: nodeHeight, rx: 7 }),
    svg('text', { x, y: y + (detail ? -3 : 4) }, label),
    svg('text', { x, y: y + 13, class: 'detail' }, detail));
}

/** @type {(drawing: Drawing, layout: Layout, room: number) => SVGElement} */
function drawNetwork({ nodes, arcs }, layout, room) {
  const { centres, nodeWidth, width, height } = placeSlots(layout, room);
  /** @type {(slot: Place) => Point} */
  const centreOf = (slot) => /** @type {Point} */ (centres.get(slot));
  const routes = attach(layout.routes.map((route) => route.map(centreOf)), nodeWidth);
  const largest = Math.max(...arcs.map((arc) => Number(arc.flow ?? 0))) || 1;
  /** @type {Point[]} */
  const taken = [];
  const curves = svg('g'), labels = svg('g', { class: 'labels' });
  arcs.forEach((arc, a) => {
    const tail = layout.slots[arc.tail], { x, y } = centreOf(tail), top = y - nodeHeight / 2;
    const isLoop = arc.tail === arc.head, thickness = 1.5 + ((thickestArc - 1.5) * Number(arc.flow ?? 0)) / largest;
    const shapes = isLoop
      ? [svg('path', { d: `M${x - 12},${top} c0,-20 24,-20 24,0`, 'stroke-width': Math.min(thickness, 4) })]
      : arrow(layout.routes[a][0] === tail ? routes[a] : routes[a].toReversed(), thickness);
    const amounts = [arc.flow && `flow ${readable(arc.flow)}`, arc.capacity && `capacity ${readable(arc.capacity)}`].filter(Boolean);
    const title = [`${nodes[arc.tail].name} → ${nodes[arc.head].name}`, ...amounts].join(', ');
    curves.prepend(svg('g', { class: `arc ${markOf(arc)}` }, svg('title', {}, title), ...shapes));
    const label = arc.flow ?? arc.capacity;
    if (label && arc.mark !== 'idle' && arcs.length <= mostLabelledArcs) {
      const at = isLoop ? { x: x + 28, y: top - 9 } : placeLabel(routes[a], taken);
      labels.append(svg('text', { x: at.x, y: at.y + 4 }, brief(label)));
    }
  });
  const names = clipAll(nodes.map((node) => node.name), Math.floor((nodeWidth - 6) / letterWidth));
  const boxes = nodes.map((node, v) => drawNode(node, names[v], centreOf(layout.slots[v]), nodeWidth));
  const viewBox = `0 0 ${width} ${height}`;
  return svg('svg', { class: 'network', width, height, viewBox, role: 'group', 'aria-label': 'The network' }, curves, ...boxes, labels);
}

/**
 * @param {Drawing} drawing
 * @returns {HTMLElement[]}
 */
export function showDrawing({ nodes, arcs: unordered, note }) {
  const arcs = unordered.toSorted((a, b) => Number(b.flow ?? 0) - Number(a.flow ?? 0)); // The largest flows decide the layers.
  const layout = layOut(nodes.length, arcs);
  const marks = new Set([...arcs.map(markOf), ...nodes.map((node) => node.mark)]);
  const picture = fitted((room) => drawNetwork({ nodes, arcs }, layout, room)), pointedAt = html('div', { class: 'pointed' });
  for (const event of ['focusin', 'pointerover']) { // A tooltip would show the whole name to a mouse alone.
    picture.addEventListener(event, ({ target }) => {
      pointedAt.textContent = /** @type {Element} */ (target).closest('.node, .arc')?.querySelector('title')?.textContent ?? '';
    });
  }
  return [
    picture,
    pointedAt,
    legend(Object.entries(meaningOfMark).filter(([mark]) => marks.has(mark))),
    html('p', { class: 'quiet' }, note ?? ''),
  ];
}
