// A connection's ladder diagram: a line down for each node, and a row for each message or decision.

import { html, svg } from "./dom.js";
import { clip, count, figure } from "./words.js";

/** @import {LabEvent} from "./types.js" */

const size = { times: 46, lanes: 250, leastLane: 15, right: 56, row: 15, head: 68 };
const trouble = /^(PathErr|ResvErr|Notify|failed|blocked|stranded|crankback)/;

/** @param {LabEvent[]} story @param {(name: string) => string} shorten */
export function ladder(story, shorten) {
  if (story.length === 0) return [html("p", { class: "quiet" }, "The lab no longer has its messages.")];
  const nodes = lanes(story);
  const pitch = Math.max(size.lanes / Math.max(nodes.length - 1, 1), size.leastLane);
  const x = (name = "") => size.times + 8 + nodes.indexOf(name) * pitch;
  const width = x(nodes.at(-1)) + size.right;
  const height = (story.length + 0.5) * size.row;
  const since = (/** @type {LabEvent} */ event) => figure((event.time_s - story[0].time_s) * 1000, 1);
  const told = (/** @type {LabEvent} */ event) => `${since(event)} ms, ${event.node}${event.to ? ` to ${event.to}` : ""}: ${event.text}`;
  const heads = svg("svg", { class: "heads", width, height: size.head },
    svg("text", { class: "time", x: size.times - 4, y: size.head - 3 }, "ms"),
    ...nodes.map((name) => svg("text", { transform: `translate(${x(name) + 2} ${size.head - 2}) rotate(-55)` }, clip(shorten(name), 14))));
  const rows = story.map((event, i) => svg("g", { class: kindOf(event), transform: `translate(0 ${(i + 0.7) * size.row})` },
    svg("title", {}, told(event)),
    svg("text", { class: "time", x: size.times - 4, y: 3 }, since(event)),
    ...rung(event, x(event.node), x(event.to ?? event.node), width)));
  const lifelines = svg("path", { class: "lifeline", d: nodes.map((name) => `M${x(name)} 0V${height}`).join("") });
  const summary = `Ladder diagram of ${count(story.length, "step")} among ${count(nodes.length, "node")}; its text follows`;
  return [
    html("div", { class: "ladder", role: "img", "aria-label": summary }, heads, svg("svg", { width, height }, lifelines, ...rows)),
    html("details", {}, html("summary", {}, "As text, in full"), html("ol", {}, ...story.map((event) => html("li", {}, told(event))))),
  ];
}

/** Orders the nodes as Path messages reach them, so a set-up reads from left to right. @param {LabEvent[]} story */
function lanes(story) {
  /** @type {string[]} */
  const nodes = [];
  for (const { node, to } of [...story.filter((event) => caption(event) === "Path"), ...story]) {
    if (node && !nodes.includes(node)) nodes.push(node);
    if (node && to && !nodes.includes(to)) nodes.splice(nodes.indexOf(node) + 1, 0, to);
  }
  return nodes;
}

/** A message's type, or a decision without the connection's name. @param {LabEvent} event */
const caption = ({ to, text, connection = "" }) => (to ? text.replace(/^PCEP /, "").split(/[ :]/)[0] : text.slice(connection.length).trim());

/** @param {LabEvent} event */
function kindOf(event) {
  const kind = event.to ? (event.text.startsWith("PC") ? "query" : "message") : "note";
  return trouble.test(event.to ? event.text : event.kind) ? `${kind} trouble` : kind;
}

/** An arrow or a dot, with its caption on the side that has more room. @param {LabEvent} event @param {number} from @param {number} to @param {number} width */
function rung(event, from, to, width) {
  const [left, right] = [Math.min(from, to), Math.max(from, to)];
  const back = Math.sign(from - to) * 5;
  const d = event.to ? `M${to + back} -3L${to} 0l${back} 3` : `M${from} -3l3 3-3 3-3-3Z`;
  const beside = width - right >= left - size.times ? { x: right + 6, "text-anchor": "start" } : { x: left - 6, "text-anchor": "end" };
  return [
    svg("path", { class: "arrow shaft", d: `M${from} 0H${to}` }),
    svg("path", { class: "arrow", d }),
    svg("text", { class: "caption", y: 3, ...beside }, caption(event)),
  ];
}
