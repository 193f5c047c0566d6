// Calls the lab. The token goes in a header, never in a URL, and is kept only for as long as the tab.

/** @import {Advertisement, Connection, Counters, LabEvent, Layout, Network} from "./types.js" */

const tokenKey = "roadmlab-token";
const patienceMs = 10_000;

/** A request that the lab refused, or with status 0 did not answer. */
export class Failure extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const hasToken = () => sessionStorage.getItem(tokenKey) !== null;

/** @param {string} token */
export function keepToken(token) {
  // A header is a string of bytes, and the lab expects those of UTF-8.
  sessionStorage.setItem(tokenKey, String.fromCharCode(...new TextEncoder().encode(token.trim())));
}

/** @param {string} path @param {RequestInit} request */
async function call(path, request) {
  const headers = {
    "Content-Type": "application/json",
    ...(hasToken() && { Authorization: `Bearer ${sessionStorage.getItem(tokenKey)}` }),
  };
  let response, text;
  try {
    response = await fetch(`v1/${path}`, { ...request, headers });
    text = await response.text();
  } catch {
    throw new Failure(0, "the lab does not answer");
  }
  if (response.ok) return text;
  const fromLab = response.headers.get("Content-Type") === "application/json"; // a proxy's error page is not JSON
  throw new Failure(response.status, fromLab ? JSON.parse(text).error : response.statusText);
}

/** @param {string} path */
const read = (path) => call(path, { signal: AbortSignal.timeout(patienceMs) });

/** @param {string} path */
const get = async (path) => JSON.parse(await read(path));

/** A command has no time limit: a set-up may take many attempts. @param {string} verb @param {object} body */
export const command = async (verb, body) => JSON.parse(await call(verb, { method: "POST", body: JSON.stringify(body) }));

/** @type {() => Promise<Layout>} */
export const layout = () => get("layout");

/** @type {() => Promise<Network>} */
export const network = () => get("network");

/** @type {() => Promise<Connection[]>} */
export const connections = () => get("connections");

/** @type {() => Promise<Counters>} */
export const counters = () => get("counters");

/** @type {(node: string) => Promise<Advertisement[]>} */
export const database = (node) => get(`nodes/${encodeURIComponent(node)}/database`);

/** @type {(query: Record<string, string>) => Promise<LabEvent[]>} */
export async function events(query) {
  const lines = (await read(`events?${new URLSearchParams(query)}`)).split("\n");
  return lines.filter((line) => line.startsWith("data: ")).map((line) => JSON.parse(line.slice("data: ".length)));
}
