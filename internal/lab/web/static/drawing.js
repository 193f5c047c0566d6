// Draws the network: domains, routes, links, nodes and labels, in that order.

import { patch, set, svg } from "./dom.js";
import { placeLabels } from "./labels.js";
import { cross, diamond, linkClass, nodeShapes } from "./symbols.js";
import { clip, linkName, linkState, nodeStates, shortName } from "./words.js";

/** @import {Box, Connection, Layout, Link, Network, Point, State} from "./types.js" */
/** @import {Viewport} from "./viewport.js" */

const longestLabel = 26;
const borderBow = 0.2; // how far a border link curves, as a share of its length
const parallelGap = 22; // the distance between the control points of parallel links

export class Drawing {
  #viewport;
  #domains;
  #routes = svg("g", { "aria-hidden": true });
  #labels;
  #widths;
  #neighbours;

  /** @param {Element} surface @param {Viewport} viewport @param {Network} network @param {Layout} layout */
  constructor(surface, viewport, network, layout) {
    this.#viewport = viewport;
    this.layout = layout;
    const index = new Map(network.nodes.map((node, i) => [node.name, i]));
    /** The nodes of each link. */
    this.ends = network.links.map(({ a, b }) => [index.get(a) ?? 0, index.get(b) ?? 0]);
    this.#neighbours = network.nodes.map((_, i) => this.linksOf(i).map((link) => this.ends[link][0] + this.ends[link][1] - i));
    this.links = network.links.map((link, i) => svg("g", { role: "button", tabindex: -1, "data-link": i },
      svg("title", {}, linkName(link)), svg("path", { class: "halo" }), svg("path", { class: "fibre" }), svg("path", { class: "cross", d: cross })));
    this.nodes = network.nodes.map((node, i) => svg("g", { role: "button", tabindex: i === 0 ? 0 : -1, "data-node": i },
      svg("title", {}, node.name), svg("circle", { class: "ring", r: 8 }), svg("path", { class: "body" })));
    this.#labels = network.nodes.map((node) => svg("text", { class: "label" }, clip(shortName(node), longestLabel)));
    const frames = layout.domains.map(() => svg("rect", { class: "domain", rx: 8 }));
    const titles = layout.domains.map(({ name }) => svg("text", { class: "label title" }, clip(name, longestLabel)));
    surface.replaceChildren(...frames, this.#routes, ...this.links, ...this.nodes, svg("g", { "aria-hidden": true }, ...titles, ...this.#labels));
    this.#widths = this.#labels.map(textWidth);
    this.#domains = titles.map((title, i) => ({ frame: frames[i], title, width: textWidth(title) }));
    viewport.fit(bounds(layout));
  }

  /** @param {number} node */
  linksOf(node) {
    return [...this.ends.keys()].filter((link) => this.ends[link].includes(node));
  }

  /** @param {State} state @param {string[]} chosen the nodes that are about to be connected */
  draw(state, chosen) {
    const places = this.layout.nodes.map((point) => this.#viewport.place(point));
    const curves = this.ends.map(([a, b], i) => curve(places[Math.min(a, b)], places[Math.max(a, b)], state.network.links[i]));
    const followed = state.connections.find((c) => c.id === state.followed);
    const titles = this.#drawDomains();
    this.#drawRoutes(state, curves, places);
    this.#drawLinks(state, curves);
    this.#drawNodes(state, places, followed ? [...chosen, followed.from, followed.to] : chosen);
    this.#drawLabels(state, places, titles, [...chosen, ...(followed?.route ?? [])]);
  }

  /** Draws the domains, and returns the boxes that their names take. */
  #drawDomains() {
    return this.layout.domains.map((box, i) => {
      const { x, y } = this.#viewport.place(box);
      const far = this.#viewport.place({ x: box.x + box.width, y: box.y + box.height });
      const { frame, title, width } = this.#domains[i];
      set(frame, { x, y, width: far.x - x, height: far.y - y });
      set(title, { x: x + 9, y: y + 18 });
      return { x, y, width: width + 12, height: 22 };
    });
  }

  /** @param {State} state @param {{d: string}[]} curves @param {Point[]} places */
  #drawRoutes({ network, connections, routes, followed = "" }, curves, places) {
    /** @type {(kind: string, links: Iterable<number>) => Element} */
    const route = (kind, links) => svg("path", { class: `route ${kind}`, d: [...links].map((link) => curves[link].d).join("") });
    const now = connections.find((c) => c.id === followed);
    const regenerating = new Set((now ? [now] : connections).flatMap((c) => c.regenerated ?? []));
    patch(this.#routes, [
      route("", new Set(now ? [] : connections.flatMap((c) => c.links))),
      route("former", formerLinks(now, routes.get(followed))),
      route("followed", now?.links ?? []),
      ...places.filter((_, i) => regenerating.has(network.nodes[i].name))
        .map((at) => svg("path", { class: "regenerator", d: diamond, transform: `translate(${pair(at)})` })),
    ]);
  }

  /** @param {State} state @param {{d: string, middle: Point}[]} curves */
  #drawLinks({ network, pick }, curves) {
    network.links.forEach((link, i) => {
      const picked = pick?.kind === "link" && pick.index === i;
      const [, halo, fibre, mark] = set(this.links[i], {
        class: `link ${linkClass(link)}${picked ? " picked" : ""}`, "aria-label": `Link ${linkName(link)}, ${linkState(link)}`, "aria-current": picked,
      }).children;
      set(halo, { d: curves[i].d });
      set(fibre, { d: curves[i].d });
      set(mark, { transform: `translate(${pair(curves[i].middle)})` });
    });
  }

  /** @param {State} state @param {Point[]} places @param {string[]} ends */
  #drawNodes({ network, pick }, places, ends) {
    network.nodes.forEach(({ name, state }, i) => {
      const picked = pick?.kind === "node" && pick.index === i;
      const [, , body] = set(this.nodes[i], {
        class: `node ${state}${picked ? " picked" : ""}${ends.includes(name) ? " end" : ""}`,
        transform: `translate(${pair(places[i])})`, "aria-label": `${name}, ${nodeStates[state]}`, "aria-current": picked,
      }).children;
      set(body, { d: nodeShapes[state] });
    });
  }

  /** @param {State} state @param {Point[]} places @param {Box[]} titles @param {string[]} stressed */
  #drawLabels({ network }, places, titles, stressed) {
    const boldness = 1.13;
    const labels = network.nodes.map((node, i) => {
      const needed = stressed.includes(node.name) || node.state !== "running" || this.nodes[i].matches(":focus-visible");
      const neighbours = this.#neighbours[i].map((n) => places[n]);
      return { at: places[i], width: this.#widths[i] * (needed ? boldness : 1), neighbours, needed, rank: neighbours.length + (needed ? places.length : 0) };
    });
    const boxes = placeLabels(labels, titles, this.#viewport.size);
    this.#labels.forEach((label, i) => {
      const box = boxes[i];
      set(label, { class: labels[i].needed ? "label strong" : "label", visibility: box ? "visible" : "hidden" });
      if (box) set(label, { x: box.x.toFixed(1), y: (box.y + box.height - 1.5).toFixed(1) });
    });
  }
}

/** The route before this one, or the last if it has none now. @param {Connection} [now] @param {{now: Connection, former?: Connection}} [seen] */
const formerLinks = (now, seen) => (now?.state === "lost" ? seen?.now.links : now?.state === "up" ? seen?.former?.links : []) ?? [];

/** @param {Element} text */
const textWidth = (text) => /** @type {SVGTextElement} */ (text).getComputedTextLength();

/** @param {Point} point */
const pair = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/**
 * A border link is an arc, lest it pass for a link of a domain that it crosses. Parallel links bow out to either side by turns.
 * @param {Point} a @param {Point} b @param {Link} link
 */
function curve(a, b, { border, link: parallel = 1 }) {
  const apart = (Math.floor(parallel / 2) * (parallel % 2 ? -1 : 1) * parallelGap) / (Math.hypot(b.x - a.x, b.y - a.y) || 1);
  const bow = apart + (border ? borderBow : 0);
  const aside = (/** @type {number} */ by) => ({ x: (a.x + b.x) / 2 - (b.y - a.y) * by, y: (a.y + b.y) / 2 + (b.x - a.x) * by });
  return { d: `M${pair(a)}Q${pair(aside(bow))} ${pair(b)}`, middle: aside(bow / 2) };
}

/** @param {Layout} layout */
function bounds({ domains }) {
  const x = Math.min(...domains.map((d) => d.x));
  const y = Math.min(...domains.map((d) => d.y));
  return { x, y, width: Math.max(...domains.map((d) => d.x + d.width)) - x, height: Math.max(...domains.map((d) => d.y + d.height)) - y };
}
