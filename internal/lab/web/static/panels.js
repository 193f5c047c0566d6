// What the page says beside the map. A button names its command or its pick in a data attribute.

import { html } from "./dom.js";
import { ladder } from "./ladder.js";
import { connectionState, count, figure, linkName, linkState, nodeStates, shortener } from "./words.js";

/** @import {Advertisement, Connection, LabEvent, LinkState, Network, State} from "./types.js" */

const listed = 200; // how many of the latest connections are listed

/** @param {Network} network */
export function networkSize({ nodes, links }) {
  const domains = new Set(nodes.map((node) => node.domain));
  return [count(domains.size, "domain"), count(nodes.length, "node"), count(links.length, "link")].join(", ");
}

/** @param {Network} network */
export function nodeOptions({ nodes }) {
  const names = nodes.map((node) => node.name).sort(new Intl.Collator("en", { numeric: true }).compare);
  return [new Option("Pick a node", ""), ...names.map((name) => new Option(name, name))];
}

/** @param {State} state */
export function connectionList({ connections, followed }) {
  if (connections.length === 0) return [html("li", { class: "quiet" }, "None yet")];
  return connections.slice(-listed).map((c) => html("li", {},
    html("button", { "data-connection": c.id, "aria-current": c.id === followed },
      html("b", {}, c.id), " ", html("span", { class: "quiet" }, `${c.from} → ${c.to}`), " ",
      html("span", { class: c.state === "lost" || c.state === "blocked" ? "alarm" : "" }, c.state))));
}

/** @param {LabEvent[]} events */
export function eventList(events) {
  return events.map(({ time_s, node, text }) => html("li", {},
    html("span", { class: "quiet" }, `${figure(time_s, 3)} s`), node ? `${node}: ${text}` : text));
}

/** @param {State} state */
export function detail(state) {
  const { pick } = state;
  if (pick?.kind === "connection") {
    const connection = state.connections.find((c) => c.id === pick.id);
    return connection ? connectionDetail(state, connection) : [];
  }
  return pick ? { node: nodeDetail, link: linkDetail }[pick.kind](state, pick.index) : [];
}

/** @param {State} state @param {number} index */
function nodeDetail({ network, database }, index) {
  const node = network.nodes[index];
  const shorten = shortener(network.nodes);
  const running = node.state === "running";
  const links = [...network.links.entries()].filter(([, link]) => link.a === node.name || link.b === node.name);
  return [
    html("h2", {}, node.name),
    facts({ State: nodeStates[node.state], "Router ID": node.address }),
    running ? commands({ crash: "Crash its controller", power: "Cut its power" }) : commands({ restart: "Restart" }),
    html("h3", {}, "Links"),
    picks(links.map(([i, link]) => {
      const far = link.a === node.name ? link.b : link.a;
      return html("button", { "data-link": i, "aria-label": `Link to ${far}, ${linkState(link)}` }, link.border ? far : shorten(far));
    })),
    html("h3", {}, "Its database against the truth"),
    ...(running && database ? comparison(database, shorten) : [html("p", {}, running ? "Asking…" : "It knows nothing until it is restarted.")]),
  ];
}

/** @param {Advertisement[]} database @param {(name: string) => string} shorten */
function comparison(database, shorten) {
  const text = (/** @type {LinkState} */ { up, free }) => (up ? `${free} free` : "down");
  const rows = database.map((a) => ({ name: `${shorten(a.from)} → ${shorten(a.to)}`, believed: text(a.believed), actual: text(a.actual) }));
  const stale = rows.filter((row) => row.believed !== row.actual).length;
  return [
    html("p", { class: "quiet" }, `${stale} of ${count(rows.length, "advertisement")} out of date, marked ≠`),
    html("table", {},
      html("thead", {}, html("tr", {}, ...["Link", "Believed", "Actual"].map((title) => html("th", { scope: "col" }, title)))),
      html("tbody", {}, ...rows.map(({ name, believed, actual }) => html("tr", { class: believed === actual ? "" : "stale" },
        html("th", { scope: "row" }, name), html("td", {}, believed), html("td", {}, believed === actual ? actual : `≠ ${actual}`))))),
  ];
}

/** @param {State} state @param {number} index */
function linkDetail({ network, connections }, index) {
  const link = network.links[index];
  const way = (/** @type {number} */ i) => (link.dark[i] ? "no light" : `${link.used[i]} of ${link.channels} channels in use`);
  const carried = connections.filter((c) => c.links.includes(index));
  return [
    html("h2", {}, linkName(link)),
    facts({ Length: `${figure(link.km)} km${link.border ? ", between domains" : ""}`, [`To ${link.b}`]: way(0), [`To ${link.a}`]: way(1) }),
    commands(link.dark.includes(true) ? { repair: "Repair" } : { cut: "Cut" }),
    html("h3", {}, "Named connections on it"),
    carried.length > 0 ? picks(carried.map((c) => html("button", { "data-connection": c.id }, c.id))) : html("p", { class: "quiet" }, "None"),
  ];
}

/** @param {State} state @param {Connection} c */
function connectionDetail({ network, story }, c) {
  const shorten = shortener(network.nodes);
  const setUp = c.setup_ms > 0 ? `, set up in ${figure(c.setup_ms, 1)} ms` : "";
  const outage = c.outage_ms > 0 ? `, down for ${figure(c.outage_ms, 1)} ms` : "";
  const hops = c.links.map((link, i) => {
    const about = `${c.route[i]} to ${c.route[i + 1]}, channel ${c.channels[i]}`;
    const to = network.links[link].border ? c.route[i + 1] : shorten(c.route[i + 1]);
    return html("button", { "data-link": link, title: about, "aria-label": about }, `${i === 0 ? c.route[0] : ""} → ${to}`);
  });
  return [
    html("h2", {}, `Connection ${c.id}`),
    html("p", {}, connectionState(c) + setUp + outage),
    picks(hops),
    ...(c.regenerated ? [html("p", {}, `Regenerated at ${c.regenerated.map(shorten).join(", ")}`)] : []),
    commands(c.state === "blocked" || c.state === "released" ? {} : { release: "Release" }),
    html("h3", {}, "Messages"),
    ...(story ? ladder(story, shorten) : []),
  ];
}

/** @param {Record<string, string>} values */
const facts = (values) => html("dl", {}, ...Object.entries(values).flatMap(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));

/** @param {Record<string, string>} titles */
const commands = (titles) =>
  html("div", { class: "buttons" }, ...Object.entries(titles).map(([verb, title]) => html("button", { "data-command": verb }, title)));

/** @param {Element[]} buttons */
const picks = (buttons) => html("div", { class: "buttons small" }, ...buttons);
