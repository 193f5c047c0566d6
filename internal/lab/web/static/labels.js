// Finds room for the names of nodes. One that would cover another, or a node, is left out until there is room.

/** @import {Box, Point} from "./types.js" */

const height = 11;
const gap = 7;
const nodeRadius = 5;
const clearance = 11; // any nearer to another node, and a label might be taken for its name

/**
 * @typedef {object} Label
 * @property {Point} at its node
 * @property {number} width
 * @property {Point[]} neighbours where its node's links lead
 * @property {number} rank the highest choose first
 * @property {boolean} needed even if it must cover a node
 */

/**
 * @param {Label[]} labels @param {Box[]} reserved @param {{width: number, height: number}} screen
 * @returns {(Box | undefined)[]} a place for each label that has one
 */
export function placeLabels(labels, reserved, screen) {
  const inView = (/** @type {Box} */ b) => b.x >= 0 && b.y >= 0 && b.x + b.width <= screen.width && b.y + b.height <= screen.height;
  const nodes = labels.map(({ at }) => ({ ...at, width: 0, height: 0 }));
  const taken = [...reserved];
  const places = new Array(labels.length);
  for (const [i, label] of [...labels.entries()].sort(([, a], [, b]) => b.rank - a.rank)) {
    if (!inView(nodes[i])) continue;
    const reach = { x: label.at.x - label.width, y: label.at.y - height, width: 2 * label.width, height: 2 * height };
    const near = (/** @type {Box} */ box) => box !== nodes[i] && within(2 * clearance, reach, box);
    const [nearLabels, nearNodes] = [taken.filter(near), nodes.filter(near)];
    const free = candidates(label).filter((box) => inView(box) && !nearLabels.some((other) => within(2, box, other)));
    const clearBy = (/** @type {number} */ distance) => free.find((box) => !nearNodes.some((node) => within(distance, box, node)));
    places[i] = clearBy(clearance) ?? clearBy(nodeRadius) ?? (label.needed ? free[0] : undefined);
    if (places[i]) taken.push(places[i]);
  }
  return places;
}

const sides = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];

/** The places around a node, those furthest from its links first. @param {Label} label */
function candidates({ at, width, neighbours }) {
  const bearings = neighbours.map((n) => Math.atan2(n.y - at.y, n.x - at.x));
  return sides.map(([dx, dy]) => {
    const reach = gap / Math.hypot(dx, dy) + 1;
    const box = { x: at.x + dx * reach + ((dx - 1) * width) / 2, y: at.y + dy * reach + ((dy - 1) * height) / 2, width, height };
    const bearing = Math.atan2(box.y + height / 2 - at.y, box.x + width / 2 - at.x);
    const spread = dx === 0 ? 0.5 : 0; // a label above or below is in the way of more bearings
    return { box, crowding: Math.max(0, ...bearings.map((b) => Math.cos(b - bearing) + spread)) };
  }).sort((a, b) => a.crowding - b.crowding).map(({ box }) => box);
}

/** @param {number} distance @param {Box} a @param {Box} b */
const within = (distance, a, b) =>
  a.x < b.x + b.width + distance && b.x < a.x + a.width + distance && a.y < b.y + b.height + distance && b.y < a.y + a.height + distance;
