// Handles the keyboard on the map. The map is one stop for Tab, and the arrow keys move within it.

/** @import {Drawing} from "./drawing.js" */
/** @import {Pick, Point} from "./types.js" */
/** @import {Viewport} from "./viewport.js" */

export const zoomStep = 1.5;
const panStep = 80;

/** @type {Record<string, Point | undefined>} */
const directions = { ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: -1 }, ArrowDown: { x: 0, y: 1 } };

/**
 * @param {KeyboardEvent} event @param {Drawing} drawing @param {Viewport} viewport
 * @param {{pick: (pick: Pick) => void, connect: () => void, toggleLink: () => void}} actions
 */
export function pressOnMap(event, drawing, viewport, actions) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const node = drawing.nodes.findIndex((element) => element.tabIndex === 0);
  const link = drawing.links.findIndex((element) => element === event.target);
  const zoom = (/** @type {number} */ factor) => viewport.zoom(factor, viewport.place(drawing.layout.nodes[node]));
  const pick = () => actions.pick(link < 0 ? { kind: "node", index: node } : { kind: "link", index: link });
  const nextLink = () => {
    const links = drawing.linksOf(node);
    const index = links[(links.indexOf(link) + 1) % links.length];
    if (index === undefined) return;
    drawing.links[index].focus({ preventScroll: true });
    actions.pick({ kind: "link", index });
  };
  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    enter: pick, " ": pick, l: nextLink, x: actions.toggleLink, c: actions.connect,
    "+": () => zoom(zoomStep), "=": () => zoom(zoomStep), "-": () => zoom(1 / zoomStep), 0: () => viewport.fit(),
  };
  const action = keys[event.key.toLowerCase()];
  const direction = directions[event.key];
  if (action) {
    action();
  } else if (direction && event.shiftKey) {
    viewport.pan(-direction.x * panStep, -direction.y * panStep);
  } else if (direction) {
    const next = nearest(drawing.layout.nodes, node, direction);
    focusNode(drawing, next);
    viewport.reveal(drawing.layout.nodes[next]);
  } else {
    return;
  }
  event.preventDefault();
}

/** @param {Drawing} drawing @param {number} node */
export function focusNode(drawing, node) {
  drawing.nodes.forEach((element, i) => element.setAttribute("tabindex", i === node ? "0" : "-1"));
  drawing.nodes[node].focus({ preventScroll: true });
}

/** The nearest point in a direction, where a step aside costs double. @param {Point[]} points @param {number} from @param {Point} direction */
function nearest(points, from, direction) {
  let best = { index: from, cost: Infinity };
  points.forEach((point, index) => {
    const dx = point.x - points[from].x;
    const dy = point.y - points[from].y;
    const ahead = dx * direction.x + dy * direction.y;
    const cost = ahead + 2 * Math.abs(dx * direction.y - dy * direction.x);
    if (ahead > 0 && cost < best.cost) best = { index, cost };
  });
  return best.index;
}
