// Polls the lab, and hands the user's clicks and keys to the session.

import * as api from "./api.js";
import { byId, patch } from "./dom.js";
import { focusNode, pressOnMap, zoomStep } from "./keyboard.js";
import { Session } from "./session.js";
import { legend } from "./symbols.js";
import { Viewport } from "./viewport.js";

/** @import {Pick} from "./types.js" */

const pollMs = 500;
const ratesMs = 950; // every other poll

/** @type {Session | undefined} */
let session;
let ratesAt = -Infinity;
/** Cuts short the wait for the next poll. */
let hurry = () => {};
const viewport = new Viewport(byId("window"), () => session?.draw());

const actions = {
  pick(/** @type {Pick | undefined} */ pick) {
    session?.pick(pick);
    hurry();
  },
  connect() {
    /** @type {HTMLFormElement} */ (byId("connect")).requestSubmit();
  },
  toggleLink: () => session?.toggleLink().then(() => hurry()),
};

async function poll() {
  const network = await api.network();
  if (!session?.continues(network)) session = new Session(network, await api.layout(), viewport);
  await session.update(network);
  if (performance.now() - ratesAt >= ratesMs) {
    ratesAt = performance.now();
    await session.updateRates();
  }
}

/** @param {"live" | "gone" | "locked"} contact @param {string} text */
function showContact(contact, text) {
  document.body.dataset.contact = contact;
  patch(byId("contact"), [text]);
  byId("lab").inert = contact !== "live";
  byId("unlock").hidden = contact !== "locked";
  if (contact === "locked") byId("token").focus();
}

async function pollForever() {
  for (;;) {
    const hurried = new Promise((resolve) => { hurry = () => resolve(undefined); });
    try {
      if (!document.hidden || !session) await poll();
      showContact("live", "Live");
    } catch (error) {
      if (!(error instanceof api.Failure)) reportError(error);
      if (error instanceof api.Failure && error.status === 401) {
        showContact("locked", api.hasToken() ? "That is not the lab's token" : "Locked");
        await new Promise((resolve) => byId("unlock").addEventListener("submit", resolve, { once: true }));
        continue;
      }
      showContact("gone", session ? "The lab has gone. The map will pick up again if it returns." : "The lab does not answer yet.");
    }
    await Promise.race([hurried, new Promise((resolve) => setTimeout(resolve, pollMs))]);
  }
}

/** @param {MouseEvent} event */
function click({ target }) {
  const control = target instanceof Element && target.closest("[data-node], [data-link], [data-connection], [data-command]");
  if (!session || !(control instanceof HTMLElement || control instanceof SVGElement)) return;
  const { node, link, connection, command } = control.dataset;
  const inDetail = byId("detail").contains(control);
  if (command) {
    session.command(command).then(() => hurry());
    return;
  }
  if (node) focusNode(session.drawing, Number(node));
  actions.pick(connection ? { kind: "connection", id: connection } : { kind: node ? "node" : "link", index: Number(node ?? link) });
  if (inDetail) byId("detail").focus(); // the clicked button has been replaced by the details that it picked
}

/** @param {string} form @param {() => void} handle */
function onSubmit(form, handle) {
  byId(form).addEventListener("submit", (event) => {
    event.preventDefault();
    handle();
  });
}

onSubmit("connect", () => session?.connect().then(() => hurry()));
onSubmit("unlock", () => {
  const field = /** @type {HTMLInputElement} */ (byId("token"));
  api.keepToken(field.value);
  field.value = "";
});
addEventListener("click", click);
addEventListener("keydown", (event) => event.key === "Escape" && actions.pick(undefined));
byId("map").addEventListener("keydown", (event) => session && pressOnMap(event, session.drawing, viewport, actions));
byId("connect").addEventListener("change", () => session?.draw());
byId("zoom-in").addEventListener("click", () => viewport.zoom(zoomStep));
byId("zoom-out").addEventListener("click", () => viewport.zoom(1 / zoomStep));
byId("zoom-fit").addEventListener("click", () => viewport.fit());
byId("legend").append(...legend());
pollForever();
