// Holds the page's state for one lab: what it knows, what is picked, and the commands that act on that.

import * as api from "./api.js";
import { byId, patch } from "./dom.js";
import { Drawing } from "./drawing.js";
import * as panels from "./panels.js";
import { Rates } from "./rates.js";
import { connectionState, figure } from "./words.js";

/** @import {Connection, Layout, Network, Pick, State} from "./types.js" */
/** @import {Viewport} from "./viewport.js" */

const from = /** @type {HTMLSelectElement} */ (byId("from"));
const to = /** @type {HTMLSelectElement} */ (byId("to"));
const eventsShown = "5";
const storyShown = "400";

export class Session {
  /** @type {State} */
  #state;
  #rates = new Rates();

  /** @param {Network} network @param {Layout} layout @param {Viewport} viewport */
  constructor(network, layout, viewport) {
    this.#state = { network, connections: [], routes: new Map() };
    this.drawing = new Drawing(byId("map"), viewport, network, layout);
    document.title = `${network.scenario} – roadmlab`;
    patch(byId("scenario"), [network.scenario]);
    patch(byId("census"), [panels.networkSize(network)]);
    for (const select of [from, to]) select.replaceChildren(...panels.nodeOptions(network));
    say("");
  }

  /** Whether this is a later view of the same lab, and not of another at its address. @param {Network} network */
  continues(network) {
    const shape = (/** @type {Network} */ n) => JSON.stringify([n.nodes.map((node) => node.name), n.links.map(({ a, b }) => [a, b])]);
    return network.time_s >= this.#state.network.time_s && shape(network) === shape(this.#state.network);
  }

  /** @param {Network} network */
  async update(network) {
    const state = this.#state;
    state.network = network;
    const [connections, events] = await Promise.all([api.connections(), api.events({ last: eventsShown }), this.#lookCloser()]);
    state.connections = connections;
    state.routes = routesSeen(state.routes, connections);
    patch(byId("clock"), [`${figure(network.time_s)} s`]);
    patch(byId("events"), panels.eventList(events));
    this.#show();
  }

  async updateRates() {
    this.#rates.add(await api.counters());
    patch(byId("rates"), this.#rates.table());
  }

  draw() {
    this.drawing.draw(this.#state, [from.value, to.value]);
  }

  /** Picked nodes become the two ends of the next connection, by turns. @param {Pick} [pick] */
  pick(pick) {
    const state = this.#state;
    Object.assign(state, { pick, database: undefined, story: undefined });
    if (!pick) {
      state.followed = undefined;
      from.value = to.value = "";
    } else if (pick.kind === "connection") {
      state.followed = pick.id;
    } else if (pick.kind === "node") {
      const { name } = state.network.nodes[pick.index];
      [from.value, to.value] = from.value && from.value !== name && !to.value ? [from.value, name] : [name, ""];
      say(to.value ? `Connect joins ${from.value} to ${name}.` : `Pick another node to connect ${name} to.`);
    }
    this.#show();
    byId("detail").scrollTo(0, 0);
  }

  connect() {
    return attempt(async () => {
      /** @type {Connection} */
      const connection = await api.command("connect", { from: from.value, to: to.value });
      from.value = to.value = "";
      this.#state.connections = [...this.#state.connections.filter((c) => c.id !== connection.id), connection];
      this.pick({ kind: "connection", id: connection.id });
      return `${connection.id} is ${connectionState(connection)}`;
    });
  }

  /** Does something to whatever is picked. @param {string} verb */
  command(verb) {
    const { pick, network } = this.#state;
    return attempt(async () => {
      switch (pick?.kind) {
        case "connection":
          return `${pick.id} is ${connectionState(await api.command(verb, { id: pick.id }))}`;
        case "link": {
          const { a, b, link } = network.links[pick.index];
          return (await api.command(verb, { a, b, link })).text;
        }
        case "node": {
          const node = network.nodes[pick.index].name;
          return (await (verb === "power" ? api.command("crash", { node, power: true }) : api.command(verb, { node }))).text;
        }
      }
      return "";
    });
  }

  async toggleLink() {
    const { pick, network } = this.#state;
    if (pick?.kind === "link") await this.command(network.links[pick.index].dark.includes(true) ? "repair" : "cut");
  }

  /** Asks for the picked node's database, or the picked connection's story. */
  async #lookCloser() {
    const { pick, network } = this.#state;
    let database, story;
    try {
      if (pick?.kind === "node" && network.nodes[pick.index].state === "running") {
        database = await api.database(network.nodes[pick.index].name);
      } else if (pick?.kind === "connection") {
        const events = await api.events({ connection: pick.id, messages: "true", last: storyShown });
        story = events.filter((event) => event.connection === pick.id);
      }
    } catch (error) { // it may have crashed, or been forgotten, a moment ago
      if (!(error instanceof api.Failure && [404, 409].includes(error.status))) throw error;
    }
    if (pick === this.#state.pick) Object.assign(this.#state, { database, story });
  }

  #show() {
    this.draw();
    patch(byId("connections"), panels.connectionList(this.#state));
    patch(byId("detail"), panels.detail(this.#state));
  }
}

/** @param {State["routes"]} before @param {Connection[]} connections @returns {State["routes"]} */
function routesSeen(before, connections) {
  const after = new Map();
  for (const now of connections) {
    const seen = before.get(now.id);
    const moved = now.links.length > 0 && String(now.links) !== String(seen?.now.links);
    after.set(now.id, moved ? { now, former: seen?.now } : seen);
  }
  return after;
}

/** Says what came of a command, or why the lab refused it. @param {() => Promise<string>} command */
async function attempt(command) {
  try {
    say(await command());
  } catch (error) {
    if (!(error instanceof api.Failure)) throw error;
    say(error.message, "alarm");
  }
}

/** @param {string} text */
function say(text, kind = "") {
  Object.assign(byId("outcome"), { textContent: text, className: kind });
}
