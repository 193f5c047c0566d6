// What the page reads of the API, as openapi.yaml describes it, and what it keeps of its own.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {width: number, height: number}} Box
 * @typedef {{nodes: Point[], domains: (Box & {name: string})[]}} Layout
 * @typedef {{name: string, domain: string, address: string, state: "running" | "crashed" | "off"}} Node
 * @typedef {{a: string, b: string, link?: number, km: number, border: boolean, channels: number,
 *   used: number[], dark: boolean[]}} Link
 * @typedef {{scenario: string, time_s: number, nodes: Node[], links: Link[]}} Network
 * @typedef {{id: string, state: string, cause?: string, from: string, to: string, route: string[],
 *   links: number[], channels: number[], regenerated?: string[], setup_ms: number, outage_ms: number}} Connection
 * @typedef {{up: boolean, free: number}} LinkState
 * @typedef {{from: string, to: string, believed: LinkState, actual: LinkState}} Advertisement
 * @typedef {{time_s: number, kind: string, node?: string, to?: string, connection?: string, text: string}} LabEvent
 * @typedef {{messages: number, bytes: number}} Volume
 * @typedef {{duration_s: number, overhead: {by_protocol: Record<string, Volume>}}} Counters
 */

/**
 * @typedef {{kind: "node" | "link", index: number} | {kind: "connection", id: string}} Pick
 *
 * @typedef {object} State
 * @property {Network} network
 * @property {Connection[]} connections the named ones
 * @property {Map<string, {now: Connection, former?: Connection}>} routes each one's last two routes
 * @property {Pick} [pick]
 * @property {string} [followed] the connection picked last, whose route stays marked while its links are picked
 * @property {Advertisement[]} [database] of the picked node
 * @property {LabEvent[]} [story] of the picked connection
 */

export {};
