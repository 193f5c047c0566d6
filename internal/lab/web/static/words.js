// How the page words and rounds things.

/** @import {Connection, Link, Node} from "./types.js" */

/** @param {number} value @param {number} decimals */
export const figure = (value, decimals = 0) =>
  value.toLocaleString("en-GB", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${figure(n)} ${noun}${n === 1 ? "" : "s"}`;

/** @param {string} text @param {number} longest */
export function clip(text, longest) {
  const letters = [...text];
  return letters.length > longest ? letters.slice(0, longest - 1).join("") + "…" : text;
}

/** A node's name without its domain. @param {Node} node */
export const shortName = ({ name, domain }) => (name.startsWith(domain + "/") ? name.slice(domain.length + 1) : name);

/** Gives the short name for a full one, unless another of the nodes shares it. @param {Node[]} nodes */
export function shortener(nodes) {
  const all = nodes.map(shortName);
  const names = new Map(nodes.map(({ name }, i) => [name, all.indexOf(all[i]) === all.lastIndexOf(all[i]) ? all[i] : name]));
  return (/** @type {string} */ name) => names.get(name) ?? name;
}

export const nodeStates = { running: "running", crashed: "controller crashed", off: "no power" };

/** @param {Link} link */
export const linkName = (link) => `${link.a} – ${link.b}${link.link ? ` (${link.link})` : ""}`;

/** @param {Link} link */
export const linkState = (link) =>
  link.dark.includes(true) ? "no light" : `${Math.max(...link.used)} of ${link.channels} channels in use`;

/** @param {Connection} connection */
export const connectionState = ({ state, cause }) => (cause ? `${state} (${cause.replaceAll("_", " ")})` : state);
