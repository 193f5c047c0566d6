// What the map's marks mean, and the legend that says so.

import { html, svg } from "./dom.js";

/** @import {Link} from "./types.js" */

const bands = ["idle", "to 25%", "to 50%", "to 75%", "to 100%"];

/** A link is shown by its busier direction. @param {Link} link */
export function linkClass({ dark, used, channels }) {
  if (dark.includes(true)) return "cut";
  return `load-${Math.ceil(((bands.length - 1) * Math.max(...used)) / Math.max(channels, 1))}`;
}

/** A node is drawn as a circle, a triangle or a square, by its state. */
export const nodeShapes = {
  running: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  crashed: "M0-7.5 7 5H-7Z",
  off: "M-6-6H6V6H-6Z",
};

export const diamond = "M0-11 11 0 0 11-11 0Z";

export const cross = "M-5-5 5 5M-5 5 5-5";

export function legend() {
  const line = (/** @type {string} */ kind) => svg("path", { class: kind, d: "M-9 0H9" });
  const node = (/** @type {string} */ d) => svg("path", { class: "body", d });
  return [
    html("li", { class: "quiet" }, "Channels in use"),
    ...bands.map((text, band) => entry(text, `load-${band}`, line("fibre"))),
    entry("no light", "cut", line("fibre"), svg("path", { class: "cross", d: cross })),
    entry("route", "", line("route followed")),
    entry("former route", "", line("route former")),
    entry("regenerator", "", svg("path", { class: "regenerator", d: diamond, transform: "scale(0.7)" })),
    entry("crashed", "crashed", node(nodeShapes.crashed)),
    entry("no power", "off", node(nodeShapes.off)),
  ];
}

/** @param {string} text @param {string} kind @param {Element[]} marks */
function entry(text, kind, ...marks) {
  return html("li", {}, svg("svg", { class: kind, width: 24, height: 18, viewBox: "-12 -9 24 18", "aria-hidden": true }, ...marks), text);
}
