// Message rates by protocol, from the growth of the lab's counters in emulated time.

import { html, svg } from "./dom.js";
import { figure } from "./words.js";

/** @import {Counters} from "./types.js" */

const protocols = { rsvp: "RSVP-TE", ospf: "OSPF-TE", pcep: "PCEP" };
const kept = 60; // how many intervals a sparkline shows

export class Rates {
  /** @type {Counters[]} */
  #readings = [];

  /** @param {Counters} counters */
  add({ duration_s, overhead: { by_protocol } }) {
    if (duration_s === this.#readings.at(-1)?.duration_s) return; // an overloaded lab holds its clock
    this.#readings = [...this.#readings.slice(-kept), { duration_s, overhead: { by_protocol } }];
  }

  table() {
    return [
      html("thead", {}, html("tr", {}, ...["Protocol", "Last minute", "messages/s", "kB/s"].map((title) => html("th", { scope: "col" }, title)))),
      html("tbody", {}, ...Object.entries(protocols).map(([protocol, name]) => {
        const messages = this.#series(protocol, "messages");
        return html("tr", {},
          html("th", { scope: "row" }, name),
          html("td", {}, sparkline(messages)),
          html("td", {}, latest(messages, 0)),
          html("td", {}, latest(this.#series(protocol, "bytes").map((rate) => rate / 1000), 1)));
      })),
    ];
  }

  /** @param {string} protocol @param {"messages" | "bytes"} unit */
  #series(protocol, unit) {
    const total = (/** @type {Counters} */ reading) => reading.overhead.by_protocol[protocol]?.[unit] ?? 0;
    return this.#readings.slice(1).map((after, i) => {
      const before = this.#readings[i];
      return (total(after) - total(before)) / (after.duration_s - before.duration_s);
    });
  }
}

/** @param {number[]} series @param {number} decimals */
const latest = (series, decimals) => (series.length > 0 ? figure(series[series.length - 1], decimals) : "–");

/** Draws a series on a scale from 0 to its own peak. @param {number[]} series */
function sparkline(series) {
  const peak = Math.max(1, ...series);
  const steps = series.map((rate) => `V${(1 - rate / peak).toFixed(3)}h1`).join("");
  return svg("svg", { class: "spark", viewBox: `0 -0.15 ${kept} 1.2`, preserveAspectRatio: "none", role: "img", "aria-label": `at most ${figure(peak)} a second` },
    svg("path", { d: `M${kept - series.length} 1${steps}V1` }));
}
